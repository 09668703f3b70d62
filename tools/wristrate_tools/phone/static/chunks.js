// The chunks that a .wrr file and the live events are made of. docs/recorder.md gives them.

import { joined, u16, u32, viewOf } from "./bytes.js";

export const LONGEST_CHUNK = 2048;
export const HEAD_SIZE = 8;
export const CRC_SIZE = 2;

const MARK = 0xa5;
const LEAST_BODY = { R: 6, C: 14, K: 2, L: 6, O: 14 };
// Damage gives a few heads with a wrong CRC. A file made of them would take minutes to search.
const MOST_FALSE_BYTES_A_BYTE = 8;

export class TooDamaged extends Error {}

/** Every whole chunk with a right CRC. Whatever lies between them is passed over. */
export function* chunks(bytes, position = 0) {
  const view = viewOf(bytes);
  let patience = MOST_FALSE_BYTES_A_BYTE * (bytes.length + LONGEST_CHUNK);
  let start = bytes.indexOf(MARK, position);
  while (start >= 0 && start + HEAD_SIZE <= bytes.length) {
    const chunk = seemingChunk(bytes, view, start);
    const crcAt = chunk && chunk.stop - CRC_SIZE;
    const sound = chunk && crc16(bytes.subarray(start, crcAt)) === view.getUint16(crcAt, true);
    if (sound) yield chunk;
    else if (chunk) patience -= chunk.stop - start;
    if (patience < 0) throw new TooDamaged();
    start = bytes.indexOf(MARK, sound ? chunk.stop : start + 1);
  }
}

export function encode(kind, sample, body) {
  const size = HEAD_SIZE + body.length + CRC_SIZE;
  const covered = joined([[MARK, kind.charCodeAt(0), ...u16(size), ...u32(sample)], body]);
  return joined([covered, u16(crc16(covered))]);
}

function seemingChunk(bytes, view, start) {
  const kind = String.fromCharCode(bytes[start + 1]);
  if (kind < "A" || kind > "Z") return null;
  const size = view.getUint16(start + 2, true);
  const stop = start + size;
  if (size % 4 || size < HEAD_SIZE + (LEAST_BODY[kind] ?? 0) + CRC_SIZE) return null;
  if (size > LONGEST_CHUNK || stop > bytes.length) return null;
  const body = bytes.subarray(start + HEAD_SIZE, stop - CRC_SIZE);
  return { kind, sample: view.getUint32(start + 4, true), body, start, stop };
}

// For each byte, what eight steps of the division by 0x1021 leave.
const REMAINDERS = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0);
  return crc;
});

function crc16(bytes) {
  let crc = 0xffff;
  for (const byte of bytes) crc = ((crc << 8) & 0xffff) ^ REMAINDERS[(crc >> 8) ^ byte];
  return crc;
}
