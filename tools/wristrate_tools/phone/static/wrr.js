// Reads the watch's .wrr format, which docs/recorder.md gives. A test holds it to formats/wrr.py.

import { same, viewOf, wordsOf } from "./bytes.js";
import { chunks, TooDamaged } from "./chunks.js";

export const SAMPLE_HZ = 250;
export const LOST = 1;
// Two of the verdicts on a rate.
export const TRUSTED = 0;
export const NOISE = 2;
const KINDS = ["normal", "ventricular", "unknown"];
const P_WAVES = [null, false, true];

const MAGIC = Uint8Array.of(0x89, 0x57, 0x52, 0x52, 0x0d, 0x0a);
const VERSION = 1;
export const FILE_START = Uint8Array.of(...MAGIC, VERSION, 0);
const START_SIZE = FILE_START.length;
const PADDING = 0x2e;
const LOWEST_CODE = 2;
const WIDEST_SPAN_UV = 20_000;
const NO_RMSSD = 0xffff;
// The reference circuit, taken where the header is lost.
const USUAL_FRONT_END = { spanUv: 3000, calibrated: false };

export function readFile(bytes, name) {
  if (bytes.length < START_SIZE || !same(bytes.subarray(0, MAGIC.length), MAGIC)) {
    throw new Error(`${name} does not begin as a watch's recording does.`);
  }
  const version = viewOf(bytes).getUint16(MAGIC.length, true);
  if (version < 1 || version > VERSION) {
    throw new Error(`${name} is in format version ${version}, which needs a newer page.`);
  }
  try {
    return contentsOf(bytes);
  } catch (error) {
    throw error instanceof TooDamaged ? new Error(`${name} is too damaged to read.`) : error;
  }
}

/** What the list shows of a reading. One that was cut short has no `seconds`, as on the watch. */
export function summaryOf({ start, ended, length, outcome, headline, readings }) {
  const shown = readings.map(({ bpm }) => bpm).filter(Boolean);
  return {
    start,
    seconds: ended ? Math.floor(length / SAMPLE_HZ) : 0,
    bpm: outcome ? outcome.bpm : (Uint16Array.from(shown).sort()[shown.length >> 1] ?? 0),
    result: outcome?.result ?? 0,
    headline: headline?.code ? headline : null,
  };
}

function contentsOf(bytes) {
  const contents = new Contents();
  let position = START_SIZE;
  for (const chunk of chunks(bytes, position)) {
    contents.damagedBytes += unpaddedSize(bytes.subarray(position, chunk.start));
    position = chunk.stop;
    contents.take(chunk);
    if (contents.ended) break;
  }
  contents.trailingBytes = bytes.length - position;
  return contents;
}

function unpaddedSize(bytes) {
  const first = bytes.findIndex((byte) => byte !== PADDING);
  return first < 0 ? 0 : bytes.findLastIndex((byte) => byte !== PADDING) + 1 - first;
}

/** All that the chunks so far hold. Times are sample numbers. */
export class Contents {
  frontEnd = null;
  // The wearer's own time, with no zone, as "2026-12-20T09:41:07".
  start = null;
  beats = [];
  kinds = new Map();
  readings = [];
  outcome = null;
  length = 0;
  ended = false;
  // Samples that the watch itself marked LOST, and stretches that the file no longer holds.
  lost = 0;
  gaps = [];
  damagedBytes = 0;
  trailingBytes = 0;
  #stretches = [];
  #headline = null;
  #settings = {};

  get headline() {
    return this.#headline;
  }

  /** Those that the watch had. */
  get settings() {
    return this.#settings;
  }

  /** The first sample that the file holds, and the one after its last. */
  get firstHeld() {
    return this.#stretches[0]?.first ?? 0;
  }

  get heldUntil() {
    const last = this.#stretches.at(-1);
    return last ? last.first + last.body.length / 2 : 0;
  }

  take(chunk) {
    const { kind, sample, body } = chunk;
    if (kind === "S") this.#takeSamples(chunk);
    else if (kind === "B") this.beats.push(sample);
    else if (kind === "K") this.kinds.set(sample, beatKindOf(body));
    else if (kind === "R") this.readings.push(readingOf(chunk));
    else if (kind === "L") this.#headline = headlineOf(body);
    else if (kind === "O") this.outcome = outcomeOf(body);
    else if (kind === "H" && !this.frontEnd) this.#takeHeader(body);
    else if (kind === "E") {
      this.#advance(sample);
      this.ended = true;
    }
  }

  /** Those samples, LOST where the file does not hold them. */
  codes(start, stop) {
    const codes = new Uint16Array(Math.max(Math.min(stop, this.length) - start, 0)).fill(LOST);
    for (const { first, body } of this.#stretches) {
      const low = Math.max(first, start);
      const high = Math.min(first + body.length / 2, stop);
      if (low < high) codes.set(wordsOf(body).subarray(low - first, high - first), low - start);
    }
    return codes;
  }

  /** NaN where there is no sample. */
  millivolts(codes) {
    const { spanUv } = this.frontEnd ?? USUAL_FRONT_END;
    return Float64Array.from(codes, (code) =>
      code < LOWEST_CODE ? Number.NaN : ((code / 65536 - 0.5) * spanUv) / 1000,
    );
  }

  #takeSamples({ sample, body, start, stop }) {
    if (sample < this.length) {
      this.damagedBytes += stop - start;
      return;
    }
    this.#advance(sample);
    this.#stretches.push({ first: sample, body });
    this.length += body.length / 2;
    this.lost += wordsOf(body).filter((code) => code === LOST).length;
  }

  #advance(sample) {
    if (sample <= this.length) return;
    this.gaps.push([this.length, sample]);
    this.length = sample;
  }

  #takeHeader(body) {
    try {
      const facts = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(body));
      if (facts.settings?.constructor !== Object) throw new TypeError("no settings");
      this.frontEnd = frontEndOf(facts.front_end);
      this.#settings = facts.settings;
      this.start = isTime(facts.start) ? facts.start : null;
    } catch {
      this.damagedBytes += body.length;
    }
  }
}

function frontEndOf({ span_uv, highpass_mhz, calibrated }) {
  const spanUv = Math.trunc(span_uv);
  const whole = Number.isFinite(highpass_mhz) && calibrated !== undefined;
  if (!(whole && spanUv > 0 && spanUv <= WIDEST_SPAN_UV)) throw new RangeError("no such circuit");
  return { spanUv, calibrated: Boolean(calibrated) };
}

/** A date that does not exist, such as 30 February, would come back as another. */
export function isTime(text) {
  if (typeof text !== "string") return false;
  return /^(?!0000)\d{4}-/.test(text) && new Date(`${text}Z`).toJSON() === `${text}.000Z`;
}

function readingOf({ sample, body }) {
  const [bpm, verdict] = wordsOf(body);
  return { sample, bpm, verdict };
}

function beatKindOf([kind, flags]) {
  return { kind: KINDS[kind] ?? "unknown", early: Boolean(flags & 1) };
}

/** `bpm` is the rate that it is about, and `qrsMs` the width of the usual beat. */
export function headlineOf(body) {
  const [, bpm, qrsMs] = wordsOf(body);
  return { code: body[0], bpm: bpm || null, qrsMs: qrsMs || null, pWave: P_WAVES[body[1]] ?? null };
}

function outcomeOf(body) {
  const [, bpm, rmssd, normal, ventricular, unknown, early] = wordsOf(body);
  const rmssdMs = rmssd === NO_RMSSD ? null : rmssd;
  const inverted = Boolean(body[1] & 1);
  return { result: body[0], inverted, bpm, rmssdMs, normal, ventricular, unknown, early };
}
