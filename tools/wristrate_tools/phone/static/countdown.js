// How much longer the finger must stay. The watch does not say, so this follows its rule roughly.

import { SAMPLE_HZ, TRUSTED } from "./wrr.js";

/** Of good signal, as in the watch's wearer/guided.py. */
export const WANTED_S = 30;
// Good signal is the time between beats, so none comes before the first.
const FIRST_BEAT = 1 * SAMPLE_HZ;

/** `readings` are the watch's updates of the rate, and `count` is its count of samples. */
export function secondsLeft(readings, count) {
  let good = 0;
  let since = FIRST_BEAT;
  let trusted = true;
  for (const { sample, verdict } of readings) {
    trusted = verdict === TRUSTED;
    if (trusted) good += sample - since;
    since = sample;
  }
  if (trusted) good += Math.max(count - since, 0);
  return Math.max(Math.ceil(WANTED_S - good / SAMPLE_HZ), 0);
}
