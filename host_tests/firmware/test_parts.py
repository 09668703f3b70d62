"""What the watch offers to its optional parts, and the settings that go by the signal alone."""

import ast
import json
from graphlib import TopologicalSorter

import numpy as np
import pytest

from recorded_watch import MemoryEncoder, real_codes, run, watch_fed
from wristrate import heap
from wristrate.listener import Listener
from wristrate.sampling import BLOCK, LEAD_OFF, SAMPLE_HZ
from wristrate_tools.paths import FIRMWARE_PACKAGE

TOUCH = 10 * SAMPLE_HZ
MODULES = {
    ".".join(path.relative_to(FIRMWARE_PACKAGE.parent).parts)[:-3].removesuffix(".__init__"): path
    for path in FIRMWARE_PACKAGE.rglob("*.py")
}


def imported_by(path):
    """The firmware's modules that this one names anywhere, even for the type checker alone."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "wristrate":
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in MODULES else node.module


def test_no_module_imports_itself_through_others():
    imports = {name: set(imported_by(path)) for name, path in MODULES.items()}
    order = [name.removeprefix("wristrate.") for name in TopologicalSorter(imports).static_order()]
    assert order.index("recorder.wrr") < order.index("recorder") < order.index("watch")


def test_each_of_these_packages_imports_only_those_before_it():
    layers = ["board", "recorder", "radio", "wearer"]
    rank = {
        name: layers.index(part)
        for name in MODULES
        for part in layers
        if part in name.split(".")[1:2]
    }
    upward = [
        (name, other)
        for name in rank
        for other in imported_by(MODULES[name])
        if rank.get(other, 0) > rank[name]
    ]
    assert set(rank.values()) == set(range(len(layers)))
    assert upward == []


@pytest.mark.parametrize("by_signal", [False, True])
def test_a_chore_runs_at_each_step_and_sees_the_contact_and_the_cell(by_signal):
    codes = np.r_[real_codes()[:TOUCH], np.full(4 * SAMPLE_HZ, LEAD_OFF)]
    watch = watch_fed(codes, contact_by_signal=by_signal)
    seen = []
    watch.chores.append(lambda: seen.append((watch.has_contact(), watch.battery_mv)))
    run(watch, len(codes))
    assert len(seen) == len(codes) // BLOCK
    assert (seen[0][0], seen[-1][0]) == (not by_signal, False)
    assert set(seen[30:100]) == {(True, 3900)}


@pytest.mark.parametrize("setting", ["contact_by_signal", "insulated"])
def test_a_lead_off_line_that_sticks_high_can_be_ignored(setting):
    watch = watch_fed(real_codes(), **{setting: True})
    watch.board.lead_off = lambda: True
    witness = run(watch, TOUCH)
    assert witness.shown[-1].strip().isdigit()
    assert LEAD_OFF not in witness.codes


@pytest.mark.parametrize("insulated", [False, True])
def test_an_insulated_electrode_gives_no_st_and_its_recording_says_so(insulated):
    watch = watch_fed(real_codes(), computer=True, insulated=insulated)
    computer, encoder = watch.listeners[0], MemoryEncoder(watch)
    run(watch, len(real_codes()))
    assert computer.normal_count > 10
    assert computer.st_valid != insulated
    assert json.dumps({"calibrated": not insulated})[1:-1].encode() in encoder.data
    assert watch.board.front_end.calibrated


def test_the_heap_is_unlocked_by_the_time_that_a_listener_hears_of_a_beat(monkeypatch):
    depths = [0]
    monkeypatch.setattr(heap, "heap_lock", lambda: depths.append(depths[-1] + 1))
    monkeypatch.setattr(heap, "heap_unlock", lambda: depths.append(depths[-1] - 1))
    watch, listener, heard_at = watch_fed(real_codes()), Listener(), []
    listener.on_beat = lambda beat: heard_at.append(depths[-1])
    watch.listeners.append(listener)
    run(watch, TOUCH)
    assert max(depths) == 1 and len(heard_at) > 10 and set(heard_at) == {0}
