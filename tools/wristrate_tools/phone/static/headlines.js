// What a reading's headline is called, what it means and what to do. The words are headlines.json's.

// biome-ignore lint/correctness/noUnresolvedImports: `wristrate phone` serves the table as a script
import ROWS from "./wristrate_headlines.js";

const REGULAR = 1;
const IRREGULAR = 2;
const LAST_RESULT = 5;
const TRY_AGAIN = "AGAn";
// By the sign on the watch's glass.
const STYLES = { rEG: "regular", notE: "notable", irr: "doctor", doc: "doctor", FA5t: "urgent" };

const UNJUDGED = {
  title: "No result",
  meaning: "The watch did not judge this reading's rhythm.",
  advice: "",
  style: "none",
  judged: false,
  measured: true,
};
const UNKNOWN = {
  ...UNJUDGED,
  title: "Unknown result",
  meaning: "This page is older than the watch. Update it, and go by the sign on the watch.",
  judged: true,
};
// A file with no headline has only a result, and these two meant less than the headlines do.
const OF_A_RESULT = {
  [REGULAR]: {
    title: "Even pace",
    meaning:
      "The normal beats kept an even pace. That watch did not judge the rate, pauses or unusual beats.",
    advice: "",
    style: "none",
  },
  [IRREGULAR]: { meaning: "The beats came unevenly, which has many causes." },
};

/** Of a reading's summary. Only one that is `measured` comes with figures. */
export function wordingOf({ headline, result }) {
  if (headline) return rowOf(headline) ?? UNKNOWN;
  const row = result <= LAST_RESULT && rowOf({ code: result });
  return row ? { ...row, ...OF_A_RESULT[result] } : UNJUDGED;
}

function rowOf({ code, bpm }) {
  const fits = (row) => (row.lowest_bpm ?? 0) <= (bpm ?? 0) && !(bpm > row.highest_bpm);
  const row = ROWS.find((each) => each.code === code && fits(each));
  if (!row) return null;
  return {
    title: row.title,
    meaning: row.meaning,
    advice: `What to do: ${row.advice}`,
    style: STYLES[row.sign] ?? "none",
    judged: true,
    measured: row.sign !== TRY_AGAIN,
    // The advice of these depends on a rate, which may be that of a short stretch.
    isOfRate: "lowest_bpm" in row || "highest_bpm" in row,
  };
}

/** That of the reading, or else that of its headline; 0 if there is none. */
export function rateOf(reading) {
  const { measured, isOfRate } = wordingOf(reading);
  return (measured && (reading.bpm || (isOfRate && reading.headline.bpm))) || 0;
}

/** With the headline's rate too, if that is another. */
export function ratesText(reading) {
  const rate = rateOf(reading);
  const about = wordingOf(reading).isOfRate && reading.headline.bpm;
  if (!rate) return "";
  return about && about !== rate ? `${rate} bpm, at times ${about}` : `${rate} bpm`;
}
