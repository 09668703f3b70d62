// Each reading's rate by its date, with a mark whose shape and colour tell its kind of headline.

import { svg } from "./dom.js";
import { rateOf, wordingOf } from "./headlines.js";
import { DIM } from "./paper.js";
import { DAY_MS } from "./trend.js";
import { msOf } from "./words.js";

// The gravest last, so that they lie on top.
const MARKS = {
  none: { sides: 4, turn: 0.5, reach: 1.1, fill: "#8793a0", name: "Not judged" },
  regular: { sides: 16, turn: 0, reach: 1.1, fill: "#0b7a66", name: "Regular" },
  notable: { sides: 4, turn: 0, reach: 1.5, fill: "#1868ad", name: "Of note" },
  doctor: { sides: 3, turn: 0, reach: 1.8, fill: "#b34f09", name: "See advice" },
  urgent: { sides: 3, turn: 0.5, reach: 2, fill: "#8c1230", name: "Urgent" },
};
const USUAL_BPM = [50, 100];
const LEAST_RANGE = [40, 120];
const HIGHEST_BPM = 300;
const RULE = { class: "rule", stroke: "#dfe4e8", "stroke-width": 0.25 };
// In mm, around the plot. Below it are the readings with no rate, the dates and the key.
const LEFT = 13;
const RIGHT = 4;
const TOP = 7;
const BELOW = 19;
const DATE_WIDTH = 18;
const KEY_WIDTH = 21;
const DAYS = new Intl.DateTimeFormat([], { day: "numeric", month: "short", timeZone: "UTC" });
const MONTHS = new Intl.DateTimeFormat([], { month: "short", year: "numeric", timeZone: "UTC" });

export function chartOf({ readings, from, until }, width, height) {
  const bottom = height - BELOW;
  const noRateY = bottom + 5;
  const rates = readings.map((reading) => Math.min(rateOf(reading), HIGHEST_BPM));
  const known = [...rates.filter(Boolean), ...LEAST_RANGE];
  const step = Math.max(...known) > 160 ? 40 : 20;
  const low = step * Math.floor(Math.min(...known) / step);
  const high = step * Math.ceil(Math.max(...known) / step);
  const xOf = (ms) => LEFT + ((ms - from) / (until - from)) * (width - LEFT - RIGHT);
  const yOf = (bpm) => bottom - ((bpm - low) / (high - low)) * (bottom - TOP);
  const across = width - LEFT - RIGHT;

  const [slow, fast] = USUAL_BPM.map(yOf);
  const band = `M${LEFT} ${fast}h${across}v${slow - fast}h${-across}`;
  const shapes = [
    svg("path", { class: "band", fill: "#eaf5f2", d: band }),
    label(`Beats a minute. The band is ${USUAL_BPM.join(" to ")}.`, 0, 3, "start"),
    label("no rate", LEFT - 2, noRateY + 1, "end"),
  ];
  for (let bpm = low; bpm <= high; bpm += step) {
    shapes.push(svg("path", { ...RULE, d: `M${LEFT} ${yOf(bpm)}h${across}` }));
    shapes.push(label(`${bpm}`, LEFT - 2, yOf(bpm) + 1, "end"));
  }
  const weeks = (until - from) / (7 * DAY_MS);
  const stepMs = 7 * DAY_MS * Math.ceil(weeks / Math.floor(across / DATE_WIDTH));
  for (let ms = from; xOf(ms) < width - DATE_WIDTH / 2; ms += stepMs) {
    shapes.push(svg("path", { ...RULE, d: `M${xOf(ms)} ${TOP}v${noRateY + 2 - TOP}` }));
    shapes.push(label((weeks > 52 ? MONTHS : DAYS).format(ms), xOf(ms), noRateY + 6, "middle"));
  }
  let keyX = 2;
  for (const [style, { name }] of Object.entries(MARKS)) {
    const places = [...readings.keys()].filter((at) => wordingOf(readings[at]).style === style);
    for (const at of places) {
      const y = rates[at] ? yOf(rates[at]) : noRateY;
      shapes.push(mark(style, xOf(msOf(readings[at].start)), y, "mark"));
    }
    if (!places.length) continue;
    shapes.push(mark(style, keyX, height - 3, "key"), label(name, keyX + 2.5, height - 2, "start"));
    keyX += KEY_WIDTH;
  }
  const name = "The rate of each reading, by date. The table below has the figures.";
  const frame = { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": name };
  return svg("svg", { class: "chart", ...frame }, ...shapes);
}

function label(text, x, y, anchor) {
  return svg("text", { x, y, fill: DIM, "font-size": 3, "text-anchor": anchor }, text);
}

function mark(style, x, y, role) {
  const { sides, turn, reach, fill } = MARKS[style];
  const corners = Array.from({ length: sides }, (_, corner) => {
    const angle = (2 * Math.PI * (corner + turn)) / sides;
    return [x + reach * Math.sin(angle), y - reach * Math.cos(angle)].map((mm) => mm.toFixed(2));
  });
  return svg("path", { class: `${role} ${style}`, fill, d: `M${corners.flat().join(" ")}` });
}
