// One Bluetooth connection to a watch. docs/radio.md gives the services.

const uuid = (number) => `7e57${number}-8d1c-4f6b-9a35-c2e0b47d19f4`;
const BATTERY_SERVICE = 0x180f;
const ECG_SERVICE = uuid("0001");
const VISIT_SERVICE = uuid("0010");

// Each characteristic, after its service.
export const BATTERY = [BATTERY_SERVICE, 0x2a19];
export const SAMPLES = [ECG_SERVICE, uuid("0002")];
export const EVENTS = [ECG_SERVICE, uuid("0003")];
export const REQUEST = [VISIT_SERVICE, uuid("0011")];
export const REPLY = [VISIT_SERVICE, uuid("0012")];
export const ACCESS = [VISIT_SERVICE, uuid("0013")];

const TRIES = 6;
const RETRY_MS = 200;

/** A failure of a link that is still there, so another try may work. */
export class Trouble extends Error {}

export class LinkLost extends Error {
  constructor() {
    super("The link to the watch was lost.");
  }
}

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Whether a failure to connect means that only choosing the watch again can help. */
export const isForgotten = (error) => /no longer in range/i.test(error.message);

/** Shows the browser's list of the watches that are near. Null if none is chosen. */
export async function chooseWatch() {
  if ((await navigator.bluetooth.getAvailability?.()) === false) {
    throw new Error("Bluetooth is off here, or this browser may not use it.");
  }
  try {
    return await navigator.bluetooth.requestDevice({
      filters: [{ namePrefix: "wristrate" }],
      optionalServices: [BATTERY_SERVICE, ECG_SERVICE, VISIT_SERVICE],
    });
  } catch (error) {
    if (error.name === "NotFoundError") return null;
    throw error;
  }
}

export class Connection {
  #device;
  #ending = new AbortController();
  #last = Promise.resolve();
  #listeners = new Map();

  constructor(device) {
    this.#device = device;
    this.name = device.name;
    this.signal = this.#ending.signal;
    this.ended = new Promise((resolve) => this.signal.addEventListener("abort", resolve));
    device.addEventListener("gattserverdisconnected", () => this.#ending.abort(), {
      signal: this.signal,
    });
  }

  close() {
    this.#ending.abort();
    this.#device.gatt.disconnect();
  }

  read(characteristic) {
    const read = async (found) => bytesOf(await found.readValue());
    return this.retrying(() => this.#inTurn(characteristic, read));
  }

  /** One try, as only the caller knows whether the same bytes may be written twice. */
  write(characteristic, bytes) {
    return this.#inTurn(characteristic, (found) => found.writeValueWithResponse(bytes));
  }

  /** `take` replaces any that was given before. */
  subscribe(characteristic, take) {
    const subscribe = (found) => {
      const event = "characteristicvaluechanged";
      const listener = () => take(bytesOf(found.value));
      found.removeEventListener(event, this.#listeners.get(characteristic));
      found.addEventListener(event, listener, { signal: this.signal });
      this.#listeners.set(characteristic, listener);
      return found.startNotifications();
    };
    return this.retrying(() => this.#inTurn(characteristic, subscribe));
  }

  /** Phones often fail an operation for no known reason, and do it at the next try. */
  async retrying(operation) {
    for (let tries = 1; ; tries++) {
      try {
        return await operation();
      } catch (error) {
        if (error instanceof LinkLost || error.name === "NotFoundError") throw error;
        if (tries === TRIES) {
          const remedy = "Bring the phone nearer, or turn its Bluetooth off and on.";
          throw new Trouble(`Bluetooth keeps failing. ${remedy}`, { cause: error });
        }
      }
      await pause(tries * RETRY_MS);
    }
  }

  // Android refuses an operation while another is under way.
  #inTurn([service, characteristic], operation) {
    const result = this.#last.then(async () => {
      // The device may by now have a newer connection, which this must not reach.
      if (this.signal.aborted) throw new LinkLost();
      try {
        const found = await this.#device.gatt.getPrimaryService(service);
        return await operation(await found.getCharacteristic(characteristic));
      } catch (error) {
        throw this.#device.gatt.connected && !this.signal.aborted ? error : new LinkLost();
      }
    });
    this.#last = result.catch(() => {});
    return result;
  }
}

function bytesOf(view) {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice();
}
