// The whole diary as one JSON file, for another phone. docs/phone.md gives the format.

import { hashText } from "./bytes.js";
import { isTime } from "./wrr.js";

const FORMAT = "wristrate diary";
const VERSION = 1;
// Over twenty years of a reading a day.
const LARGEST_BYTES = 250e6;
const SOURCES = [undefined, "live", "file"];

export async function backupOf(name, readings) {
  const rows = [];
  for (const { key, watch, number, source, start, symptoms, note, bytes } of readings) {
    const file = { wrr: base64Of(bytes), sha256: await hashText(bytes) };
    rows.push({ key, watch, number, source, start, symptoms, note, ...file });
  }
  return JSON.stringify({ format: FORMAT, version: VERSION, name, readings: rows });
}

/** The wearer's name, the sound readings, and how many others there were. */
export async function readBackup(file) {
  const backup = file.size <= LARGEST_BYTES ? parsed(await file.text()) : null;
  if (backup?.format !== FORMAT)
    throw new Error(`${file.name} is no saved diary, or is cut short.`);
  if (backup.version !== VERSION) throw new Error(`${file.name} needs a newer page.`);
  if (!Array.isArray(backup.readings)) throw new Error(`${file.name} is damaged.`);
  const rows = await Promise.all(backup.readings.map((row) => readingOf(row).catch(() => null)));
  const readings = rows.filter(Boolean);
  const name = isText(backup.name) ? backup.name : "";
  return { name, readings, damaged: rows.length - readings.length };
}

async function readingOf(row) {
  const { key, watch, number, source, start, symptoms = [], note = "" } = row;
  const bytes = Uint8Array.from(atob(row.wrr), (letter) => letter.charCodeAt(0));
  const sound =
    [key, watch ?? "", note, ...symptoms].every(isText) &&
    Array.isArray(symptoms) &&
    Number.isInteger(number ?? 0) &&
    SOURCES.includes(source) &&
    (isTime(start) || (start === null && source !== "live")) &&
    row.sha256 === (await hashText(bytes));
  return sound && { key, watch, number, source, start, symptoms, note, bytes };
}

const isText = (value) => typeof value === "string";

function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

function base64Of(bytes) {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}
