"""The USB serial link to a board, through mpremote."""

import contextlib
import errno
import io
import re
import time
from collections.abc import Iterator
from typing import Any

import serial
import serial.tools.list_ports
from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from wristrate_tools.errors import UserError

PORT_HELP = "serial port, or socket://127.0.0.1:N for an emulator (default: the only board found)"

# Raspberry Pi, Seeed and MicroPython's own.
_BOARD_VENDORS = (0x2E8A, 0x2886, 0xF055)
# Long enough for an emulator to erase flash. A board that is unplugged fails at once anyway.
_SILENCE_S = 60
_GREETING_S = 10
_RESTART_S = 3
_RESTARTED = re.compile(rb"soft reboot.*(wristrate ready|>>> )", re.DOTALL)


class _Transport(SerialTransport):  # type: ignore[misc]
    def exec_raw(self, command: str, timeout: int = _SILENCE_S, data_consumer: Any = None) -> Any:
        return super().exec_raw(command, timeout, data_consumer)


def find_port() -> str:
    """The port of the one board that is plugged in."""
    usb = [port for port in serial.tools.list_ports.comports() if port.vid is not None]
    likely = [port for port in usb if port.vid in _BOARD_VENDORS] or usb
    names = sorted(port.device for port in likely)
    if not names:
        raise UserError(
            "no board found: plug it in with a USB data cable; "
            "if it shows up as a drive, install MicroPython on it first"
        )
    if len(names) > 1:
        raise UserError(
            f"more than one board found ({', '.join(names)}): "
            "choose one with --port (PORT= for make), or unplug the others"
        )
    return names[0]


@contextlib.contextmanager
def connect(port: str | None = None) -> Iterator[SerialTransport]:
    """mpremote's transport, at a fresh raw REPL. The board's firmware restarts afterwards.

    A failure of the link, or of code run on the board, leaves the block as a UserError.
    """
    port = port or find_port()
    board = _open(port)
    finished = False
    try:
        _take_control(board, port)
        yield board
        finished = True
    except TransportExecError as error:
        cause = (error.error_output.strip().splitlines() or ["an error"])[-1]
        raise UserError(f"{port}: the board reported {cause}; {_remedy(cause)}") from None
    except (TransportError, serial.SerialException, ConnectionError):
        raise _lost(port) from None
    except OSError as error:
        # A port that is unplugged fails with a bare EIO or ENXIO.
        if error.errno in (errno.EIO, errno.ENXIO) and not error.filename:
            raise _lost(port) from None
        raise
    finally:
        with contextlib.suppress(OSError):
            # Ctrl-C, leave the raw REPL, then a soft reset, which runs main.py.
            board.serial.write(b"\r\x03\r\x02\x04")
            if finished:
                _await_restart(board, _SILENCE_S if "://" in port else _RESTART_S)
        with contextlib.suppress(OSError):
            board.serial.close()


def _open(port: str) -> SerialTransport:
    try:
        # mpremote hides why a port would not open.
        if "://" not in port:
            serial.Serial(port, 115200, exclusive=True).close()
        board = _Transport(port, timeout=_SILENCE_S)
    except (OSError, ValueError, TransportError) as error:
        raise UserError(f"{port}: {_why_closed(error)}") from None
    board.serial.write_timeout = _SILENCE_S
    return board


def _why_closed(error: Exception) -> str:
    number = getattr(error, "errno", None)
    # Windows denies access to a port that is in use.
    if number in (errno.EBUSY, errno.EAGAIN) or "Access is denied" in str(error):
        return "the port is busy; close the program that has it open, such as Thonny or mpremote"
    if number in (errno.EACCES, errno.EPERM):
        return (
            "no permission to open the port; join its group "
            "(sudo usermod -aG dialout $USER) and log in again"
        )
    return "no board found at this port; check the cable and the name, or leave out --port"


def _take_control(board: SerialTransport, port: str) -> None:
    # A second try gets past a board that was still starting, or was cut off in mid-command.
    for _ in range(2):
        # mpremote prints whatever it received in place of the prompt.
        with contextlib.suppress(TransportError), contextlib.redirect_stdout(io.StringIO()):
            board.serial.write(b"\x03")
            board.enter_raw_repl(soft_reset=True, timeout_overall=_GREETING_S)
            return
    raise UserError(
        f"{port}: no answer from MicroPython; close other programs that use the port, "
        "press the board's reset button, or install MicroPython on it"
    )


def _await_restart(board: SerialTransport, seconds: float) -> None:
    """Until main.py has started or ended, so that the next command finds the board listening."""
    deadline = time.monotonic() + seconds
    heard = b""
    while not _RESTARTED.search(heard) and (left := deadline - time.monotonic()) > 0:
        heard = heard[-1000:] + board.read_until(1, b"\n", timeout=0.05, timeout_overall=left)


def _remedy(cause: str) -> str:
    if "ENOSPC" in cause or cause.endswith(" 28"):
        return "its flash is full, so make room with wristrate pull"
    if cause.startswith("ImportError"):
        return "install the firmware with wristrate flash"
    return "reset it and try again"


def _lost(port: str) -> UserError:
    return UserError(f"{port}: the board stopped answering; check the cable and try again")
