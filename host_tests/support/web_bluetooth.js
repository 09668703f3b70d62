// Stands in for navigator.bluetooth, after the Web Bluetooth specification and Chrome's errors.
// Headless Chromium can emulate a device, but cannot push its notifications.
// As in Chromium, a watch that has not been heard for three minutes must be chosen again.
// `air` reaches the watch, through phone_in_chromium.py, which calls `hear` in turn.

{
  const fail = (name, message) => {
    throw new DOMException(message, name);
  };
  const viewOf = (bytes) => new DataView(Uint8Array.from(bytes).buffer);
  const device = new EventTarget();
  let allowed = [];
  // By handle. They are good for one connection only.
  let characteristics = new Map();
  let busy = false;
  const FORGOTTEN_MS = 180_000;
  let heardAt = 0;

  const operate = async (characteristic, ...request) => {
    if (!device.gatt.connected) fail("NetworkError", "GATT Server is disconnected.");
    if (characteristics.get(characteristic.handle) !== characteristic) {
      fail("InvalidStateError", "Characteristic is no longer valid.");
    }
    if (busy) fail("NetworkError", "GATT operation already in progress.");
    busy = true;
    const answer = await window.air(...request);
    busy = false;
    if (answer === "lost") {
      part();
      fail("NetworkError", "GATT Server is disconnected.");
    }
    if (answer === "failed") fail("NotSupportedError", "GATT operation failed for unknown reason.");
    return answer ?? fail("NotSupportedError", "GATT operation not permitted.");
  };

  class Characteristic extends EventTarget {
    constructor(handle) {
      super();
      this.handle = handle;
    }
    async readValue() {
      return viewOf(await operate(this, "read", this.handle));
    }
    async writeValueWithResponse(bytes) {
      await operate(this, "write", this.handle, [...bytes]);
    }
    async startNotifications() {
      await operate(this, "subscribe", this.handle);
      return this;
    }
  }

  const part = () => {
    if (!device.gatt.connected) return;
    device.gatt.connected = false;
    heardAt = Date.now();
    characteristics = new Map();
    device.dispatchEvent(new Event("gattserverdisconnected"));
  };

  let table = [];
  device.gatt = {
    connected: false,
    async connect() {
      if (Date.now() - heardAt > FORGOTTEN_MS) {
        fail("NetworkError", "Bluetooth Device is no longer in range.");
      }
      if (await window.air("hangs")) await new Promise(() => {});
      table = (await window.air("connect")) ?? fail("NetworkError", "Connection attempt failed.");
      this.connected = true;
      return this;
    },
    disconnect() {
      if (this.connected) window.air("disconnect");
      part();
    },
    async getPrimaryService(service) {
      if (!allowed.includes(service)) fail("SecurityError", "Not in optionalServices.");
      if (!this.connected) fail("NetworkError", "GATT Server is disconnected.");
      const rows = table.filter((row) => row.service === service);
      if (!rows.length) fail("NotFoundError", "No Services matching UUID found in Device.");
      return {
        async getCharacteristic(uuid) {
          const { handle } = rows.find((row) => row.uuid === uuid) ?? fail("NotFoundError", uuid);
          if (!characteristics.has(handle)) characteristics.set(handle, new Characteristic(handle));
          return characteristics.get(handle);
        },
      };
    },
  };

  const bluetooth = {
    async requestDevice({ filters, optionalServices }) {
      if (!navigator.userActivation.isActive) fail("SecurityError", "Must be a user gesture.");
      device.name = await window.air("scan");
      if (!filters.some(({ namePrefix }) => device.name?.startsWith(namePrefix))) {
        fail("NotFoundError", "User cancelled the requestDevice() chooser.");
      }
      allowed = optionalServices;
      heardAt = Date.now();
      return device;
    },
  };
  Object.defineProperty(navigator, "bluetooth", { value: bluetooth });

  window.hear = ([packets, connected]) => {
    for (const [handle, bytes] of packets) {
      const characteristic = characteristics.get(handle);
      characteristic.value = viewOf(bytes);
      characteristic.dispatchEvent(new Event("characteristicvaluechanged"));
    }
    if (!connected) part();
  };
}
