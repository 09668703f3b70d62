"""The emulated chip's serial port on a loopback socket, where mpremote can reach it."""

import select
import socket
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from wristrate_tools.emulator.chip import Chip

_SLICE_S = 0.002


@contextmanager
def serve(chip: Chip) -> Iterator[str]:
    """Run the chip in the background, no faster than real time. Gives the value for --port."""
    done = threading.Event()
    with socket.create_server(("127.0.0.1", 0)) as server, ThreadPoolExecutor(1) as pool:
        running = pool.submit(_relay, chip, server, done)
        try:
            yield f"socket://127.0.0.1:{server.getsockname()[1]}"
        finally:
            done.set()
            running.result()


def _relay(chip: Chip, server: socket.socket, done: threading.Event) -> None:
    client: socket.socket | None = None
    sent = resets = 0
    spare_s = 0.0
    while True:
        readable = select.select([client or server], [], [], spare_s)[0]
        # What a client said last is still delivered.
        if done.is_set() and not readable:
            break
        try:
            if readable and not client:
                client, _ = server.accept()
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                sent, resets = len(chip.output), chip.resets
            elif readable and client:
                if not (data := client.recv(4096)):
                    raise ConnectionResetError
                chip.send(data)
            began = time.monotonic()
            chip.run(_SLICE_S)
            spare_s = max(0, began + _SLICE_S - time.monotonic())
            # A USB serial port vanishes when its board is reset.
            if client and chip.resets != resets:
                raise ConnectionResetError
            if client and len(chip.output) > sent:
                client.sendall(chip.output[sent:])
                sent = len(chip.output)
        except ConnectionError:
            if client:
                client.close()
            client = None
    if client:
        client.close()
