"""The baseline: Pan and Tompkins' detector (1985) in floats, as a maker would write it."""

import math

SAMPLE_HZ = 250


class Biquad:
    """A second-order Butterworth low-pass, or high-pass."""

    def __init__(self, corner_hz: float, highpass: bool) -> None:
        k = math.tan(math.pi * corner_hz / SAMPLE_HZ)
        scale = 1 / (1 + math.sqrt(2) * k + k * k)
        self.b0 = scale if highpass else k * k * scale
        self.b1 = -2 * self.b0 if highpass else 2 * self.b0
        self.a1 = 2 * (k * k - 1) * scale
        self.a2 = (1 - math.sqrt(2) * k + k * k) * scale
        self.z1 = self.z2 = 0.0

    def filter(self, x: float) -> float:
        y = self.b0 * x + self.z1
        self.z1 = self.b1 * x - self.a1 * y + self.z2
        self.z2 = self.b0 * x - self.a2 * y
        return y


class PanTompkins:
    def __init__(self) -> None:
        self.highpass = Biquad(5, True)
        self.lowpass = Biquad(15, False)
        self.recent = [0.0] * 4
        self.window = [0.0] * int(0.15 * SAMPLE_HZ)
        self.total = self.previous = 0.0
        self.rising = False
        self.signal_level = self.noise_level = 0.0
        self.count = 0
        self.beats: list[int] = []

    def add(self, code: int) -> None:
        x = self.lowpass.filter(self.highpass.filter(code / 65535 - 0.5))
        slope = (2 * x + self.recent[3] - self.recent[1] - 2 * self.recent[0]) / 8
        self.recent.pop(0)
        self.recent.append(x)
        self.window.append(slope * slope)
        self.total += self.window[-1] - self.window.pop(0)
        energy = self.total / len(self.window)
        if self.rising and energy < self.previous:
            self.classify(self.previous)
        self.rising = energy > self.previous
        self.previous = energy
        self.count += 1

    def classify(self, peak: float) -> None:
        if self.beats and self.count - self.beats[-1] < 0.2 * SAMPLE_HZ:
            return
        if peak > self.noise_level + 0.25 * (self.signal_level - self.noise_level):
            self.signal_level = 0.125 * peak + 0.875 * self.signal_level
            self.beats.append(self.count)
        else:
            self.noise_level = 0.125 * peak + 0.875 * self.noise_level
