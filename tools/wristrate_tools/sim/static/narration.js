// What the watch is doing, in words. `step` is the place in the page's list of steps.

const DASHES = {
  "no contact": "The circuit is open. With no beat for 6 s, the watch turns itself off.",
  "noise": "The beats cannot be told from the noise, and dashes are better than a wrong number.",
  "too weak": "No beats stand out in the signal.",
};
const PAGES = [
  null,
  ["Ectopic count", "Ventricular beats since the press. Press again for the ST level."],
  ["ST level", "The level just after each normal beat. Press again for the rhythm."],
  ["Rhythm", "Whether the last half minute was irregular. Press again for its RMSSD."],
  ["RMSSD", "How much one interval differs from the next, in ms. Press again for the rate."],
];

// Returns [step, headline, detail].
export function narrate(frame, { finger, touched, needsFile }) {
  if (!frame?.on) {
    const cause = frame ? "It turned itself off to save the cell. " : "";
    return [0, "Off", `${cause}Press the button on the side.`];
  }
  if (needsFile) return [1, "No file", "Choose a recording under Heart."];
  const { reading, page } = frame;
  if (!finger) {
    return touched
      ? [3, "No contact", DASHES["no contact"]]
      : [1, "Waiting for a finger", "The back touches one wrist. A finger of the other hand on the gold disc closes the circuit."];
  }
  if (PAGES[page]) return [2, ...PAGES[page]];
  const colon = frame.battery_low
    ? "The colon stays lit: the battery is low."
    : "The colon blinks on each beat.";
  if (!reading) return [2, "Measuring", `Keep holding: the display is blank for 6 s. ${colon}`];
  if (!reading.bpm) {
    const detail = reading.reason === "no contact" ? "There was a gap in the signal." : DASHES[reading.reason];
    return [2, `Dashes: ${reading.reason}`, detail ?? ""];
  }
  if (Number.isNaN(Number(frame.text))) return [2, "Out of range", "The watch reads from 30 to 240 bpm."];
  return [2, `${reading.bpm} beats a minute`, `A new reading comes every 2 s. ${colon}`];
}
