// What the page calls the watch's rates and times.

const LOWEST_BPM = 30;
const HIGHEST_BPM = 240;
const DATES = new Intl.DateTimeFormat([], {
  dateStyle: "medium",
  timeStyle: "short",
  timeZone: "UTC",
});

// By the verdict on the latest rate.
export const ADVICE = [
  "Keep still, with a finger on the plate.",
  "No contact. Rest a finger on the plate.",
  "The signal is noisy. Rest your arms, and touch lightly.",
  "The signal is weak. Damp skin helps.",
];

/** As the display has it. */
export function rateText(bpm) {
  if (!bpm) return "– –";
  if (bpm < LOWEST_BPM) return "Lo";
  return bpm > HIGHEST_BPM ? "Hi" : String(bpm);
}

/** The watch's time has no zone. It is taken for UTC, so it reads the same wherever the phone is. */
export const msOf = (start) => Date.parse(`${start}Z`);
export const dateText = (start) => DATES.format(msOf(start));

/** The phone's time, in the form of the watch's. */
export function localTime(date) {
  return new Date(date - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}

export function titleOf({ start, number }) {
  if (start) return dateText(start);
  return number ? `Reading ${number}, with no date` : "A reading with no date";
}

export function timeLeftText(seconds) {
  if (seconds >= 90) return `About ${Math.round(seconds / 60)} min left`;
  return `About ${5 * Math.max(Math.round(seconds / 5), 1)} s left`;
}

/** That of the usual beat; empty where the headline does not give it. */
export const widthText = (headline) => (headline?.qrsMs ? `${headline.qrsMs} ms` : "");

/** A reading's symptoms and note, in one line. */
export function writtenOn({ symptoms = [], note = "" }) {
  return [symptoms.join(", "), note.trim()].filter(Boolean).join(". ");
}

export function lengthText(seconds) {
  return seconds < 120 ? `${Math.floor(seconds)} s` : `${Math.round(seconds / 60)} min`;
}

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
