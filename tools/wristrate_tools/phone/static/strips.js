// The rows of a sheet: the trace on its paper, with a letter over each beat.

import { svg } from "./dom.js";
import { BOX, DIM, grid, MM_PER_MV, MM_PER_S, MM_PER_SAMPLE, outline, PEN } from "./paper.js";
import { SAMPLE_HZ } from "./wrr.js";

export const ROW_S = 10;
const LETTERS = { normal: "N", ventricular: "V", unknown: "?" };
const COLOURS = { normal: "#1868ad", ventricular: "#cf2a45" };

export const rowCount = ({ trace }) => Math.ceil(trace.length / SAMPLE_HZ / ROW_S);

/** Of a sheet's `trace`, which begins at the sample `from`. Each is an svg element. */
export function* strips({ contents, trace, from }, seconds, height) {
  const width = BOX + seconds * MM_PER_S;
  const baseline = BOX * Math.round((0.65 * height) / BOX);
  const step = seconds * SAMPLE_HZ;
  const pulse = { class: "signal", d: `M0 ${baseline}h1v-${MM_PER_MV}h3v${MM_PER_MV}h1`, ...PEN };
  const time = { class: "time", x: 0.8, y: height - 1.2, fill: DIM, "font-size": 2.6 };
  const beats = [...new Set(contents.beats)].filter((sample) => sample - from < trace.length);
  for (let at = 0; at < trace.length; at += step) {
    const first = from + at;
    const marks = beats
      .filter((sample) => sample >= first && sample < first + step)
      .map((sample) => mark(contents.kinds.get(sample), BOX + (sample - first) * MM_PER_SAMPLE));
    // A tall beat runs into the next row, as on a cardiograph.
    const d = outline(trace.subarray(at, at + step + 1), BOX, baseline, height);
    yield svg(
      "svg",
      { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "ECG strip" },
      ...grid(width, height),
      contents.frontEnd?.calibrated && svg("path", pulse),
      svg("path", { class: "signal trace", d, ...PEN }),
      svg("text", time, `${first / SAMPLE_HZ} s`),
      ...marks,
    );
  }
}

function mark(judged, x) {
  const look = { fill: COLOURS[judged?.kind] ?? DIM, "font-size": 3, "font-weight": "bold" };
  const place = { x: x.toFixed(1), y: 3.6, "text-anchor": "middle" };
  const letter = judged?.early ? "E" : (LETTERS[judged?.kind] ?? "•");
  return svg("text", { class: `beat ${judged?.kind ?? "unknown"}`, ...look, ...place }, letter);
}
