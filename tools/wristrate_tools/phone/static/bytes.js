// Small jobs on Uint8Arrays. Numbers are little-endian.

export function viewOf(bytes) {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function joined(pieces) {
  const whole = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  let filled = 0;
  for (const piece of pieces) {
    whole.set(piece, filled);
    filled += piece.length;
  }
  return whole;
}

export function same(first, second) {
  return first.length === second.length && first.every((byte, at) => byte === second[at]);
}

export const u16 = (number) => [number & 0xff, (number >>> 8) & 0xff];
export const u32 = (number) => [...u16(number), ...u16(number >>> 16)];

export function wordsOf(bytes) {
  const view = viewOf(bytes);
  return Uint16Array.from({ length: bytes.length >> 1 }, (_, at) => view.getUint16(2 * at, true));
}

export const bytesOfWords = (words) => Uint8Array.from([...words].flatMap(u16));

export async function sha256(bytes) {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
}

export async function hashText(bytes) {
  return Array.from(await sha256(bytes), (byte) => byte.toString(16).padStart(2, "0")).join("");
}
