"""The Cortex-M4 and its memory, on unicorn, which has no interrupt controller of its own."""

import ctypes
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import unicorn
from unicorn import arm_const as arm

from wristrate_tools.emulator.nrf.registers import Fault, Peripheral

FLASH_BYTES = 0x100000
# Where the application starts, above the SoftDevice.
VECTORS = 0x27000

_RAM, _RAM_AS_CODE, _RAM_BYTES = 0x20000000, 0x00800000, 0x40000
_FACTORY_AND_USER_PAGES = 0x10000000
# Nothing else runs this address, so a handler that reaches it has returned.
_RETURN = 0x100
_STACKED_BYTES = 104
_SUPERVISOR_CALL = 2
_ARGUMENTS = (arm.UC_ARM_REG_R0, arm.UC_ARM_REG_R1, arm.UC_ARM_REG_R2, arm.UC_ARM_REG_R3)
_WAITS = (b"\x30\xbf", b"\x20\xbf")
_THREAD_PRIORITY = 0x100
# The bits of xPSR that say which of the next instructions are conditional.
_IF_THEN_STATE = 0x0600FC00

_SET_ENABLED, _CLEAR_ENABLED, _PRIORITIES, _RESET_CONTROL = 0x100, 0x180, 0x400, 0xD0C
_RESET_REQUEST = 4


class Processor:
    """`instructions` is only rough, but for those run inside `counting`."""

    def __init__(self, call: Callable[..., int]) -> None:
        """`call` serves a supervisor call, given its number and four arguments."""
        self.instructions = 0
        self.asleep = self.wants_reset = False
        self._call = call
        self._core = core = unicorn.Uc(
            unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB | unicorn.UC_MODE_MCLASS
        )
        core.ctl_set_cpu_model(arm.UC_CPU_ARM_CORTEX_M4)
        self._ram = ctypes.create_string_buffer(_RAM_BYTES)
        for address in (_RAM, _RAM_AS_CODE):
            core.mem_map_ptr(address, _RAM_BYTES, unicorn.UC_PROT_ALL, self._ram)
        for address, size in ((0, FLASH_BYTES), (_FACTORY_AND_USER_PAGES, 0x2000)):
            core.mem_map(address, size)
            core.mem_write(address, b"\xff" * size)
        # The debug unit, and the identity of the chip.
        core.mem_map(0xE0000000, 0x2000)
        core.mem_map(0xF0000000, 0x1000)
        self.map(0xE000E000, 0x1000, self._read_control, self._write_control)
        core.hook_add(unicorn.UC_HOOK_INTR, self._on_exception)
        self._lengths: dict[tuple[int, int], int] = {}
        self._limit = 0
        self._counting = self._stale = self._stopped = False
        self._at_power_on = core.context_save()

    def map(
        self, start: int, size: int, read: Callable[[int], int], write: Callable[[int, int], None]
    ) -> None:
        """Registers. Both functions take the offset of a word; a narrower access is widened."""

        def on_read(_core: object, offset: int, size: int, _: object) -> int:
            return read(offset & ~3) >> 8 * (offset & 3) & (1 << 8 * size) - 1

        def on_write(_core: object, offset: int, size: int, value: int, _: object) -> None:
            if size < 4:
                shift = 8 * (offset & 3)
                value = read(offset & ~3) & ~((1 << 8 * size) - 1 << shift) | value << shift
            write(offset & ~3, value)

        self._core.mmio_map(start, size, on_read, None, on_write, None)

    def read(self, address: int, size: int) -> bytes:
        return bytes(self._core.mem_read(address, size))

    def write(self, address: int, data: bytes) -> None:
        self._core.mem_write(address, data)

    def reset(self) -> None:
        self._core.context_restore(self._at_power_on)
        self._control = Peripheral()
        self._enabled = 0
        self._interrupted: list[tuple[int, Any, int]] = []
        self._priority = _THREAD_PRIORITY
        self._core.reg_write(arm.UC_ARM_REG_SP, self._vector(0))
        self._pc = self._vector(1)
        self.asleep = self.wants_reset = False
        self._stale = True

    @contextmanager
    def counting(self) -> Iterator[None]:
        """Count every instruction, which makes the emulation several times slower."""
        hook = self._core.hook_add(unicorn.UC_HOOK_BLOCK, self._count)
        self._counting = self._stale = True
        try:
            yield
        finally:
            self._core.hook_del(hook)
            self._counting, self._stale = False, True

    def forget_code(self) -> None:
        """RAM is run at another address than it is written at, so unicorn misses the change."""
        self._stale = True
        self.stop()

    def stop(self) -> None:
        self._stopped = True
        self._core.emu_stop()

    def set_priority(self, line: int, priority: int) -> None:
        word, shift = _PRIORITIES + (line & ~3), 8 * (line & 3)
        self._control.write(word, self._control.read(word) & ~(0xFF << shift) | priority << shift)

    def interrupt(self, lines: Iterable[int]) -> None:
        """Enter the handler of the most urgent of these, if it may run now."""
        ranked = [(self._priority_of(line), line) for line in lines if self._enabled >> line & 1]
        if not ranked or min(ranked)[0] >= self._priority:
            return
        self.asleep = False
        core = self._core
        if core.reg_read(arm.UC_ARM_REG_PRIMASK):
            return
        self._interrupted.append((self._pc, core.context_save(), self._priority))
        self._priority, line = min(ranked)
        core.reg_write(arm.UC_ARM_REG_SP, core.reg_read(arm.UC_ARM_REG_SP) - _STACKED_BYTES & ~7)
        core.reg_write(arm.UC_ARM_REG_LR, _RETURN | 1)
        core.reg_write(arm.UC_ARM_REG_XPSR, core.reg_read(arm.UC_ARM_REG_XPSR) & ~_IF_THEN_STATE)
        self._pc = self._vector(16 + line)

    def run(self, most: int) -> None:
        """Run about so many instructions, or until it sleeps or a handler returns."""
        core = self._core
        if self._stale:
            core.ctl_flush_tb()
            self._lengths.clear()
        self._stale = self._stopped = False
        self._limit = self.instructions + most
        try:
            core.emu_start(self._pc | 1, _RETURN, count=0 if self._counting else most)
        except unicorn.UcError as error:
            after = core.reg_read(arm.UC_ARM_REG_PC)
            # Unicorn stops after a WFE too, but calls it an invalid instruction.
            if error.errno != unicorn.UC_ERR_INSN_INVALID or self.read(after - 2, 2) not in _WAITS:
                raise Fault(f"{error} at {after:#x}") from None
        self._pc = core.reg_read(arm.UC_ARM_REG_PC)
        returned = self._pc == _RETURN
        self.asleep = not returned and self.read(self._pc - 2, 2) in _WAITS
        if returned:
            self._pc, context, self._priority = self._interrupted.pop()
            core.context_restore(context)
        if not self._counting:
            # Unicorn does not tell how far it came before it stopped.
            self.instructions += most // 8 if returned or self.asleep or self._stopped else most

    def _vector(self, number: int) -> int:
        return int.from_bytes(self.read(VECTORS + 4 * number, 4), "little")

    def _priority_of(self, line: int) -> int:
        return self._control.read(_PRIORITIES + (line & ~3)) >> 8 * (line & 3) & 0xFF

    def _count(self, core: Any, address: int, size: int, _: object) -> None:
        if self.instructions >= self._limit:
            core.emu_stop()
            return
        if (length := self._lengths.get((address, size))) is None:
            length = self._lengths[address, size] = _thumb_instructions(self.read(address, size))
        self.instructions += length

    def _on_exception(self, core: Any, number: int, _: object) -> None:
        after = core.reg_read(arm.UC_ARM_REG_PC)
        if number != _SUPERVISOR_CALL:
            raise Fault(f"processor exception {number} at {after:#x}")
        arguments = [core.reg_read(register) for register in _ARGUMENTS]
        core.reg_write(arm.UC_ARM_REG_R0, self._call(self.read(after - 2, 1)[0], *arguments))

    def _read_control(self, offset: int) -> int:
        for first in (_SET_ENABLED, _CLEAR_ENABLED):
            if first <= offset < first + 8:
                return self._enabled >> 8 * (offset - first) & 0xFFFFFFFF
        return self._control.read(offset)

    def _write_control(self, offset: int, value: int) -> None:
        if _SET_ENABLED <= offset < _SET_ENABLED + 8:
            self._enabled |= value << 8 * (offset - _SET_ENABLED)
        elif _CLEAR_ENABLED <= offset < _CLEAR_ENABLED + 8:
            self._enabled &= ~(value << 8 * (offset - _CLEAR_ENABLED))
        elif offset == _RESET_CONTROL and value & _RESET_REQUEST:
            self.wants_reset = True
        else:
            self._control.write(offset, value)


def _thumb_instructions(code: bytes) -> int:
    count = at = 0
    while at < len(code):
        at += 4 if code[at + 1] >= 0xE8 else 2
        count += 1
    return count
