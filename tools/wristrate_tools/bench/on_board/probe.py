"""Follows a reading, and reports its samples, beats and time."""

import json
from array import array
from time import ticks_diff, ticks_us

import micropython

from wristrate.compat import const, ptr16, ptr32
from wristrate.listener import Listener
from wristrate.meter import Beat

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_BLOCK = const(25)
_MOST_SAMPLES = const(15_000)
_MOST_BEATS = const(250)
_MICROSECONDS = const(0)
_SAMPLES = const(1)
_BEATS = const(2)
_ROOM = const(3)

_totals = array("i", (0, 0, 0, 0))


class _Probe(Listener):
    def __init__(self, codes: "array[int] | None") -> None:
        self.codes = codes or array("H", bytearray(2 * _MOST_SAMPLES))
        _totals[_ROOM] = len(self.codes)
        self.beats = array("H", bytearray(2 * _MOST_BEATS))

    @micropython.viper
    def on_block(self, block: object) -> object:  # type: ignore[override]
        totals = ptr32(_totals)
        at = totals[_SAMPLES]
        if at + _BLOCK <= totals[_ROOM]:
            given = ptr16(block)
            kept = ptr16(self.codes)
            for i in range(_BLOCK):
                kept[at + i] = given[i]
            totals[_SAMPLES] = at + _BLOCK
        return None

    def on_beat(self, beat: Beat) -> None:
        self.beats[_totals[_BEATS]] = beat.at
        _totals[_BEATS] += 1


def _timed(function: "Any") -> "Any":
    def call(first: int, second: "int | None" = None) -> "Any":
        began = ticks_us()
        result = function(first) if second is None else function(first, second)
        _totals[_MICROSECONDS] += ticks_diff(ticks_us(), began)
        return result

    return call


def follow(watch: "Any", heap: int, codes_kept: "array[int] | None" = None) -> None:
    watch.meter.process = _timed(watch.meter.process)
    watch.meter.read = _timed(watch.meter.read)
    for listener in watch.listeners:
        listener.on_block = _timed(listener.on_block)
        listener.on_beat = _timed(listener.on_beat)
        listener.on_reading = _timed(listener.on_reading)
    probe = _Probe(codes_kept)
    watch.listeners.append(probe)
    with open("plan") as file:
        samples, locked = json.load(file)
    print("measuring")
    if locked:
        micropython.heap_lock()
    try:
        while _totals[_SAMPLES] < samples and watch.step():
            pass
    finally:
        if locked:
            micropython.heap_unlock()
    print("measured")
    watch.stop()
    with open("codes", "wb") as codes:
        codes.write(memoryview(probe.codes)[: _totals[_SAMPLES]])
    print(json.dumps([heap, _totals[_MICROSECONDS], list(probe.beats[: _totals[_BEATS]])]))
