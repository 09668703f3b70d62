"""Runs on unix MicroPython: asks the test, through stdin and stdout, without allocating."""

import struct
import sys

_head = bytearray(7)
_answer = bytearray(2)
_write, _read = sys.stdout.buffer.write, sys.stdin.buffer.readinto


def ask(letter, first=0, second=0, data=b"", start=0, size=0):
    """A letter, two numbers and some bytes go. A number comes back."""
    _head[0] = letter[0]
    struct.pack_into("<3H", _head, 1, first, second, size)
    _write(_head)
    _write(data, start, size)
    _read(_answer)
    return _answer[0] | _answer[1] << 8


def read_into(buffer):
    _read(buffer)
