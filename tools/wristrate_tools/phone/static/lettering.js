// Measures and breaks text for a PDF. What a PDF's own fonts lack, the browser draws as a picture.
// A style has a `size` in mm, a `colour`, and may be `bold`.

// What Helvetica has beyond Latin-1, with its codes in a PDF's WinAnsiEncoding.
const BEYOND_LATIN = { "•": 0x95, "–": 0x96, "—": 0x97, "‘": 0x91, "’": 0x92, "\u202f": 0x20 };
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufeff]/u;
// About 600 dots to the inch.
export const DOTS_A_MM = 24;
// A phone may measure with a font a little narrower than Helvetica.
const SAFE_SHARE = 0.96;
// In sizes. Some scripts stack their marks, and some pranks stack hundreds.
const MOST_REACH = 2;

const pen = document.createElement("canvas").getContext("2d", { willReadFrequently: true });

/** Its codes in a PDF's own fonts; null if they lack any of it. */
export function latinCodes(text) {
  const codes = Array.from(text, (letter) =>
    /[ -~\u00a0-\u00ff]/.test(letter) ? letter.charCodeAt(0) : BEYOND_LATIN[letter],
  );
  return codes.every(Boolean) ? codes : null;
}

export const isRightToLeft = (text) => RIGHT_TO_LEFT.test(text.match(/\p{L}/u)?.[0] ?? "");

export const widthOf = (text, style) => measure(text, style).width / DOTS_A_MM;

/** Broken between words where it can be, and never inside a letter with its marks. */
export function linesOf(text, style, width) {
  const fits = (line) => widthOf(line.trimEnd(), style) <= SAFE_SHARE * width;
  const oneLine = text.replace(/[\s\p{Cc}]+/gu, " ").trim();
  const pieces = (oneLine.match(/\S+ ?/g) ?? []).flatMap((word) =>
    fits(word) ? [word] : Array.from(new Intl.Segmenter().segment(word), (each) => each.segment),
  );
  const lines = [];
  for (const piece of pieces) {
    if (lines.length && fits(lines.at(-1) + piece)) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  return lines.map((line) => line.trimEnd());
}

/** A byte of `ink` for each dot, row by row. The text starts `left` and `above` dots in. */
export function pictureOf(text, style) {
  const size = measure(text, style);
  const reach = (dots) =>
    Math.ceil(Math.min(Math.max(dots, 0), MOST_REACH * style.size * DOTS_A_MM));
  const left = 1 + reach(size.actualBoundingBoxLeft);
  const above = 1 + reach(size.actualBoundingBoxAscent);
  const width = left + Math.ceil(size.width) + reach(size.actualBoundingBoxRight - size.width) + 1;
  const height = above + reach(size.actualBoundingBoxDescent) + 1;
  Object.assign(pen.canvas, { width, height });
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, width, height);
  measure(text, style);
  pen.fillStyle = "#000";
  pen.fillText(text, left, above);
  const { data } = pen.getImageData(0, 0, width, height);
  const ink = new Uint8Array(width * height).map((_, dot) => 255 - data[4 * dot + 1]);
  return { ink, width, height, left, above };
}

/** Leaves the pen set for that text. */
function measure(text, { size, bold, rightToLeft = isRightToLeft(text) }) {
  pen.font = `${bold ? "bold " : ""}${size * DOTS_A_MM}px Helvetica, Arial, sans-serif`;
  pen.direction = rightToLeft ? "rtl" : "ltr";
  pen.textAlign = "left";
  return pen.measureText(text);
}
