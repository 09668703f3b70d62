"""The detector alone: prints the heart rate of an AD8232 on pin 26 of any RP2040 board."""

import time

from machine import ADC

from wristrate.meter import Meter
from wristrate.sampling import BLOCK, LOWEST_CODE, SAMPLE_MS, FrontEnd, words

meter = Meter(FrontEnd(span_uv=3000), lambda beat: print("beat at", beat.at * SAMPLE_MS, "ms"))
adc, block, due = ADC(26), words(BLOCK), time.ticks_ms()
while True:
    for i in range(BLOCK):
        due = time.ticks_add(due, SAMPLE_MS)
        time.sleep_ms(max(0, time.ticks_diff(due, time.ticks_ms())))
        block[i] = max(adc.read_u16(), LOWEST_CODE)
    meter.process(block)
    if meter.history.count % 500 == 0:
        print(meter.read() or "no", "bpm")
