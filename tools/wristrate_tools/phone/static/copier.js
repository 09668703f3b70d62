// Copies a reading off the watch. Nothing leaves here until it has the watch's own SHA-256.

import { joined, same, sha256 } from "./bytes.js";
import { Interrupted, BrokenReply } from "./exchange.js";

// A whole reading, as each request costs time. A dropped link loses nothing of a piece.
const LONGEST_PIECE = 32_768;
const SHORTEST_PIECE = 1024;
const MOST_BROKEN = 4;
const TRIES = 3;

export class Copier {
  // What has come of the reading that was last asked for, which outlasts a dropped link.
  #key = null;
  #bytes = new Uint8Array();

  /** The reading's bytes; null if `stopped()`. `onProgress` is told how many have come. */
  async copy(visit, entry, onProgress, stopped) {
    if (entry.key !== this.#key) this.#begin(entry.key);
    for (let tries = 1; tries <= TRIES; tries++) {
      // The last try is the slow way, in case it is the packing that is at fault.
      await this.#fetchRest(visit, entry, tries < TRIES, onProgress, stopped);
      if (stopped()) return null;
      const bytes = this.#bytes;
      const isWhole = same(await sha256(bytes), await visit.digest(entry));
      this.#begin(entry.key);
      if (isWhole) return bytes;
    }
    throw new Error("It arrived changed each time.");
  }

  #begin(key) {
    this.#key = key;
    this.#bytes = new Uint8Array();
  }

  async #fetchRest(visit, entry, packed, onProgress, stopped) {
    let most = LONGEST_PIECE;
    let broken = 0;
    while (this.#bytes.length < entry.size && !stopped()) {
      const before = this.#bytes;
      const onBytes = (bytes) => {
        this.#bytes = joined([this.#bytes, bytes]);
        onProgress(this.#bytes.length);
      };
      try {
        await visit.read(entry, { offset: before.length, most, packed }, onBytes);
        if (this.#bytes.length === before.length) return;
        broken = 0;
      } catch (error) {
        if (error instanceof Interrupted) continue;
        if (!(error instanceof BrokenReply)) throw error;
        // A phone can lose a notification, and then there is no knowing which.
        this.#bytes = before;
        most = Math.max(most / 4, SHORTEST_PIECE);
        broken += 1;
        if (broken === MOST_BROKEN) throw error;
      }
    }
  }
}
