// Every reading that this browser keeps, each once, with what the wearer wrote about it.
//
// A reading has a `key`, its `bytes` as a .wrr file, and the fields of `summaryOf`. It may have
// `symptoms` and a `note`. Its `source` is "live" or "file", unless it is the watch's own copy.

import { forget, keep, keptReading, keptReadings } from "./library.js";
import { areTwins, joinedReading } from "./twins.js";
import { declineCopy } from "./wearer.js";
import { readFile, summaryOf } from "./wrr.js";

export class Diary extends EventTarget {
  #readings = new Map();
  // Where each reading went when it was joined to another.
  #newKeys = new Map();
  #last = Promise.resolve();

  all() {
    return [...this.#readings.values()].sort(newestFirst);
  }

  has(key) {
    return this.#readings.has(key);
  }

  get(key) {
    const isJoined = !this.has(key) && this.#newKeys.has(key);
    return isJoined ? this.get(this.#newKeys.get(key)) : this.#readings.get(key);
  }

  load() {
    return this.#inTurn(async () => {
      // An earlier page kept no headline beside the bytes.
      const readings = (await keptReadings()).map((reading) =>
        "headline" in reading ? reading : summarised(reading),
      );
      this.#readings = new Map(readings.map((reading) => [reading.key, reading]));
    });
  }

  /** Gives true if the diary had nothing of that reading. */
  add(arrival) {
    return this.#inTurn(async () => {
      const fresh = summarised(arrival);
      // Another tab may have kept it, and written on it.
      const elsewhere = await keptReading(fresh.key);
      if (elsewhere) this.#readings.set(fresh.key, summarised(elsewhere));
      const twins = [...this.#readings.values()].filter((each) => areTwins(each, fresh));
      const reading = joinedReading([...twins, fresh]);
      const dropped = [...twins, fresh].map(({ key }) => key).filter((key) => key !== reading.key);
      await keep(reading, dropped);
      for (const key of dropped) {
        this.#readings.delete(key);
        this.#newKeys.set(key, reading.key);
      }
      this.#readings.set(reading.key, reading);
      return !twins.length;
    });
  }

  annotate(key, { symptoms, note }) {
    return this.#inTurn(async () => {
      // Read back, as another tab may have deleted it.
      const kept = await keptReading(this.get(key)?.key ?? key);
      if (!kept) throw new Error("That reading is no longer in this browser.");
      const reading = { ...this.get(key), symptoms, note };
      await keep(reading);
      this.#readings.set(reading.key, reading);
    });
  }

  remove(key) {
    return this.#inTurn(async () => {
      const reading = this.get(key);
      await forget(reading.key);
      this.#readings.delete(reading.key);
      if (!reading.source) declineCopy(reading.key);
    });
  }

  #inTurn(change) {
    const result = this.#last.then(change).finally(() => this.dispatchEvent(new Event("change")));
    this.#last = result.catch(() => {});
    return result;
  }
}

export function newestFirst(first, second) {
  const byStart = (second.start ?? "").localeCompare(first.start ?? "");
  return byStart || (second.number ?? 0) - (first.number ?? 0);
}

function summarised(reading) {
  try {
    const summary = summaryOf(readFile(reading.bytes, ""));
    return { ...reading, ...summary, start: summary.start ?? reading.start ?? null };
  } catch {
    // It is kept all the same, and opening it tells what is wrong.
    return { seconds: 0, bpm: 0, result: 0, start: null, ...reading, headline: null };
  }
}
