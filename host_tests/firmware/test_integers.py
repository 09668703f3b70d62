"""The firmware has no float, and no value in it leaves MicroPython's 31 bits."""

import ast
import importlib
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

import numpy as np
import pytest

from watch_checks import real_codes

ROOT = Path(__file__).parents[2]
SOURCES = [*(ROOT / "firmware").rglob("*.py"), *(ROOT / "boards").glob("*/wristrate_board.py")]
SECONDS = 12


def floats_in(source):
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Constant(float() | complex()) | ast.Name("float" | "complex" | "pow"):
                yield node.lineno
            case ast.BinOp(op=ast.Div() | ast.Pow()) | ast.AugAssign(op=ast.Div() | ast.Pow()):
                yield node.lineno
            case ast.alias("math" | "cmath") | ast.ImportFrom("math" | "cmath"):
                yield node.lineno
            case ast.Call(ast.Name("array"), [ast.Constant("f" | "d"), *_]):
                yield node.lineno


def test_the_firmware_has_no_float():
    assert len(SOURCES) > 20
    assert not [(path.name, line) for path in SOURCES for line in floats_in(path.read_text())]


@pytest.mark.parametrize(
    "source", ["x = 0.5", "x = a / b", "x /= 2", "float(x)", "import math", "array('f')", "2**-1"]
)
def test_the_check_for_floats_can_fail(source):
    assert list(floats_in(source)) == [1]


def _checked(value):
    if isinstance(value, int) and not -(1 << 30) <= value < 1 << 30:
        raise OverflowError(value)
    return value


class _Checker(ast.NodeTransformer):
    """Passes the result of every operation, not only what is stored, through _checked."""

    def visit_BinOp(self, node):
        return ast.Call(ast.Name("_checked", ast.Load()), [self.generic_visit(node)], [])

    def visit_AugAssign(self, node):
        stored = ast.parse(f"_checked({ast.unparse(node.target)})").body[0]
        return [self.generic_visit(node), stored]


def checked_code(source, path="<test>"):
    tree = ast.fix_missing_locations(_Checker().visit(ast.parse(source)))
    return compile(tree, path, "exec")


@pytest.mark.parametrize("source", ["x = 1 << 15; y = x * x >> 20", "x = 1 << 29; x += x"])
def test_the_check_for_overflow_can_fail(source):
    with pytest.raises(OverflowError):
        exec(checked_code(source), {"_checked": _checked})


@pytest.fixture(scope="module")
def firmware():
    """A second copy of the signal modules, with every operation checked."""

    def execute(loader, module):
        module._checked = _checked
        exec(checked_code(Path(loader.path).read_text(), loader.path), vars(module))

    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in sys.modules if name.partition(".")[0] == "wristrate"]:
            patch.delitem(sys.modules, name)
        patch.setattr(SourceFileLoader, "exec_module", execute)
        names = ("meter", "computer", "sampling")
        modules = [importlib.import_module(f"wristrate.{name}") for name in names]
        for name in [name for name in sys.modules if name.partition(".")[0] == "wristrate"]:
            del sys.modules[name]
    assert all(module._checked for module in modules)
    return modules


def hostile_codes(seed):
    random = np.random.default_rng(seed)
    n = np.arange(SECONDS * 250)
    period = random.integers(50, 400)
    match seed % 6:
        case 0:
            return n // (1 + seed // 6 * 3) % 2 * 65_533 + 2
        case 1:
            return np.where(n % period < random.integers(1, 24), 65_535, 300)
        case 2:
            return np.where(n % period < random.integers(1, 24), 2, 65_000)
        case 3:
            return random.integers(0, 65_536, len(n))
        case 4:
            levels = random.choice([0, 1, 2, 300, 32_768, 65_000, 65_535], len(n))
            return np.repeat(levels, random.integers(1, 60, len(n)))[: len(n)]
    return np.clip((real_codes()[: len(n)] - 32_768.0) * random.uniform(-6, 6) + 32_768, 2, 65_535)


@pytest.mark.parametrize("seed", range(48))
def test_no_input_takes_a_value_out_of_31_bits(firmware, seed):
    meters, computers, sampling = firmware
    front_end = sampling.FrontEnd(20_000, 700 * (seed // 6 % 2))
    meter = meters.Meter(front_end, lambda beat: computer.on_beat(beat))
    computer = computers.Computer(meter.history, front_end)
    # Half of them end at the latest sample that a reading can reach.
    start = meter.history.count = seed // 24 * (meters.LONGEST_RUN - SECONDS * 250)
    computer._epoch_end += start
    block = sampling.words(sampling.BLOCK)
    for index, codes in enumerate(hostile_codes(seed).astype(int).reshape(-1, sampling.BLOCK)):
        for i, code in enumerate(codes):
            block[i] = code
        meter.process(block)
        if index % 20 == 0:
            computer.on_reading(meter.read(16_500), meter.verdict)
    assert meter.history.count == start + SECONDS * 250
