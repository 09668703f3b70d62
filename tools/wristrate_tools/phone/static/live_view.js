// The reading under way, with the watch's own rate and headline. It then goes into the diary.

import { EVENTS, SAMPLES } from "./connection.js";
import { secondsLeft, WANTED_S } from "./countdown.js";
import { byId, reporting, setText } from "./dom.js";
import { wordingOf } from "./headlines.js";
import { LiveRecording } from "./live_recording.js";
import { Sweep } from "./sweep.js";
import { ADVICE, rateText, widthText } from "./words.js";
import { NOISE, readFile, SAMPLE_HZ, summaryOf } from "./wrr.js";

// Less than this, with no result, is a touch in passing.
const LEAST_KEPT = 5 * SAMPLE_HZ;
const LATEST_UPDATE_MS = 1500;

export class LiveView {
  #diary;
  #open;
  #sweep = new Sweep(byId("live-trace"));
  #recording = null;
  #following = false;
  #kept = false;

  /** `open` is handed a reading to show. */
  constructor(diary, open) {
    this.#diary = diary;
    this.#open = open;
    tell("Ready", "Press the watch's button and rest a finger on its plate. Then connect.");
  }

  async follow(connection) {
    const recording = new LiveRecording(connection.name, this.#recording);
    this.#recording = recording;
    this.#following = true;
    this.#kept = false;
    this.#sweep.begin(recording);
    byId("live-open").hidden = true;
    this.#show();
    await connection.subscribe(EVENTS, (packet) => {
      recording.takeEvents(packet);
      this.#show();
    });
    await connection.subscribe(SAMPLES, (packet) => {
      const codes = recording.takeSamples(packet);
      if (!recording.contents.ended) this.#sweep.add(codes);
      this.#show();
    });
  }

  /** A result stays, but never a rate that is no longer being measured. */
  leave() {
    if (!this.#following) return;
    this.#following = false;
    if (!this.#recording.contents.ended) {
      showFigures(0, null);
      tell("The link was lost", "Bring the phone nearer, or press the watch's button again.");
    }
    this.#keep();
  }

  #show() {
    const { contents, count } = this.#recording;
    if (!contents.ended) showProgress(this.#recording);
    else if (!this.#kept) showEnd(this.#recording);
    // Only with a sample can a link that has come back tell that it is in the same reading.
    if (contents.ended && count !== null) this.#keep();
  }

  #keep = reporting(async () => {
    if (this.#kept) return;
    this.#kept = true;
    const reading = this.#recording.reading();
    if (!reading || !isWorthKeeping(readFile(reading.bytes, ""))) return;
    await this.#diary.add(reading);
    byId("live-open").onclick = reporting(() => this.#open(this.#diary.get(reading.key)));
    byId("live-open").hidden = !this.#kept;
  });
}

function showProgress({ contents, count, heard }) {
  const { readings, beats, settings } = contents;
  const sinceBlank = (1000 * count) / SAMPLE_HZ - settings.blank_ms;
  if (readings.length || beats.length || (count !== null && sinceBlank < 0)) {
    const { bpm, verdict } = readings.at(-1) ?? {};
    const left = settings.continuous || count === null ? null : secondsLeft(readings, count);
    showFigures(bpm, left);
    const lift = left === 0 && !settings.guided && "That is long enough. Lift your finger.";
    tell("Measuring", lift || (ADVICE[verdict] ?? ADVICE[0]));
    return;
  }
  showFigures(0, null);
  // An earlier watch sends no events once its result is showing.
  const overdue = (1000 * heard) / SAMPLE_HZ > settings.update_ms + LATEST_UPDATE_MS;
  if (overdue) tell("Finished", "The result is on the watch.");
  else tell("Connected", "Waiting for the watch's reading.");
}

function showEnd({ contents, count, heard }) {
  const summary = summaryOf(contents);
  const wording = wordingOf(summary);
  showFigures(wording.judged && wording.measured ? summary.bpm : 0, null);
  // The watch stays on only for a result, so a phone that came after the end has one to show.
  const cameLate = count === null || count - heard >= contents.length;
  const wasTouched =
    hasBeats(contents) || contents.readings.some(({ verdict }) => verdict === NOISE);
  if (!(wasTouched || cameLate || (wording.judged && wording.measured))) {
    tell("No reading", "No heartbeat was found. To take a reading, rest a finger on the plate.");
  } else if (wording.judged) {
    const width = widthText(summary.headline);
    const meaning = width ? `${wording.meaning} The usual beat is ${width} wide.` : wording.meaning;
    tell(wording.title, meaning, wording);
  } else {
    tell("Finished", "Press the watch's button for another reading.");
  }
}

function hasBeats({ beats, outcome }) {
  return beats.length > 0 || outcome?.normal + outcome?.ventricular + outcome?.unknown > 0;
}

function isWorthKeeping(contents) {
  const { judged, measured } = wordingOf(summaryOf(contents));
  const seen = contents.heldUntil - contents.firstHeld;
  return (judged && measured) || (hasBeats(contents) && seen >= LEAST_KEPT);
}

/** `left` is in seconds, or null where there is no countdown. */
function showFigures(bpm, left) {
  setText(byId("rate"), rateText(bpm));
  byId("countdown").hidden = left === null;
  if (left === null) return;
  setText(byId("seconds-left"), left ? `About ${left} s left` : "Nearly done");
  byId("reading-progress").value = 1 - left / WANTED_S;
}

function tell(title, detail, { advice = "", style = "" } = {}) {
  const [heading, meaning, toDo] = byId("live-result").children;
  setText(heading, title);
  setText(meaning, detail);
  setText(toDo, advice);
  byId("live-result").className = style;
}
