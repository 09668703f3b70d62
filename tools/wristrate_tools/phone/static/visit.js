// What the page can ask of a watch after its long press. docs/radio.md gives the requests.

import { sha256, u16, u32, viewOf } from "./bytes.js";
import { ACCESS } from "./connection.js";
import { Exchange, PATIENCE_MS, BrokenReply } from "./exchange.js";
import { Unpacker } from "./unpacker.js";
import { headlineOf, isTime } from "./wrr.js";

const SHUT = 0;
const VERSION = 1;
const ENTRY_SIZE = 20;
const HEADLINE_SIZE = 6;
const FIRST_YEAR = 2000;
const PROOF_SIZE = 16;
// Well under the speed at which the watch should hash a file.
const BYTES_HASHED_A_MS = 10;
const TRIES = 3;
const UNKNOWN_REQUEST = "that is not a request";
const UNKNOWN_READING = "it has no such reading";

export class Visit {
  #exchange;
  #watch;
  // An earlier watch lists no headlines, and cannot pack a reading.
  #isEarlier = false;

  /** Null unless the watch lets this connection in. */
  static async open(connection) {
    const [version] = await connection.read(ACCESS).catch((error) => {
      // Older firmware has only the live services.
      if (error.name === "NotFoundError") return [SHUT];
      throw error;
    });
    if (version === SHUT) return null;
    if (version !== VERSION) throw new Error("This watch needs a newer page.");
    return new Visit(await Exchange.open(connection), connection.name);
  }

  constructor(exchange, watch) {
    this.#exchange = exchange;
    this.#watch = watch;
  }

  /** The stored readings, the newest first. */
  async list() {
    const body = await this.#ask("H").catch((error) => {
      if (error.reason !== UNKNOWN_REQUEST) throw error;
      this.#isEarlier = true;
      return this.#ask("L");
    });
    const size = ENTRY_SIZE + (this.#isEarlier ? 0 : HEADLINE_SIZE);
    return Array.from({ length: body.length / size }, (_, place) =>
      this.#entryOf(body.subarray(place * size, (place + 1) * size)),
    );
  }

  /** Hands over the file's bytes as they come. Any other request interrupts it. */
  async read(entry, { offset, most, packed }, onBytes) {
    const values = [...u16(entry.number), ...u32(offset), ...u16(most)];
    const unpacker = packed && !this.#isEarlier && new Unpacker();
    const unpack = unpacker ? (packet) => unpacker.take(packet) : undefined;
    await this.#exchange.ask(unpacker ? "P" : "R", values, { unpack, onBytes, givesWay: true });
  }

  interrupt() {
    this.#exchange.interrupt();
  }

  digest(entry) {
    return this.#ask("D", () => u16(entry.number), timeToHash(entry));
  }

  /** The watch refuses unless `copy` is the very same bytes. */
  async remove(entry, copy) {
    const proof = (await sha256(copy)).subarray(0, PROOF_SIZE);
    const values = () => [...u16(entry.number), ...proof];
    await this.#ask("X", values, timeToHash(entry)).catch((error) => {
      // An earlier try, which seemed to fail, has removed it.
      if (error.reason !== UNKNOWN_READING) throw error;
    });
  }

  /** False if the watch has no clock. */
  async setClock() {
    const [hasClock] = await this.#ask("T", () => {
      const now = new Date();
      const date = [...u16(now.getFullYear()), now.getMonth() + 1, now.getDate()];
      return [...date, now.getHours(), now.getMinutes(), now.getSeconds()];
    });
    return Boolean(hasClock);
  }

  async settings() {
    const rows = JSON.parse(new TextDecoder().decode(await this.#ask("G")));
    return rows.map(([name, value, lowest, highest], place) => {
      return { name, value, lowest, highest, place };
    });
  }

  async change(setting, value) {
    await this.#ask("S", () => [setting.place, ...u32(Number(value))]);
  }

  // A phone can lose a notification. `values` is called at each try, so that a time is fresh.
  async #ask(letter, values = () => [], options = {}) {
    for (let tries = 1; ; tries++) {
      try {
        return await this.#exchange.ask(letter, values(), options);
      } catch (error) {
        if (!(error instanceof BrokenReply) || tries === TRIES) throw error;
      }
    }
  }

  #entryOf(row) {
    const packet = row.subarray(0, ENTRY_SIZE);
    const view = viewOf(packet);
    const [year, ...rest] = packet.subarray(11, 17);
    const [month, day, ...time] = rest.map((part) => String(part).padStart(2, "0"));
    const start = `${FIRST_YEAR + year}-${month}-${day}T${time.join(":")}`;
    return {
      // The whole entry, as a number alone is used again after a removal.
      key: `${this.#watch} ${packet.join()}`,
      watch: this.#watch,
      number: view.getUint16(0, true),
      size: view.getUint32(2, true),
      seconds: view.getUint16(6, true),
      bpm: view.getUint16(8, true),
      result: packet[10],
      headline: row[ENTRY_SIZE] ? headlineOf(row.subarray(ENTRY_SIZE)) : null,
      start: isTime(start) ? start : null,
    };
  }
}

function timeToHash(entry) {
  return { patienceMs: PATIENCE_MS + entry.size / BYTES_HASHED_A_MS };
}
