"""Each constant is defined once, but viper takes one as a number only from its own module.

So some have a private copy, as do a few in the path of every beat. It is named as the original,
with an underscore before it.
"""

import ast
import re
from collections import defaultdict
from pathlib import Path

from wristrate.computer import ectopic_features

ROOT = Path(__file__).parents[2]
FOLDERS = ("firmware/wristrate/**", "boards/*", "tools/wristrate_tools/bench/on_board")
SOURCES = {
    str(path.relative_to(ROOT)): path.read_text("utf-8")
    for folder in FOLDERS
    for path in ROOT.glob(f"{folder}/*.py")
}
# Heads a paragraph of copies that save cycles in plain Python.
HOT_PATH = re.compile(r"# A look-up takes .*\n((?:_.*\n)+)")


def constants(tree):
    """Each constant's value, and the names that it is worked out from."""
    values, made_from = {}, {}
    for node in tree.body:
        match node:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [value])):
                values[name] = eval(ast.unparse(value), {}, values)
                made_from[name] = names_in(value)
    return values, made_from


def names_in(tree):
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def needed_by_viper(tree):
    needed = set()
    for function in ast.walk(tree):
        if "micropython.viper" in map(ast.unparse, getattr(function, "decorator_list", ())):
            needed |= names_in(function)
    for name, made_from in reversed(constants(tree)[1].items()):
        if name in needed:
            needed |= made_from
    return needed


def copies(sources):
    """For each copy, (file, name): whether it equals its original, and whether it is needed."""
    trees = {file: ast.parse(source) for file, source in sources.items()}
    public = defaultdict(set)
    for tree in trees.values():
        for name, value in constants(tree)[0].items():
            public["_" + name].add(value)
    found = {}
    for file, tree in trees.items():
        needed = needed_by_viper(tree)
        needed |= set(re.findall(r"\w+", "".join(HOT_PATH.findall(sources[file]))))
        for name, value in constants(tree)[0].items():
            # Outside viper, another value under the same name is another thing.
            if value in public[name] or (public[name] and name in needed):
                found[file, name] = value in public[name], name in needed
    return found


def test_the_copies_are_needed_and_equal_their_originals():
    found = copies(SOURCES)
    assert {"_BLOCK", "_MASK", "_RING_MASK", "_LOST", "_TAKEN"} <= {name for _, name in found}
    assert not [copy for copy, (equal, _) in found.items() if not equal], "mend it, or rename it"
    assert not [copy for copy, (_, needed) in found.items() if not needed], "import it"


def test_the_computers_copies_of_slots_are_not_the_detectors_of_the_same_name():
    slots = vars(ectopic_features)
    for file, source in SOURCES.items():
        if "/computer/" in file and not file.endswith("waves.py"):
            values = constants(ast.parse(source))[0]
            for name in re.findall(r"^_(\w+)", "".join(HOT_PATH.findall(source)), re.M):
                assert values["_" + name] == slots.get(name, values["_" + name]), (file, name)


def test_a_copy_that_is_left_behind_is_found():
    file = "firmware/wristrate/sampling.py"
    changed = SOURCES[file].replace("\nBLOCK = const(25)", "\nBLOCK = const(50)")
    found = copies(SOURCES | {file: changed})
    assert found["boards/xiao_rp2040/wristrate_board.py", "_BLOCK"] == (False, True)
