// Sends the watch one request at a time, and gathers its reply. docs/radio.md gives the packets.

import { joined, viewOf } from "./bytes.js";
import { LinkLost, REPLY, REQUEST, Trouble } from "./connection.js";

const HEAD_SIZE = 6;
const DONE = 0;
const REFUSED = 1;
// Longer than a link can stall without being lost, so no packet of the reply is still to come.
export const PATIENCE_MS = 8000;

/** No reply came, or a packet of it was lost or changed. */
export class BrokenReply extends Trouble {
  constructor() {
    super("The watch's reply did not arrive whole. Bring the phone nearer.");
  }
}

export class Refusal extends Error {
  constructor(reason) {
    super(`The watch refused: ${reason}.`);
    this.reason = reason;
  }
}

export class Interrupted extends Error {}

export class Exchange {
  #connection;
  #tag = 0;
  #last = Promise.resolve();
  #arrived = [];
  #wake = () => {};
  #interruptions = 0;

  static async open(connection) {
    const exchange = new Exchange(connection);
    await connection.subscribe(REPLY, (packet) => {
      exchange.#arrived.push(packet);
      exchange.#wake();
    });
    return exchange;
  }

  constructor(connection) {
    this.#connection = connection;
    connection.ended.then(() => this.#wake());
  }

  /**
   * The whole body of the reply, of which `onBytes` sees each part. `unpack` is handed each packet,
   * and gives the bytes that it stands for.
   * A request that `givesWay` ends in Interrupted as soon as another is made.
   */
  ask(letter, values = [], { patienceMs = PATIENCE_MS, givesWay = false, ...handlers } = {}) {
    this.interrupt();
    const before = this.#interruptions;
    const next = () => this.#next(patienceMs, () => givesWay && this.#interruptions !== before);
    const reply = this.#last.then(async () => {
      await this.#connection.retrying(() => this.#send(letter, values));
      return gather(this.#tag, next, handlers);
    });
    this.#last = reply.catch(() => {});
    return reply;
  }

  interrupt() {
    this.#interruptions += 1;
    this.#wake();
  }

  // A write that failed may yet have reached the watch, so each try has a tag of its own.
  #send(letter, values) {
    this.#tag = (this.#tag + 1) & 0xff;
    this.#arrived = [];
    const request = Uint8Array.of(this.#tag, letter.charCodeAt(0), ...values);
    return this.#connection.write(REQUEST, request);
  }

  async #next(patienceMs, interrupted) {
    let silent = false;
    const timer = setTimeout(() => {
      silent = true;
      this.#wake();
    }, patienceMs);
    try {
      while (!this.#arrived.length) {
        if (this.#connection.signal.aborted) throw new LinkLost();
        if (interrupted()) throw new Interrupted();
        if (silent) throw new BrokenReply();
        await new Promise((resolve) => {
          this.#wake = resolve;
        });
      }
      return this.#arrived.shift();
    } finally {
      clearTimeout(timer);
    }
  }
}

async function gather(tag, next, { unpack = (packet) => packet, onBytes = () => {} }) {
  let head = await next();
  while (head.length !== HEAD_SIZE || head[0] !== tag || head[1] > REFUSED) head = await next();
  const done = head[1] === DONE;
  const parts = [];
  for (let owed = viewOf(head).getUint32(2, true); owed > 0; owed -= parts.at(-1).length) {
    const packet = await next();
    parts.push(done ? unpack(packet) : packet);
    if (parts.at(-1).length > owed) throw new BrokenReply();
    if (done) onBytes(parts.at(-1));
  }
  const body = joined(parts);
  if (!done) throw new Refusal(new TextDecoder().decode(body));
  return body;
}
