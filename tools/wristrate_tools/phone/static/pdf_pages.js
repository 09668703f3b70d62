// Lays text and drawings down the pages of a PDF. Lengths are in millimetres.

import { isRightToLeft, linesOf, widthOf } from "./lettering.js";
import { DIM, INK } from "./paper.js";
import { pdfFile } from "./pdf_file.js";
import { Page } from "./pdf_page.js";

export const PLAIN = { size: 3.3, colour: INK };
export const STRONG = { ...PLAIN, bold: true };
export const HEADING = { ...STRONG, size: 6 };
export const SMALL = { size: 2.7, colour: DIM };
/** That of a row of 10 s, which fits across A4 and Letter. */
export const WIDTH = 255;

const A4 = [297, 210];
const LETTER = [279.4, 215.9];
const LETTER_REGIONS = ["US", "CA", "MX"];
const MARGIN = 9;
const LEADING = 1.35;
const LABEL_WIDTH = 17;
const TERM_GAP = 8;

export class Pages {
  #title;
  #footer;
  #size = LETTER_REGIONS.includes(navigator.language.split("-")[1]) ? LETTER : A4;
  #left = (this.#size[0] - WIDTH) / 2;
  #pages = [];
  #bottom;
  #y;
  /** Begins each later page, so that a loose one has its owner. */
  runningHead = "";

  constructor(title, footer) {
    this.#title = title;
    this.#footer = linesOf(footer, SMALL, WIDTH - LABEL_WIDTH);
    this.#bottom = this.#size[1] - MARGIN - this.#footer.length * LEADING * SMALL.size;
    this.#turn();
  }

  room() {
    return this.#bottom - this.#y;
  }

  skip(height) {
    this.#y += height;
  }

  paragraph(text, style) {
    this.columns([{ text, style, width: WIDTH }]);
  }

  labelled(label, text) {
    this.columns([
      { text: label, style: SMALL, width: LABEL_WIDTH },
      { text, style: STRONG, width: WIDTH - LABEL_WIDTH },
    ]);
  }

  /** Cells side by side, each with its `text`, `style` and `width`. */
  columns(cells) {
    const size = Math.max(...cells.map(({ style }) => style.size));
    const lines = cells.map(({ text, style, width }) => linesOf(text, style, width));
    for (let row = 0; lines.some((each) => row < each.length); row++) {
      this.#need(LEADING * size);
      let x = this.#left;
      for (const [column, { text, style, width }] of cells.entries()) {
        const line = lines[column][row];
        const look = { ...style, rightToLeft: isRightToLeft(text) };
        // The lines of such a paragraph must start under one another, at the right.
        const atRight = line && look.rightToLeft && lines[column].length > 1;
        const indent = atRight ? width - widthOf(line, look) : 0;
        if (line) this.#pages.at(-1).text(line, x + indent, this.#y + size, look);
        x += width;
      }
      this.#y += LEADING * size;
    }
  }

  /** Pairs of a term and its text, in one row with each term over its text. */
  terms(pairs) {
    const widths = pairs.map(
      ([term, text]) => 1.05 * Math.max(widthOf(term, SMALL), widthOf(text, STRONG)) + TERM_GAP,
    );
    this.skip(1.5);
    this.columns(pairs.map(([text], at) => ({ text, style: SMALL, width: widths[at] })));
    this.columns(pairs.map(([, text], at) => ({ text, style: STRONG, width: widths[at] })));
    this.skip(1);
  }

  /** Each is an svg element, and goes under the last. */
  drawings(pictures) {
    const placed = pictures.map((picture) => {
      const { height } = picture.viewBox.baseVal;
      this.#need(height);
      this.#y += height;
      return { picture, page: this.#pages.at(-1), top: this.#y - height };
    });
    // All the paper first, as a tall beat runs on to the next row's.
    for (const shapes of [".fine, .bold", ":not(.fine, .bold)"]) {
      for (const { picture, page, top } of placed) {
        for (const shape of picture.querySelectorAll(shapes)) page.shape(shape, this.#left, top);
      }
    }
  }

  file() {
    for (const [place, page] of this.#pages.entries()) {
      const y = (row) => this.#bottom + (row + 1) * LEADING * SMALL.size;
      this.#footer.forEach((line, row) => page.text(line, this.#left, y(row), SMALL));
      const number = `Page ${place + 1} of ${this.#pages.length}`;
      page.text(number, this.#left + WIDTH - widthOf(number, SMALL), y(0), SMALL);
    }
    return pdfFile(this.#title, this.#pages);
  }

  #need(height) {
    if (height > this.room()) this.#turn();
  }

  #turn() {
    this.#pages.push(new Page(...this.#size));
    this.#y = MARGIN;
    const [head] = linesOf(this.runningHead, STRONG, WIDTH);
    if (!head) return;
    this.paragraph(head, STRONG);
    this.skip(2);
  }
}
