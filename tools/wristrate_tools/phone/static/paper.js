// A trace on standard ECG paper. The unit of every drawing is the millimetre.
// A shape has its look in its attributes, from which a PDF draws it too.

import { median } from "./cleaning.js";
import { svg } from "./dom.js";
import { SAMPLE_HZ } from "./wrr.js";

export const MM_PER_S = 25;
export const MM_PER_MV = 10;
export const MM_PER_SAMPLE = MM_PER_S / SAMPLE_HZ;
export const BOX = 5;
export const INK = "#14181c";
export const DIM = "#566370";
export const PEN = { fill: "none", stroke: INK, "stroke-width": 0.3, "stroke-linejoin": "round" };

export function grid(width, height) {
  const lines = (step) => {
    let path = "";
    for (let x = 0; x <= width; x += step) path += `M${x} 0v${height}`;
    for (let y = 0; y <= height; y += step) path += `M0 ${y}h${width}`;
    return path;
  };
  return [
    svg("path", { class: "fine", stroke: "#f8dcdc", "stroke-width": 0.12, d: lines(1) }),
    svg("path", { class: "bold", stroke: "#eba9a9", "stroke-width": 0.22, d: lines(BOX) }),
  ];
}

/** The outline of a path with its median on the baseline. The pen lifts at each NaN. */
export function outline(millivolts, left, baseline, reach) {
  const level = median(millivolts.filter(Number.isFinite));
  let path = "";
  let penDown = false;
  millivolts.forEach((value, at) => {
    if (Number.isFinite(value)) {
      const rise = Math.max(-reach, Math.min((value - level) * MM_PER_MV, reach));
      const x = left + at * MM_PER_SAMPLE;
      path += `${penDown ? " " : "M"}${x.toFixed(1)} ${(baseline - rise).toFixed(2)}`;
    }
    penDown = Number.isFinite(value);
  });
  return path;
}
