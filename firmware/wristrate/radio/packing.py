"""Codes a .wrr file in about half of its bytes, and loses nothing. docs/radio.md gives the code.

An ECG is smooth, so each sample lies near the line through the two before it. Only the miss is
sent, in a Rice code whose width follows the recent misses. The client works out each CRC again.
"""

from array import array

from wristrate.compat import const, micropython, ptr8, ptr16, ptr32
from wristrate.recorder.shelf import is_sound

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import BinaryIO

_AS_THEY_ARE = const(b"\x00")
_MOST_AS_THEY_ARE = const(255)
# In bytes. The longest is half a second of samples.
_SHORTEST_CHUNK = const(12)
_LONGEST_CHUNK = const(260)
_CHUNK_HEAD = const(8)
_CRC_SIZE = const(2)
# In words.
_FIRST_SAMPLE = const(4)

# A 12-bit ADC leaves so many low bits clear.
_CLEAR_BITS = const(4)
# A run of so many ones is followed by the code itself.
_ESCAPE = const(12)
_CODE_BITS = const(16)
_MOST_BYTES_A_SAMPLE = const(4)

# The slots of the coder's memory: two codes, and four times the running mean of the misses.
_LAST = const(0)
_LAST_BUT_ONE = const(1)
_RECENT_MISSES = const(2)


def packed(file: "BinaryIO", count: int) -> "Iterator[bytes]":
    """The records of the file's next `count` bytes."""
    memory = array("I", [0, 0, 0])
    bits = bytearray(_LONGEST_CHUNK // 2 * _MOST_BYTES_A_SAMPLE)
    ahead = file.read(min(_LONGEST_CHUNK, count))
    while ahead:
        size = _chunk_size(ahead)
        if not size:
            size = _next_mark(ahead)
            yield _AS_THEY_ARE + bytes([size]) + ahead[:size]
        elif ahead[1:2] == b"S":
            chunk = array("H", ahead[:size])
            used = _code_samples(chunk, len(chunk) - 1, memory, bits)
            yield _short_head(ahead) + bits[:used]
        else:
            yield _short_head(ahead) + ahead[_CHUNK_HEAD : size - _CRC_SIZE]
        count -= size
        ahead = ahead[size:]
        ahead += file.read(min(_LONGEST_CHUNK, count) - len(ahead))


def _chunk_size(ahead: bytes) -> int:
    """0 unless they start with a sound chunk that has a short head."""
    size = int.from_bytes(ahead[2:4], "little")
    if not _SHORTEST_CHUNK <= size <= len(ahead) or ahead[_CHUNK_HEAD - 1]:
        return 0
    kind = ahead[1:2]
    return size if kind.isupper() and is_sound(ahead[:size], kind) else 0


def _next_mark(ahead: bytes) -> int:
    at = ahead.find(b"\xa5", 1)
    return min(at if at > 0 else len(ahead), _MOST_AS_THEY_ARE)


def _short_head(ahead: bytes) -> bytes:
    """The kind, a quarter of the size, and the three low bytes of the sample number."""
    return bytes([ahead[1], (ahead[2] | ahead[3] << 8) // 4]) + ahead[4 : _CHUNK_HEAD - 1]


@micropython.viper
def _code_samples(chunk: object, stop: int, memory: object, target: object) -> int:
    """Gives the number of bytes. A miss stays under 2^19, and `waiting` under 2^25."""
    codes = ptr16(chunk)
    slots = ptr32(memory)
    out = ptr8(target)
    low_bits = 0
    for i in range(_FIRST_SAMPLE, stop):
        low_bits |= codes[i] & (1 << _CLEAR_BITS) - 1
    shift = 0 if low_bits else _CLEAR_BITS
    # The bits that do not yet fill a byte, the earliest lowest. The first tells of the shift.
    waiting = 1 if shift else 0
    count = 1
    used = 0
    for i in range(_FIRST_SAMPLE, stop):
        code = codes[i]
        miss = (code >> shift) - 2 * (slots[_LAST] >> shift) + (slots[_LAST_BUT_ONE] >> shift)
        # 0, -1, 1, -2 and so on become 0, 1, 2, 3.
        miss = 2 * miss if miss >= 0 else -1 - 2 * miss
        mean = slots[_RECENT_MISSES] >> 2
        width = 0
        while mean >> width > 1 and width < _CODE_BITS:
            width += 1
        slots[_RECENT_MISSES] = slots[_RECENT_MISSES] + miss - mean
        slots[_LAST_BUT_ONE] = slots[_LAST]
        slots[_LAST] = code

        ones = miss >> width
        if ones < _ESCAPE:
            # Below the low bits of the miss goes the zero that ends the ones.
            rest = (miss & (1 << width) - 1) << 1
            width += 1
        else:
            ones = _ESCAPE
            rest = code
            width = _CODE_BITS
        # In two steps, as both parts at once could pass 31 bits.
        waiting |= (1 << ones) - 1 << count
        count += ones
        while count >= 8:
            out[used] = waiting & 0xFF
            used += 1
            waiting >>= 8
            count -= 8
        waiting |= rest << count
        count += width
        while count >= 8:
            out[used] = waiting & 0xFF
            used += 1
            waiting >>= 8
            count -= 8
    if count:
        out[used] = waiting
        used += 1
    return used
