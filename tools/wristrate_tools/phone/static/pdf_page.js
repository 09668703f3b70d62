// One page of a PDF, drawn in millimetres from its top left corner.
// All text goes in as hexadecimal, so nothing in it can be taken for an operator.

import { DOTS_A_MM, latinCodes, pictureOf, widthOf } from "./lettering.js";
import { hexOf, unicodeOf } from "./pdf_file.js";

const POINTS_A_MM = 72 / 25.4;
const INVISIBLE = 3;

export class Page {
  /** In points. */
  box;
  operators = [];
  pictures = [];

  constructor(width, height) {
    this.box = [0, 0, width * POINTS_A_MM, height * POINTS_A_MM];
    this.#put(POINTS_A_MM, 0, 0, -POINTS_A_MM, 0, this.box[3], "cm 1 j");
  }

  /** `y` is that of the baseline. */
  text(text, x, y, style) {
    const codes = latinCodes(text);
    const font = [style.bold ? "/Bold" : "/Plain", style.size, "Tf", 1, 0, 0, -1, x, y, "Tm"];
    if (codes) {
      this.#put(...rgbOf(style.colour), "rg BT", ...font, `<${hexOf(codes)}> Tj ET`);
      return;
    }
    const picture = pictureOf(text, style);
    const { left, above, width, height } = picture;
    const [across, down, back, below] = [width, height, left, height - above].map(
      (dots) => dots / DOTS_A_MM,
    );
    this.#put("q", across, 0, 0, -down, x - back, y + below, `cm /P${this.pictures.length} Do Q`);
    this.pictures.push(picture);
    // Unseen under the picture, so that the text can be found, copied and read aloud.
    const stretch = (100 * across) / widthOf("x", style);
    this.#put(`q /Span << /ActualText ${unicodeOf(text)} >> BDC BT`, ...font, INVISIBLE, "Tr");
    this.#put(stretch, "Tz (x) Tj ET EMC Q");
  }

  /** An element of paper.js's kind: a path or a text, whose look is in its attributes. */
  shape(element, left, top) {
    const get = (name) => element.getAttribute(name);
    if (element.localName === "text") {
      const bold = get("font-weight") === "bold";
      const style = { size: Number(get("font-size")), colour: get("fill"), bold };
      const share = { middle: 0.5, end: 1 }[get("text-anchor")] ?? 0;
      const x = left + Number(get("x")) - share * widthOf(element.textContent, style);
      this.text(element.textContent, x, top + Number(get("y")), style);
    } else if (get("d")) {
      const paint = get("stroke")
        ? [...rgbOf(get("stroke")), "RG", Number(get("stroke-width")), "w"]
        : [...rgbOf(get("fill")), "rg"];
      this.#put("q", 1, 0, 0, 1, left, top, "cm", ...paint);
      this.#path(get("d"));
      this.#put(get("stroke") ? "S Q" : "f Q");
    }
  }

  /** Only the commands that the page's drawings use: M with any number of points, h and v. */
  #path(d) {
    let [x, y] = [0, 0];
    for (const [, command, text] of d.matchAll(/([Mhv])([^Mhv]*)/g)) {
      const numbers = text.split(" ").map(Number);
      if (command === "h") x += numbers[0];
      if (command === "v") y += numbers[0];
      if (command !== "M") this.#put(x, y, "l");
      for (let at = 0; command === "M" && at < numbers.length; at += 2) {
        [x, y] = numbers.slice(at, at + 2);
        this.#put(x, y, at ? "l" : "m");
      }
    }
  }

  #put(...words) {
    const written = (word) => (typeof word === "number" ? Number(word.toFixed(5)) : word);
    this.operators.push(words.map(written).join(" "));
  }
}

/** Of a colour such as #1868ad. */
const rgbOf = (colour) => colour.match(/\w\w/g).map((pair) => Number.parseInt(pair, 16) / 255);
