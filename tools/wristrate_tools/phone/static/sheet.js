// All that the sheet of one reading says and shows, for the screen and the PDF alike.

import { cleaned } from "./cleaning.js";
import { ratesText, wordingOf } from "./headlines.js";
import { MM_PER_MV, MM_PER_S } from "./paper.js";
import { ROW_S } from "./strips.js";
import { dateText, lengthText, rateText, widthText } from "./words.js";
import { readFile, SAMPLE_HZ, summaryOf } from "./wrr.js";

const LONGEST_S = 300;

export const CAUTION =
  "This is from no medical device, and is no diagnosis. Every label is automatic: " +
  "check it against the trace. If you feel unwell, seek help whatever it says.";

export function sheetOf(reading, fileName) {
  const contents = readFile(reading.bytes, fileName);
  if (!contents.length)
    throw new Error(`${fileName} holds no samples, being cut short or damaged.`);
  const summary = { ...summaryOf(contents), start: contents.start ?? reading.start };
  // A reading that was seen live may begin long after the press.
  const from = contents.firstHeld - (contents.firstHeld % (ROW_S * SAMPLE_HZ));
  const millivolts = cleaned(
    contents.millivolts(contents.codes(from, from + LONGEST_S * SAMPLE_HZ)),
  );
  const scale = contents.frontEnd?.calibrated ? `${MM_PER_MV} mm/mV` : "height not calibrated";
  return {
    contents,
    from,
    trace: contents.outcome?.inverted ? millivolts.map((value) => -value) : millivolts,
    wording: wordingOf(summary),
    facts: [...factsOf(contents, summary)],
    remarks: [...remarksOn(contents, from, reading.source === "live")],
    footer:
      `Prints at ${MM_PER_S} mm/s, ${scale}. Filtered for mains hum and for wander under 0.5 Hz. ` +
      `N normal, E early, V ventricular, ? unsure, • not judged. ${CAUTION}`,
  };
}

/** What the wearer added, as pairs of a term and its text. */
export function wearersFacts(name, { symptoms = [], note = "" }) {
  const facts = { Name: name.trim(), Symptoms: symptoms.join(", "), Note: note.trim() };
  return Object.entries(facts).filter(([, text]) => text);
}

function* factsOf({ length, outcome, readings }, summary) {
  yield ["Recorded", summary.start ? dateText(summary.start) : "No date"];
  yield ["Length", lengthText(length / SAMPLE_HZ)];
  yield ["Lead", "I, wrist to finger"];
  if (!wordingOf(summary).measured) return;
  const shown = Uint16Array.from(readings, ({ bpm }) => bpm)
    .filter(Boolean)
    .sort();
  if (outcome && ratesText(summary)) {
    yield ["Rate", ratesText(summary)];
  } else if (shown.length) {
    const ends = new Set([shown[0], shown.at(-1)].map(rateText));
    yield ["Rates shown", `${[...ends].join(" to ")} bpm`];
  }
  if (widthText(summary.headline)) yield ["Usual beat", `${widthText(summary.headline)} wide`];
  if (!outcome) return;
  const { normal, early, ventricular, unknown } = outcome;
  yield ["Normal beats", early ? `${normal}, ${early} early` : `${normal}`];
  yield ["Ventricular", `${ventricular}`];
  if (unknown) yield ["Unsure", `${unknown}`];
}

function* remarksOn({ frontEnd, gaps, lost, ended, length, outcome }, from, isLive) {
  const missing = gaps.reduce((total, [start, stop]) => total + stop - start, lost) / SAMPLE_HZ;
  if (!frontEnd) yield "The file's header is damaged, so the scale is assumed.";
  if (missing && isLive)
    yield `This is what the phone saw live, which lacks ${Math.ceil(missing)} s.`;
  else if (missing) yield `${missing} s of the signal is missing, and left blank.`;
  if (!ended && isLive) yield "The link was lost before the reading ended.";
  else if (!ended) yield "The recording is cut short, as by a flat battery or a full watch.";
  if (outcome?.inverted) yield "The signal was upside down, and is drawn the right way up.";
  if (length - from > LONGEST_S * SAMPLE_HZ) {
    yield `Only the first ${LONGEST_S / 60} minutes are drawn. wristrate analyze reports on it all.`;
  }
}
