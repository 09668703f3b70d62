// Three scrolling traces of the firmware's own buffers. Time is in samples since the press.

export const SAMPLE_HZ = 250;
const KEPT = 8 * SAMPLE_HZ;
// The envelope is this far behind the input, so the right edge waits for it.
const EDGE_LAG = 26;
const MARGIN = 8;

const style = getComputedStyle(document.documentElement);
const colour = (name) => style.getPropertyValue(`--${name}`);

class Lane {
  // The scale follows the signal, but never magnifies below `leastUv`.
  constructor(name, leastUv) {
    this.name = name;
    this.canvas = document.getElementById(name);
    this.pen = this.canvas.getContext("2d");
    this.leastUv = leastUv;
    this.low = 0;
    this.high = leastUv;
  }

  // Clears the canvas, and lays out the seconds that end at sample `end`.
  begin(end) {
    const { canvas, pen } = this;
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    canvas.width = this.width * devicePixelRatio;
    canvas.height = this.height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "12px system-ui, sans-serif";
    pen.lineJoin = "round";
    this.span = (this.width < 500 ? 4 : 6) * SAMPLE_HZ;
    this.start = end - this.span;
    this.end = end;
    pen.fillStyle = "#19222b";
    for (let n = Math.ceil(this.start / SAMPLE_HZ) * SAMPLE_HZ; n < end; n += SAMPLE_HZ) {
      pen.fillRect(this.x(n), 0, 1, this.height);
    }
  }

  x(n) {
    return (n - this.start) / this.span * this.width;
  }

  y(uv) {
    return MARGIN + (this.high - uv) / (this.high - this.low) * (this.height - 2 * MARGIN);
  }

  visible(trace) {
    const points = [];
    for (let n = Math.floor(this.start); n <= this.end; n++) points.push([n, trace.get(n)]);
    return points;
  }

  // Widens at once, so that nothing is cut off, and narrows slowly.
  fit(lowest, highest) {
    highest = Math.max(highest, lowest + this.leastUv);
    this.low = Math.min(lowest, this.low + (lowest - this.low) / 30);
    this.high = Math.max(highest, this.high + (highest - this.high) / 30);
  }

  plot(points, name, dashes = []) {
    const { pen } = this;
    pen.beginPath();
    let joined = false;
    for (const [n, uv] of points) {
      if (uv !== undefined) pen[joined ? "lineTo" : "moveTo"](this.x(n), this.y(uv));
      joined = uv !== undefined;
    }
    pen.setLineDash(dashes);
    pen.lineDashOffset = this.start / this.span * this.width;
    pen.strokeStyle = colour(name);
    pen.lineWidth = 1.6;
    pen.stroke();
  }

  write(text, x, y, name, align = "center") {
    this.pen.fillStyle = colour(name);
    this.pen.textAlign = align;
    this.pen.fillText(text, x, y);
  }

  markBeats(beats) {
    this.pen.fillStyle = `${colour("beat")}26`;
    for (const n of beats) this.pen.fillRect(this.x(n) - 5, 0, 10, this.height);
  }
}

const values = (points) => points.map(([, uv]) => uv).filter((uv) => uv !== undefined);

export class Scope {
  constructor() {
    this.lanes = [new Lane("raw", 1000), new Lane("band", 300), new Lane("envelope", 200)];
    this.clear();
  }

  clear() {
    this.traces = { raw: new Map(), band: new Map(), envelope: new Map(), threshold: new Map() };
    this.beats = [];
    this.contact = true;
  }

  add(frame) {
    for (const [name, [first, samples]] of Object.entries(frame.traces)) {
      const trace = this.traces[name];
      samples.forEach((uv, i) => {
        if (frame.contact) trace.set(first + i, uv);
        trace.delete(first + i - KEPT);
      });
    }
    const now = frame.traces.raw[0];
    // An interval is not measured across a loss of contact.
    for (const at of frame.beats) {
      this.beats.push({ at, after: this.lastBeat });
      this.lastBeat = at;
    }
    if (!frame.contact || now === 0) this.lastBeat = undefined;
    this.beats = this.beats.filter(({ at }) => at > now - KEPT);
    this.contact = frame.contact;
  }

  draw(now) {
    const [raw, band, envelope] = this.lanes;
    for (const lane of this.lanes) {
      lane.begin(now - EDGE_LAG);
      lane.markBeats(this.beats.map(({ at }) => at));
    }
    for (const lane of [raw, band]) {
      const points = lane.visible(this.traces[lane.name]);
      lane.fit(Math.min(-lane.leastUv / 3, ...values(points)), Math.max(0, ...values(points)));
      lane.plot(points, lane.name);
    }
    const strength = envelope.visible(this.traces.envelope);
    const threshold = envelope.visible(this.traces.threshold);
    // The headroom is for the beats' labels.
    envelope.fit(0, 1.25 * Math.max(0, ...values(strength), ...values(threshold)));
    envelope.plot(threshold, "gold", [5, 4]);
    envelope.plot(strength, "envelope");
    this.labelBeats(envelope);
    if (!now) raw.write("The traces start when the watch is on.", raw.width / 2, raw.height / 2, "ink");
    else if (!this.contact) raw.write("no contact", raw.width - 10, 18, "ink", "right");
  }

  labelBeats(lane) {
    for (const { at, after } of this.beats) {
      lane.write("♥", lane.x(at), 15, "beat");
      if (lane.x(at) - lane.x(after) > 60) {
        const ms = (at - after) * 1000 / SAMPLE_HZ;
        lane.write(`${ms} ms`, lane.x((at + after) / 2), 15, "dim");
      }
    }
  }
}
