// Takes mains hum and baseline wander out of a trace that is to be drawn.
// This is report/cleaning.py step for step, which gives the reasons. A test holds the two together.

import { SAMPLE_HZ } from "./wrr.js";

const PASSES = 3;
const STRAY = 3;
const LEAST_STRAY_MV = 0.001;
const WANDER_S = 1.25;
const HUM_S = 0.5;
const MAINS_CYCLE_S = 0.02;
const MAINS_HZ = [50, 60].flatMap((mains) =>
  Array.from({ length: 61 }, (_, step) => mains + (step - 30) / 20),
);
const SEARCHED_PIECE_S = 2;
const HARMONICS = [1, 2, 3, 4, 5];
const LOWEST_TONE_HZ = 35;
const MIRRORED_HZ = 0.5;

/** NaN marks a gap, and stays. */
export function cleaned(millivolts) {
  const present = millivolts.map((value) => Number.isFinite(value));
  if (!present.includes(1)) return millivolts;
  const level = median(millivolts.filter(Number.isFinite));
  const centred = millivolts.map((value, at) => (present[at] ? value - level : 0));
  const signal = withoutWander(withoutHum(centred, present), present);
  return signal.map((value, at) => (present[at] ? value : Number.NaN));
}

export function median(values) {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function withoutWander(given, present) {
  let signal = given;
  let weights = present;
  for (let pass = 0; pass < PASSES; pass++) {
    weights = weightsOf(minus(signal, localMean(signal, weights, WANDER_S)), present);
    signal = minus(signal, localMean(signal, weights, WANDER_S));
  }
  return signal;
}

function withoutHum(given, present) {
  const rippleOf = (values) =>
    times(minus(values, localMean(values, present, MAINS_CYCLE_S)), present);
  let signal = given;
  const mainsHz = strongestMains(rippleOf(signal));
  const tones = HARMONICS.map((harmonic) => mainsHz * harmonic);
  for (let pass = 0; pass < PASSES; pass++) {
    let ripple = rippleOf(signal);
    const weights = weightsOf(ripple, present);
    for (const hz of tones.filter((each) => folded(each) >= LOWEST_TONE_HZ)) {
      const tone = toneOf(ripple, weights, hz);
      signal = minus(signal, tone);
      ripple = minus(ripple, tone);
    }
  }
  return signal;
}

function strongestMains(ripple) {
  const size = SEARCHED_PIECE_S * SAMPLE_HZ;
  const powers = MAINS_HZ.map((hz) => {
    let power = 0;
    for (const wave of wavesOf(hz, size)) {
      for (let first = 0; first < ripple.length; first += size) {
        let sum = 0;
        const count = Math.min(size, ripple.length - first);
        for (let at = 0; at < count; at++) sum += ripple[first + at] * wave[at];
        power += sum ** 2;
      }
    }
    return power;
  });
  return MAINS_HZ[powers.indexOf(Math.max(...powers))];
}

function toneOf(ripple, weights, hz) {
  const [ofCos, ofSin] = wavesOf(hz, ripple.length).map((wave) =>
    times(localMean(times(ripple, wave), weights, HUM_S), wave),
  );
  const gain = Math.abs(folded(hz) - SAMPLE_HZ / 2) < MIRRORED_HZ ? 1 : 2;
  return ofCos.map((value, at) => (value + ofSin[at]) * gain);
}

function wavesOf(hz, length) {
  const angles = new Float64Array(length).map((_, at) => ((2 * Math.PI * hz) / SAMPLE_HZ) * at);
  return [angles.map(Math.cos), angles.map(Math.sin)];
}

const folded = (hz) => Math.abs(hz - SAMPLE_HZ * Math.round(hz / SAMPLE_HZ));
const minus = (first, second) => first.map((value, at) => value - second[at]);
const times = (first, second) => first.map((value, at) => value * second[at]);

function weightsOf(strays, present) {
  const usual = median(strays.filter((_, at) => present[at]).map(Math.abs));
  const limit = Math.max(STRAY * usual, LEAST_STRAY_MV);
  return strays.map((stray, at) => present[at] / (1 + (stray / limit) ** 2));
}

function localMean(values, weights, seconds) {
  const half = Math.max(1, Math.trunc((seconds * SAMPLE_HZ) / 2));
  const underBell = (each) => runningSum(runningSum(runningSum(each, half), half), half);
  const totals = underBell(weights);
  return underBell(times(values, weights)).map((sum, at) =>
    totals[at] > 1e-9 ? sum / totals[at] : 0,
  );
}

function runningSum(values, half) {
  const before = new Float64Array(values.length + 1);
  for (let at = 0; at < values.length; at++) before[at + 1] = before[at] + values[at];
  return values.map(
    (_, at) => before[Math.min(at + half + 1, values.length)] - before[Math.max(at - half, 0)],
  );
}
