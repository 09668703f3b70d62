// The last three seconds of the live ECG, drawn as a monitor does, with a dot at each beat.

import { svg } from "./dom.js";
import { grid, MM_PER_S, MM_PER_SAMPLE, outline, PEN } from "./paper.js";
import { LOST, SAMPLE_HZ } from "./wrr.js";

const SWEEP_S = 3;
const SWEEP = SWEEP_S * SAMPLE_HZ;
// Left blank ahead of the pen.
const BREAK = 30;
const HEIGHT = 50;
const BASELINE = 30;

export class Sweep {
  #trace = svg("path", { class: "signal", ...PEN });
  #marks = svg("g", { class: "marks" });
  #codes = new Uint16Array(SWEEP);
  #recording;
  #count;
  #frame = 0;

  constructor(picture) {
    const width = SWEEP_S * MM_PER_S;
    picture.setAttribute("viewBox", `0 0 ${width} ${HEIGHT}`);
    picture.append(...grid(width, HEIGHT), this.#trace, this.#marks);
  }

  begin(recording) {
    this.#recording = recording;
    this.#codes.fill(LOST);
    this.#count = 0;
  }

  /** The recording's newest codes. */
  add(codes) {
    const first = this.#recording.count - codes.length;
    this.#count = Math.max(this.#count, first - SWEEP);
    while (this.#count < first) this.#put(LOST);
    for (const code of codes) this.#put(code);
    this.#frame ||= requestAnimationFrame(() => this.#draw());
  }

  #put(code) {
    this.#codes[this.#count % SWEEP] = code;
    this.#codes[(this.#count + BREAK) % SWEEP] = LOST;
    this.#count += 1;
  }

  #draw() {
    this.#frame = 0;
    const { contents } = this.#recording;
    this.#trace.setAttribute("d", outline(contents.millivolts(this.#codes), 0, BASELINE, BASELINE));
    const marks = contents.beats
      .slice(-4 * SWEEP_S)
      .filter((sample) => sample <= this.#count && this.#count - sample < SWEEP - BREAK)
      .map((sample) => svg("circle", { cx: (sample % SWEEP) * MM_PER_SAMPLE, cy: 3, r: 0.9 }));
    this.#marks.replaceChildren(...marks);
  }
}
