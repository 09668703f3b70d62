// The readings that this browser keeps, in IndexedDB. diary.js tells what each holds.

const STORE = "readings";
let database;

export const keptReadings = () => transact("readonly", (store) => store.getAll());
export const keptReading = (key) => transact("readonly", (store) => store.get(key));
export const forget = (key) => transact("readwrite", (store) => store.delete(key));

export class StorageFailed extends Error {}

/** Those with the `replaced` keys go at the same moment. */
export async function keep(reading, replaced = []) {
  await transact("readwrite", (store) => {
    const request = store.put(reading);
    for (const key of replaced) store.delete(key);
    return request;
  });
  askToKeep();
}

/** Whether the browser promises not to clear the readings to make room. */
export async function askToKeep() {
  return Boolean(await navigator.storage?.persist?.().catch(() => false));
}

async function transact(mode, action) {
  try {
    database ??= await open();
    const transaction = database.transaction(STORE, mode, { durability: "strict" });
    const request = action(transaction.objectStore(STORE));
    return await new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  } catch (error) {
    database = undefined;
    const cause = `This browser cannot keep readings (${error?.name}).`;
    throw new StorageFailed(`${cause} Is it full, or private?`);
  }
}

function open() {
  return new Promise((resolve, reject) => {
    // Still version 1, so that an earlier page in another tab goes on working.
    const request = indexedDB.open("wristrate", 1);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE, { keyPath: "key" });
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
