"""Writes fitted forests as a module of the firmware, and reads them back as trees."""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType

from wristrate.detector.forest import BRANCH_SHIFT, FEATURE_MASK, IS_SPLIT, NO_POINTS, pack_trees
from wristrate_tools.fit.forests.trees import Tree

_MARK = '"""Written by `make fit`.'
_HEAD = f'''{_MARK} Never edit this: change the fit, and run it again.

The forests are packed, so that they load quickly. To read them as trees with named features:
python -m wristrate_tools.fit --show
"""

from wristrate.detector.forest import Forest

# Features: {{}}
'''
_WEIGHTS_HEAD = '''"""Weights from `make fit`. Never edit this: change the fit, and run it again.

{}
"""

from wristrate.compat import const

'''
_BYTES_A_LINE = 22
_INDENT = "    "


@dataclass(frozen=True)
class Fitted:
    """`features` is the firmware module that names each feature that the trees may split on."""

    name: str
    question: str
    features: ModuleType
    trees: Sequence[Tree]


def feature_names(features: ModuleType) -> dict[int, str]:
    """The name of each feature, by its slot. COUNT, which follows the last, is not one."""
    public = {
        name: slot for name, slot in vars(features).items() if re.fullmatch("[A-Z][A-Z_]*", name)
    }
    return {slot: name for name, slot in public.items() if name != "COUNT"}


def write_table(forests: Sequence[Fitted], path: Path) -> None:
    """The forests share one module of features."""
    [features] = {forest.features for forest in forests}
    lines = [_HEAD.format(features.__name__).rstrip()]
    for forest in forests:
        packed = pack_trees(list(forest.trees))
        lines += ["", f"# {forest.question}", f"{forest.name} = Forest("]
        for start in range(0, len(packed), _BYTES_A_LINE):
            escaped = "".join(f"\\x{byte:02x}" for byte in packed[start : start + _BYTES_A_LINE])
            lines.append(f'{_INDENT}b"{escaped}"')
        lines.append(")")
    path.write_text("\n".join(lines) + "\n", "utf-8")


def write_weights(weights: dict[str, int], about: str, path: Path) -> None:
    """Those of a linear model, as constants. `about` says how they are used."""
    lines = (f"{name} = const({weight})\n" for name, weight in weights.items())
    path.write_text(_WEIGHTS_HEAD.format(about) + "".join(lines), "utf-8")


def tables_in(*folders: Path) -> list[Path]:
    paths = sorted(path for folder in folders for path in folder.rglob("*.py"))
    return [path for path in paths if path.read_text("utf-8").startswith(_MARK)]


def read_table(path: Path) -> list[Fitted]:
    source = path.read_text("utf-8")
    features = import_module(re.findall(r"^# Features: (\S+)", source, re.MULTILINE)[0])
    table: dict[str, object] = {}
    exec(source, table)
    return [
        Fitted(name, question, features, _unpacked(array("H", vars(table[name])["_words"])))
        for question, name in re.findall(r"^# (.*)\n(\w+) = Forest", source, re.MULTILINE)
    ]


def _unpacked(words: "array[int]") -> list[Tree]:
    def tree(at: int) -> Tree:
        word = words[at]
        if not word & IS_SPLIT:
            return (word >> 1) - NO_POINTS
        limit = (words[at + 1] ^ 0x8000) - 0x8000
        return [word >> 1 & FEATURE_MASK, limit, tree(at + 2), tree(at + (word >> BRANCH_SHIFT))]

    trees, start = [], 0
    while words[start]:
        trees.append(tree(start + 1))
        start += words[start]
    return trees


def as_text(forest: Fitted) -> str:
    """Each answer is in points, and those of all the trees are added."""
    names = feature_names(forest.features)
    lines = [line for tree in forest.trees for line in _lines(tree, names)]
    return "\n".join([f"{forest.name}: {forest.question}", *(_INDENT + line for line in lines)])


def _lines(tree: Tree, names: dict[int, str]) -> Iterator[str]:
    if isinstance(tree, int):
        yield f"{tree:+}"
        return
    feature, limit, under, otherwise = tree
    for test, branch in ((f"if {names[feature]} < {limit}:", under), ("else:", otherwise)):
        if isinstance(branch, int):
            yield f"{test} {branch:+}"
        else:
            yield test
            yield from (_INDENT + line for line in _lines(branch, names))
