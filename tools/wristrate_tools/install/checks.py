"""Whether the board at the other end of the link can run a build."""

from mpremote.transport_serial import SerialTransport

from wristrate_tools.errors import UserError
from wristrate_tools.install.boards import BoardFacts, board_facts, board_names
from wristrate_tools.install.copy import installed_board_file

# The .mpy format of the pinned mpy-cross, 6.3, as the low bits of sys.implementation._mpy.
_MPY_FORMAT = 6 | 3 << 8
_MPY_FORMAT_MASK = 0x3FF


def identify(board: SerialTransport, expected: BoardFacts | None) -> BoardFacts:
    """The board's facts; a UserError if it is not the one expected, or its MicroPython is unfit."""
    board.exec("import os, sys")
    machine, version, mpy = board.eval(
        "(os.uname().machine, tuple(sys.implementation.version)[:3],"
        " getattr(sys.implementation, '_mpy', 0))"
    )
    place = board.device_name
    known = [board_facts(name) for name in board_names()]
    fitting = [facts for facts in known if facts.chip.lower() in machine.lower()]
    if not fitting:
        raise UserError(
            f"{place}: wrong board: {machine} is not one of {', '.join(board_names())}; "
            "plug in one of those, or see docs/adding-a-board.md"
        )
    choices = " or ".join(facts.name for facts in fitting)
    if expected and expected not in fitting:
        raise UserError(
            f"{place}: wrong board: this is a {machine}, not a {expected.name}; "
            f"plug in the right one, or use --board {choices}"
        )
    likely = [expected] if expected else _likeliest(board, fitting)
    if len(likely) != 1:
        raise UserError(f"{place}: {machine} could be {choices}; say which with --board")
    facts = likely[0]
    found, oldest = (".".join(map(str, v)) for v in (version, facts.oldest_micropython))
    if list(version) < facts.oldest_micropython:
        raise UserError(
            f"{place}: MicroPython {found} is too old; "
            f"install {oldest} or later from {facts.download}"
        )
    if mpy & _MPY_FORMAT_MASK != _MPY_FORMAT:
        raise UserError(
            f"{place}: MicroPython {found} cannot load this compiler's files; "
            f"install a release from {oldest} to 1.29 from {facts.download}"
        )
    return facts


def _likeliest(board: SerialTransport, fitting: list[BoardFacts]) -> list[BoardFacts]:
    """Of the boards on one chip, that whose firmware is installed, or else the usual one."""
    installed = installed_board_file(board)
    flashed = [facts for facts in fitting if facts.source_name.encode() in installed]
    return flashed or [facts for facts in fitting if not facts.only_by_name]
