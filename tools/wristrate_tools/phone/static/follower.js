// Follows the chosen watch from one press of its button to the next.

import { Connection, chooseWatch, isForgotten, pause } from "./connection.js";
import { byId, say } from "./dom.js";

const RETRY_MS = 1000;
// Chromium forgets a watch that it has not heard for this long, and then may never answer at all.
const FORGOTTEN_MS = 180_000;
const FAILURES_BEFORE_A_WORD = 3;

let following = new AbortController();

/** `attend` is handed each connection, and returns when that has ended. */
export async function chooseAndFollow(attend) {
  say();
  const device = await chooseWatch();
  if (!device) return;
  following.abort();
  following = new AbortController();
  const leaving = following;
  leaving.signal.addEventListener("abort", () => {
    device.gatt.disconnect();
    showLink("wristrate", "Not connected", false);
  });
  byId("disconnect").onclick = () => leaving.abort();
  try {
    // The watch is off between readings, and parts from the phone at a long press.
    for (let isFirst = true; !leaving.signal.aborted; isFirst = false) {
      const connection = await reach(device, leaving.signal, isFirst);
      if (!connection) return;
      showLink(device.name, "Connected", true);
      leaving.signal.addEventListener("abort", () => connection.close(), {
        signal: connection.signal,
      });
      await attend(connection);
      if (!leaving.signal.aborted) showLink(device.name, "Waiting for the watch", true);
      await pause(RETRY_MS);
    }
  } catch (error) {
    if (leaving.signal.aborted) return;
    leaving.abort();
    if (!isForgotten(error)) throw new Error(`Could not connect. ${error.message}`);
    say("This browser has forgotten the watch. Press the watch's button, then tap Connect.");
  }
}

/** Null if the wearer has left meanwhile. */
async function reach(device, leaving, isFirst) {
  showLink(device.name, "Waiting for the watch", true);
  const offerConnect = () => leaving.aborted || showLink(device.name, "Not connected", false);
  const timer = setTimeout(offerConnect, FORGOTTEN_MS);
  try {
    for (let failures = 1; !leaving.aborted; failures++) {
      try {
        await device.gatt.connect();
        // Unless the wearer has chosen it again meanwhile, nobody wants this connection.
        if (following.signal.aborted) device.gatt.disconnect();
        if (leaving.aborted) break;
        if (isFirst && failures > FAILURES_BEFORE_A_WORD) say();
        return new Connection(device);
      } catch (error) {
        // A watch that is off gives a NetworkError, or no answer.
        if (isForgotten(error) || error.name === "SecurityError") throw error;
      }
      if (isFirst && failures === FAILURES_BEFORE_A_WORD && !leaving.aborted) {
        say("The watch does not answer. Press its button, and keep the phone near.", "problem");
      }
      await pause(RETRY_MS);
    }
    return null;
  } finally {
    clearTimeout(timer);
  }
}

function showLink(name, state, isFollowing) {
  const [shown, gone] = (isFollowing ? ["disconnect", "connect"] : ["connect", "disconnect"]).map(
    byId,
  );
  const hadFocus = document.activeElement === gone;
  byId("watch-name").textContent = name;
  byId("link").textContent = state;
  shown.hidden = false;
  gone.hidden = true;
  if (hadFocus) shown.focus();
  if (!isFollowing) byId("battery").hidden = true;
}
