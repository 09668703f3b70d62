// Undoes the watch's radio/packing.py, as the packets come. docs/radio.md gives the code.

import { bytesOfWords, joined } from "./bytes.js";
import { CRC_SIZE, encode, HEAD_SIZE } from "./chunks.js";

const AS_THEY_ARE = 0;
const SHORT_HEAD_SIZE = 5;
const CLEAR_BITS = 4;
const ESCAPE = 12;
const CODE_BITS = 16;

export class Unpacker {
  #waiting = new Uint8Array();
  #memory = { last: 0, lastButOne: 0, recentMisses: 0 };

  /** The bytes of the file that this packet completes. */
  take(packet) {
    this.#waiting = joined([this.#waiting, packet]);
    const pieces = [];
    for (let record = this.#next(); record; record = this.#next()) {
      pieces.push(record.bytes);
      this.#waiting = this.#waiting.subarray(record.size);
    }
    return joined(pieces);
  }

  /** Null until all of it has come. */
  #next() {
    const waiting = this.#waiting;
    const [letter, count, low, middle, high] = waiting;
    if (letter === AS_THEY_ARE) {
      const size = 2 + count;
      return size <= waiting.length ? { size, bytes: waiting.slice(2, size) } : null;
    }
    if (waiting.length < SHORT_HEAD_SIZE) return null;
    const kind = String.fromCharCode(letter);
    const bodySize = Math.max(4 * count - HEAD_SIZE - CRC_SIZE, 0);
    const rest = waiting.subarray(SHORT_HEAD_SIZE);
    const { used, body } =
      kind === "S"
        ? this.#samples(rest, bodySize / 2)
        : { used: bodySize, body: rest.subarray(0, bodySize) };
    if (used > rest.length) return null;
    const sample = low | (middle << 8) | (high << 16);
    return { size: SHORT_HEAD_SIZE + used, bytes: encode(kind, sample, body) };
  }

  #samples(bytes, count) {
    const bits = new Bits(bytes);
    let { last, lastButOne, recentMisses } = this.#memory;
    const shift = bits.take(1) ? CLEAR_BITS : 0;
    const codes = new Uint16Array(count);
    for (let at = 0; at < count; at++) {
      const expected = 2 * (last >> shift) - (lastButOne >> shift);
      const mean = recentMisses >> 2;
      const width = Math.min(31 - Math.clz32(mean | 1), CODE_BITS);
      let ones = 0;
      while (ones < ESCAPE && bits.take(1)) ones += 1;
      if (ones === ESCAPE) codes[at] = bits.take(CODE_BITS);
      else codes[at] = (expected + signed((ones << width) | bits.take(width))) << shift;
      recentMisses += unsigned((codes[at] >> shift) - expected) - mean;
      [last, lastButOne] = [codes[at], last];
    }
    const used = Math.ceil(bits.taken / 8);
    if (used <= bytes.length) this.#memory = { last, lastButOne, recentMisses };
    return { used, body: bytesOfWords(codes) };
  }
}

const unsigned = (miss) => (miss >= 0 ? 2 * miss : -1 - 2 * miss);
const signed = (miss) => (miss % 2 ? (-1 - miss) / 2 : miss / 2);

/** The lowest of each byte first, and zeros beyond the end. */
class Bits {
  #bytes;
  taken = 0;

  constructor(bytes) {
    this.#bytes = bytes;
  }

  take(count) {
    let value = 0;
    for (let place = 0; place < count; place++, this.taken++) {
      value |= (((this.#bytes[this.taken >> 3] ?? 0) >> (this.taken & 7)) & 1) << place;
    }
    return value;
  }
}
