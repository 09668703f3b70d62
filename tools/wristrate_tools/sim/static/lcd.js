// The glass: each segment is lit or not, as the firmware's driver left it in the HT1621.

const WIDTH = 36;
const HEIGHT = 36;
const HALF_STROKE = 4.4;
const GAP = 1.3;
const DIGIT_X = [21, 75, 147, 201];

// Segments a to g, as the two corners of the figure 8 that each one joins.
const SEGMENTS = [
  [0, 0, 1, 0], [1, 0, 1, 1], [1, 1, 1, 2], [0, 2, 1, 2], [0, 1, 0, 2], [0, 0, 0, 1], [0, 1, 1, 1],
];

function add(parent, name, attributes) {
  const element = document.createElementNS(parent.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return parent.appendChild(element);
}

function outline(left, [column, row, endColumn]) {
  const level = endColumn > column;
  const tip = (level ? WIDTH : HEIGHT) - GAP;
  const h = HALF_STROKE;
  return [[GAP, 0], [GAP + h, -h], [tip - h, -h], [tip, 0], [tip - h, h], [GAP + h, h]]
    .map(([along, across]) => (level ? [along, across] : [across, along]))
    .map(([x, y]) => `${left + column * WIDTH + x},${row * HEIGHT + y}`)
    .join(" ");
}

export class Lcd {
  constructor(svg) {
    this.svg = svg;
    const glass = add(svg, "g", { transform: "translate(0 16) skewX(-5)" });
    this.digits = DIGIT_X.map((left) =>
      SEGMENTS.map((segment) => add(glass, "polygon", { points: outline(left, segment) })));
    this.dots = [20, 52].map((cy) => add(glass, "circle", { cx: 129, cy, r: 4.6 }));
  }

  show({ digits, colon, text }) {
    this.digits.forEach((segments, digit) => segments.forEach((segment, bit) =>
      segment.classList.toggle("lit", Boolean(digits[digit] >> bit & 1))));
    for (const dot of this.dots) dot.classList.toggle("lit", colon);
    this.svg.setAttribute("aria-label", `Display: ${text.trim() || "blank"}`);
  }
}
