"""The file system on a board's own flash chip. Only a blank chip is ever formatted unasked."""

import vfs

from wristrate.compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Protocol

    class Device(Protocol):
        """What a board's `open_flash()` gives. The last three are MicroPython's block protocol."""

        unit: bytearray

        def wake(self) -> bool: ...
        def is_protected(self) -> bool: ...
        def sleep(self) -> None: ...
        def readblocks(self, block: int, buffer: bytearray, offset: int) -> int: ...
        def writeblocks(self, block: int, buffer: bytearray, offset: int) -> int: ...
        def ioctl(self, operation: int, block: int) -> int: ...


_IOCTL_COUNT = const(4)
_IOCTL_SIZE = const(5)
# A read costs about as much to begin as so many bytes do to move.
_READ_BYTES = const(128)
# littlefs begins with these, and keeps no recording in them.
_SUPERBLOCKS = const(2)
# In the last block before the first format: one bit, so that a power cut cannot tear it.
_CLAIM = const(0xFE)


class Chip:
    """Wakes the chip, and mounts it if it can. `state` is one of these:

    ready      mounted
    protected  mounted or not, but locked against writing by other firmware
    blank      never used
    foreign    holds other data, or a file system too damaged to mount
    silent     does not answer, or is another kind of chip
    """

    def __init__(self, device: "Device", mount_point: str) -> None:
        self.device = device
        self.mounted = False
        self.state = "silent"
        self._mount_point = mount_point
        if not device.wake():
            return
        self._blocks = device.ioctl(_IOCTL_COUNT, 0)
        self.size = self._blocks * device.ioctl(_IOCTL_SIZE, 0)
        # Its stubs do not fit it.
        self._littlefs: Any = vfs.VfsLfs2
        self._options = {
            "readsize": _READ_BYTES,
            "progsize": len(device.unit),
            # The whole chip, so that littlefs seeks free blocks once, as the file is opened.
            "lookahead": self._blocks // 8,
        }
        try:
            self._mount()
        except OSError:
            self.state = "blank" if self._is_blank() else "foreign"
        if device.is_protected():
            self.state = "protected"

    def format(self) -> None:
        """Whatever the chip holds is lost."""
        self.device.writeblocks(self._blocks - 1, self._unit(_CLAIM), 0)
        self._littlefs.mkfs(self.device, **self._options)
        self._mount()

    def close(self) -> None:
        if self.mounted:
            self._unmount()
        self.device.sleep()

    def _mount(self) -> None:
        self._unmount()
        system = self._littlefs(self.device, mtime=False, **self._options)
        vfs.mount(system, self._mount_point)
        self.mounted = True
        self.state = "ready"

    def _unmount(self) -> None:
        """Also what an earlier reading left, if an error ended it."""
        self.mounted = False
        try:
            vfs.umount(self._mount_point)
        except OSError:
            pass

    def _is_blank(self) -> bool:
        """By the start of every block. The claim excuses what an interrupted format left."""
        erased, found = self._unit(0xFF), self._unit(0)
        last = self._blocks - 1
        self.device.readblocks(last, found, 0)
        claimed = found == self._unit(_CLAIM)
        for block in range(_SUPERBLOCKS, last) if claimed else range(last + 1):
            self.device.readblocks(block, found, 0)
            if found != erased:
                return False
        return True

    def _unit(self, first: int) -> bytearray:
        unit = bytearray(b"\xff" * len(self.device.unit))
        unit[0] = first
        return unit
