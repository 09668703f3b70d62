// Gathers what the watch sends during one reading, and makes a .wrr file of it.

import { bytesOfWords, joined, same, wordsOf } from "./bytes.js";
import { chunks, encode, LONGEST_CHUNK } from "./chunks.js";
import { localTime } from "./words.js";
import { Contents, FILE_START, SAMPLE_HZ } from "./wrr.js";

const COUNTER_RANGE = 1 << 16;
const MS_A_SAMPLE = 1000 / SAMPLE_HZ;
const SAMPLES_A_CHUNK = 125;
// A continuous reading could otherwise fill the phone.
const MOST_KEPT = 3600 * SAMPLE_HZ;
// A link that comes back within the first is in the same reading, if the count fits by the second.
const LONGEST_BREAK_MS = 60_000;
const MOST_LAG = 3 * SAMPLE_HZ;

export class LiveRecording {
  /** The events alone, since the link was last made. */
  contents = new Contents();
  /** The watch's count of samples, at the first that has not yet come. Null until one has. */
  count = null;
  /** How many have come since the link was last made. */
  heard = 0;
  #watch;
  #earlier;
  #key = null;
  #heardAt;
  #waiting = new Uint8Array();
  #header = null;
  #events = [];
  // Stretches with no sample missing, each its `first` and its `codes`.
  #runs = [];
  #kept = 0;

  /** `earlier` is the recording of the link before this one, if there was one. */
  constructor(watch, earlier) {
    this.#watch = watch;
    this.#earlier = earlier?.#earlier ?? earlier;
  }

  takeEvents(packet) {
    this.#waiting = joined([this.#waiting, packet]);
    let taken = 0;
    for (const chunk of chunks(this.#waiting)) {
      const bytes = this.#waiting.slice(chunk.start, chunk.stop);
      this.contents.take(chunk);
      if (chunk.kind === "H") this.#header = bytes;
      else if (this.#kept < MOST_KEPT) this.#events.push(bytes);
      if (chunk.kind !== "H") this.#countLaps(chunk.sample);
      taken = chunk.stop;
    }
    this.#waiting = this.#waiting.slice(taken).slice(-LONGEST_CHUNK);
    this.#resumeEarlier();
  }

  /** Gives the codes, which are those just before `count`. */
  takeSamples(packet) {
    const [counter, ...codes] = wordsOf(packet);
    this.count ??= counter;
    const first = this.count + ((counter - this.count) & (COUNTER_RANGE - 1));
    if (this.#kept < MOST_KEPT && !this.contents.ended) {
      if (first !== this.count || !this.heard) this.#runs.push({ first, codes: [] });
      this.#runs.at(-1).codes.push(...codes);
      this.#kept += codes.length;
    }
    this.count = first + codes.length;
    this.heard += codes.length;
    this.#heardAt = Date.now();
    this.#resumeEarlier();
    return codes;
  }

  /** For the diary; null if none of the trace was seen. */
  reading() {
    const samples = [...this.#sampleChunks()];
    if (!this.#header || !samples.length) return null;
    const began = new Date(this.#heardAt - this.count * MS_A_SAMPLE);
    this.#key ??= `${this.#watch} live ${began.getTime()}`;
    const bytes = joined([FILE_START, this.#header, ...samples, ...this.#events]);
    return { key: this.#key, watch: this.#watch, source: "live", start: localTime(began), bytes };
  }

  *#sampleChunks() {
    const end = this.contents.ended ? this.contents.length : Number.POSITIVE_INFINITY;
    for (const { first, codes } of this.#runs) {
      const stop = Math.min(codes.length, end - first);
      for (let at = 0; at < stop; ) {
        // Only an odd number fills a multiple of four bytes.
        const count = (Math.min(stop - at, SAMPLES_A_CHUNK) - 1) | 1;
        yield encode("S", first + at, bytesOfWords(codes.slice(at, at + count)));
        at += count;
      }
    }
  }

  // The packets' counter goes round every 262 s. The events have the whole number.
  #countLaps(sample) {
    if (this.count === null) return;
    const more = COUNTER_RANGE * Math.max(Math.round((sample - this.count) / COUNTER_RANGE), 0);
    this.count += more;
    for (const run of this.#runs) run.first += more;
  }

  #resumeEarlier() {
    const earlier = this.#earlier;
    if (!this.#header || this.count === null) return;
    this.#earlier = null;
    if (!earlier?.#header || earlier.count === null || earlier.contents.ended) return;
    const breakMs = this.#heardAt - earlier.#heardAt;
    const expected = earlier.count + breakMs / MS_A_SAMPLE;
    const laps = Math.round((expected - this.count) / COUNTER_RANGE);
    const fits = Math.abs(this.count + laps * COUNTER_RANGE - expected) < MOST_LAG;
    if (!fits || breakMs > LONGEST_BREAK_MS || !same(earlier.#header, this.#header)) return;
    this.#countLaps(expected);
    this.#key = earlier.#key;
    this.#kept += earlier.#kept;
    this.#runs = [...earlier.#runs, ...this.#runs];
    this.#events = [...earlier.#events, ...this.#events];
  }
}
