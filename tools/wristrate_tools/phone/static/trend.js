// The readings of some weeks: which they are, and how often each headline came.

import { wordingOf } from "./headlines.js";
import { localTime, msOf } from "./words.js";

export const DAY_MS = 86_400_000;
const GRAVEST_FIRST = ["urgent", "doctor", "notable", "regular", "none"];

/** Of readings with the newest first. `weeks` is 0 for them all. Times are as `msOf` gives them. */
export function trendOf(all, weeks) {
  const dated = all.filter(({ start }) => start);
  const midnightBefore = (start) => DAY_MS * Math.floor(msOf(start) / DAY_MS);
  const today = localTime(new Date());
  const until = midnightBefore(today) + DAY_MS;
  const oldest = Math.min(midnightBefore(dated.at(-1)?.start ?? today), until - 7 * DAY_MS);
  const from = weeks ? until - 7 * weeks * DAY_MS : oldest;
  // One from a watch whose clock is ahead is still shown.
  const readings = dated.filter(({ start }) => msOf(start) >= from);
  return {
    from,
    until: Math.max(until, midnightBefore(readings[0]?.start ?? today) + DAY_MS),
    readings,
    undated: all.length - dated.length,
    tally: tallyOf(readings),
  };
}

/** Each wording that came, with its `count`. */
function tallyOf(readings) {
  const tally = new Map();
  for (const wording of readings.map(wordingOf)) {
    const count = (tally.get(wording.meaning)?.count ?? 0) + 1;
    tally.set(wording.meaning, { ...wording, count });
  }
  const place = ({ style }) => GRAVEST_FIRST.indexOf(style);
  return [...tally.values()].sort((first, second) => place(first) - place(second));
}

export function undatedText({ undated }) {
  return undated ? `Readings with no date are left out: ${undated}.` : "";
}
