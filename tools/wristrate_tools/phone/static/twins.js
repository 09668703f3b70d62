// One reading can come by several ways: watched live, copied off the watch, opened or restored.

import { same } from "./bytes.js";
import { msOf } from "./words.js";
import { LOST, readFile } from "./wrr.js";

// The radio and the recorder each read the clock, and a watch with none is dated by the phone.
const MOST_APART_MS = 15_000;
const WORTH = { live: 0, file: 1, watch: 2 };

/** By their summaries alone, which is all that there is of a reading still on the watch. */
export function mayBeTwins(live, other) {
  if (live.source !== "live" || other.source === "live") return false;
  if (other.watch && other.watch !== live.watch) return false;
  if (other.start && Math.abs(msOf(other.start) - msOf(live.start)) > MOST_APART_MS) return false;
  // A live reading whose link was lost has no end, and so no length.
  return !live.seconds || (other.seconds === live.seconds && other.result === live.result);
}

export function areTwins(first, second) {
  if (first.key === second.key) return true;
  if (mayBeTwins(first, second)) return holdsAllOf(second, first);
  if (mayBeTwins(second, first)) return holdsAllOf(first, second);
  return [first.source, second.source].includes("file") && same(first.bytes, second.bytes);
}

/** The fullest of them, with everything that was written on any. */
export function joinedReading(twins) {
  const worth = (reading) => WORTH[reading.source ?? "watch"];
  const [best] = [...twins].sort(
    (first, second) => worth(second) - worth(first) || second.bytes.length - first.bytes.length,
  );
  const notes = [...new Set(twins.map((each) => each.note).filter(Boolean))];
  const isPart = (note) => notes.some((other) => other !== note && other.includes(note));
  return {
    ...best,
    start: best.start ?? twins.find((each) => each.start)?.start ?? null,
    symptoms: [...new Set(twins.flatMap((each) => each.symptoms ?? []))],
    note: notes.filter((note) => !isPart(note)).join("\n"),
  };
}

function holdsAllOf(copy, live) {
  try {
    const seen = readFile(live.bytes, "");
    const { firstHeld, heldUntil } = seen;
    const held = readFile(copy.bytes, "").codes(firstHeld, heldUntil);
    return seen.codes(firstHeld, heldUntil).every((code, at) => code === LOST || code === held[at]);
  } catch {
    return false;
  }
}
