"""Scores features with small boosted trees. `make fit` grows them, and writes them packed.

As a list, a tree is a number of points, or [feature, limit, tree if the feature is under the limit,
tree if not]. The score is the points of all the trees, added up.
"""

from array import array

from wristrate.compat import const, micropython, ptr16

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

# Packed, the trees are unsigned words. Each tree starts with its length, and a length of 0 ends
# them. A split is two words: its feature with the way to its second branch, then its limit.
# A leaf is one even word, which holds its points above NO_POINTS.
IS_SPLIT = const(1)
FEATURE_MASK = const(127)
BRANCH_SHIFT = const(8)
NO_POINTS = const(1000)
_SIGN = const(0x8000)


def blank_features(count: int) -> "array[int]":
    """Room for this many features, each from -10,000 to 22,000."""
    return array("h", bytearray(2 * count))


@micropython.viper
def move_means(means: ptr16, known: ptr16, count: int, shift: int) -> object:
    """Move each of the first `count` means towards its feature, by the gap over 2 ** shift.

    A shift of 0 makes them a copy.
    """
    # Viper reads the slots as unsigned. Adding _SIGN makes every gap positive, so that it can be
    # shifted, and `excess` takes that addition away again.
    raised = _SIGN + (1 << shift >> 1)
    excess = _SIGN >> shift
    while count:
        count -= 1
        mean = means[count]
        means[count] = mean + ((known[count] - mean + raised & 0xFFFF) >> shift) - excess
    return None


class Forest:
    def __init__(self, trees: "list[Any] | bytes") -> None:
        """The trees as lists, or packed."""
        packed: Any = trees if isinstance(trees, bytes) else pack_trees(trees)
        # Viper reads words from bytes. CPython needs to be told.
        self._words = memoryview(packed).cast("H") if hasattr(memoryview, "cast") else packed

    # This and the three other short viper methods of the detector save 40 cycles a sample in all.
    @micropython.viper
    def score(self, known: object) -> int:
        return int(_walk(0, self._words, known))

    # Released name: use score().
    def points(self, clues: "array[int]") -> int:
        return self.score(clues)


@micropython.viper
def _walk(at: int, words: ptr16, known: ptr16) -> int:
    """The points of the trees from word `at` on."""
    total = 0
    while words[at]:
        next_tree = at + words[at]
        at += 1
        word = words[at]
        while word & IS_SPLIT:
            # Viper reads both as unsigned, but the sign bit of their difference is still right.
            if (known[word >> 1 & FEATURE_MASK] - words[at + 1]) & _SIGN:
                at += 2
            else:
                at += word >> BRANCH_SHIFT
            word = words[at]
        total += (word >> 1) - NO_POINTS
        at = next_tree
    return total


def pack_trees(trees: "list[Any]") -> bytes:
    words = array("H")
    for tree in trees:
        start = len(words)
        words.append(0)
        _pack(tree, words)
        words[start] = len(words) - start
    words.append(0)
    return bytes(words)


def _pack(tree: "Any", words: "array[int]") -> None:
    if isinstance(tree, int):
        words.append((NO_POINTS + tree) << 1)
        return
    feature, limit, under, otherwise = tree
    at = len(words)
    words.append(feature << 1 | IS_SPLIT)
    words.append(limit & 0xFFFF)
    _pack(under, words)
    words[at] |= (len(words) - at) << BRANCH_SHIFT
    _pack(otherwise, words)


# Released name: use blank_features().
blank_clues = blank_features


# Released name: use move_means().
def follow(means: "array[int]", clues: "array[int]", count: int, shift: int) -> None:
    move_means(means, clues, count, shift)
