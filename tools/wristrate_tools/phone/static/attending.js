// What goes on beside the views for as long as a connection lasts.

import { BATTERY } from "./connection.js";
import { byId, say } from "./dom.js";

const BATTERY_EVERY_MS = 20_000;
const NEARLY_FLAT_PERCENT = 3;
const FLAT = "The watch's battery is nearly flat, and a flat one ends the link. Charge it.";

/** The wearer has no hand free, and a phone that sleeps stops a copy. */
export function stayAwake({ signal, ended }) {
  const takeLock = async () => {
    if (document.hidden) return;
    const lock = await navigator.wakeLock?.request("screen").catch(() => null);
    ended.then(() => lock?.release());
  };
  // The browser lets the lock go whenever the page is hidden.
  document.addEventListener("visibilitychange", takeLock, { signal });
  takeLock();
}

/** Looks at it now and then. Gives the function that does, to call once the link is free. */
export function followBattery(connection) {
  let isFlat = false;
  const look = async () => {
    const [percent] = await connection.read(BATTERY).catch(() => []);
    if (percent === undefined) return;
    isFlat = percent <= NEARLY_FLAT_PERCENT;
    const [meter, words] = byId("battery").children;
    meter.value = percent;
    words.textContent = `${percent}%`;
    byId("battery").ariaLabel = `Battery ${percent}%`;
    byId("battery").hidden = false;
  };
  const timer = setInterval(look, BATTERY_EVERY_MS);
  connection.ended.then(() => {
    clearInterval(timer);
    // A moment later, as this is the cause of whatever else is said of the lost link.
    if (isFlat) setTimeout(() => say(FLAT, "problem"));
  });
  return look;
}
