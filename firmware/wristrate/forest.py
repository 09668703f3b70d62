"""Weighs clues with small decision trees. `make fit` grows them, and writes them as lists.

A tree is a number of points, or [clue, limit, tree if the clue is under the limit, tree if not].
The points of all the trees are added. 0 is an even chance, and each 10 double the odds.
"""

from array import array

from wristrate.compat import const, micropython, ptr16

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Lists would take ten times the RAM, so the trees are packed into unsigned words. Each tree starts
# with its length. A question is two words: its clue with the way to its second branch, then its
# limit. A leaf is one word, from _LEAF up.
_CLUE_BITS = const(7)
_CLUE_MASK = const(127)
_LEAF = const(0x8000)
_NO_POINTS = const(0xC000)
_SIGN = const(0x8000)


def blank_clues(count: int) -> "array[int]":
    """Room for this many clues, each from -32,768 to 32,767."""
    return array("h", bytearray(2 * count))


@micropython.viper
def follow(means: object, clues: object, count: int, shift: int) -> object:
    """Move each of the first `count` means towards its clue, by the gap over 2 ** shift."""
    old = ptr16(means)
    new = ptr16(clues)
    half = (1 << shift) >> 1
    i = 0
    while i < count:
        mean = ((old[i] + _SIGN) & 0xFFFF) - _SIGN
        clue = ((new[i] + _SIGN) & 0xFFFF) - _SIGN
        old[i] = mean + ((clue - mean + half) >> shift)
        i += 1
    return None


class Forest:
    def __init__(self, trees: "list[Any]") -> None:
        self._words = words = array("H")
        for tree in trees:
            start = len(words)
            words.append(0)
            _pack(tree, words)
            words[start] = len(words) - start

    @micropython.viper
    def points(self, clues: object) -> int:
        values = ptr16(clues)
        words = ptr16(self._words)
        end = int(len(self._words))  # noqa: RUF046
        total = tree = 0
        while tree < end:
            at = tree + 1
            word = words[at]
            while word < _LEAF:
                if (values[word & _CLUE_MASK] + _SIGN) & 0xFFFF < words[at + 1]:
                    at += 2
                else:
                    at += word >> _CLUE_BITS
                word = words[at]
            total += word - _NO_POINTS
            tree += words[tree]
        return total


def _pack(tree: "Any", words: "array[int]") -> None:
    if isinstance(tree, int):
        words.append(_NO_POINTS + tree)
        return
    clue, limit, under, otherwise = tree
    at = len(words)
    words.append(clue)
    words.append(limit + _SIGN)
    _pack(under, words)
    words[at] |= (len(words) - at) << _CLUE_BITS
    _pack(otherwise, words)
