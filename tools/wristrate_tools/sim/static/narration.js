// What the watch is doing, in words. `step` is the place in the page's list of steps.

const DASHES = {
  "no contact": "The circuit is open. Unless the finger comes back within 6 s, the reading ends.",
  "noise": "The beats cannot be told from the noise, and dashes are better than a wrong number.",
  "too weak": "No beats stand out in the signal.",
};
const PAGES = [
  null,
  ["Ectopic count", "Ventricular beats since the press. Press again for the ST level."],
  ["ST level", "The level just after each normal beat, in µV. Press again for the rhythm."],
  ["Rhythm", "Regular or irregular, once there is enough to judge. Press again for its RMSSD."],
  ["RMSSD", "How much one interval differs from the next, in ms. Press again for the early beats."],
  ["Early beats", "Beats of the usual shape that came early. Press again for the first page."],
];
const RHYTHMS = {
  "rEG ": "regular",
  "irr ": "irregular",
  "FA5t": "fast and wide",
  "notE": "something to note",
  "doc ": "show a doctor",
  "AGAn": "try again",
};

// Returns [step, headline, detail].
export function narrate(frame, { finger, touched, needsFile }) {
  if (!frame?.on) {
    const last = frame?.result ? `${describeResult(frame)[0]}. ` : "";
    const cause = frame ? "It turned itself off to save the cell. " : "";
    return [0, "Off", `${last}${cause}Press the button on the side.`];
  }
  if (needsFile) return [1, "No file", "Choose a recording under Heart."];
  if (frame.result) return [3, ...(describePage(frame) ?? describeResult(frame))];
  if (frame.shows_time) {
    const time = `${frame.text.slice(0, 2).trim()}:${frame.text.slice(2)}`;
    return [finger ? 2 : 1, `The time is ${time}`, "Hold the steel plate, and the rate takes its place."];
  }
  if (!finger) {
    return touched
      ? [3, "No contact", DASHES["no contact"]]
      : [1, "Waiting for a finger", "The back touches one wrist. A finger of the other hand on the steel plate closes the circuit."];
  }
  return [2, ...(describePage(frame) ?? describeRate(frame))];
}

function describeResult({ headline }) {
  return [`Result: ${headline.title.toLowerCase()}`, headline.meaning];
}

function describePage({ page, text }) {
  if (!PAGES[page]) return null;
  const [name, detail] = PAGES[page];
  const value = RHYTHMS[text] ?? text.match(/-?\d+|Lo|Hi/)?.[0] ?? "not known";
  return [`${name}: ${value}`, detail];
}

function describeRate({ reading, text, guided, battery_low }) {
  const colon = battery_low
    ? "The colon stays lit: the battery is low."
    : "The colon blinks on each beat.";
  if (!reading) return ["Measuring", `Keep holding: the rate comes at 6 s. ${colon}`];
  if (!reading.bpm) {
    const detail = reading.reason === "no contact" ? "There was a gap in the signal." : DASHES[reading.reason];
    return [`Dashes: ${reading.reason}`, detail ?? ""];
  }
  if (/Lo|Hi/.test(text)) return ["Out of range", "The watch reads from 30 to 240 bpm."];
  const next = guided
    ? "Keep holding: the bars grow until the result."
    : "A new reading comes every 2 s.";
  return [`${reading.bpm} beats a minute`, `${next} ${colon}`];
}
