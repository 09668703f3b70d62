"""Serves the page and its watch to this computer alone."""

import json
import secrets
import sys
import threading
from collections import OrderedDict
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.resources import files
from pathlib import PurePath
from typing import Any

from wristrate_tools.errors import UserError
from wristrate_tools.signals.recording import Recording
from wristrate_tools.sim import upload
from wristrate_tools.sim.controls import Controls
from wristrate_tools.sim.rig import Rig

_MOST_RIGS = 16
_MOST_BLOCKS = 50
# Base64 takes four bytes for three, and the names need a little.
_LONGEST_BODY = upload.MOST_BYTES * 4 // 3 + 65_536
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_STATIC = {f"/{file.name}": file for file in (files(__package__) / "static").iterdir()}
_POLICY = "default-src 'self'; img-src data:; frame-ancestors 'none'; form-action 'none'"


class Server(ThreadingHTTPServer):
    """Each open page has a watch of its own. Port 0 takes any free port."""

    def __init__(self, port: int, recordings: dict[str, Recording], speed: float = 1) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/"
        suffix = "" if self.server_port == 80 else f":{self.server_port}"
        self.hosts = {f"127.0.0.1{suffix}", f"localhost{suffix}"}
        self._recordings = recordings
        self._speed = speed
        self._rigs: OrderedDict[str, Rig] = OrderedDict()
        self._lock = threading.Lock()
        self.actions = {"/open": self._open, "/step": self._step, "/load": self._load}

    def handle_error(self, request: Any, client_address: Any) -> None:
        # Closing a tab drops its connection, which is no fault.
        if not isinstance(sys.exception(), ConnectionError):
            super().handle_error(request, client_address)

    def _open(self, request: dict[str, Any]) -> dict[str, Any]:
        key = secrets.token_hex(8)
        with self._lock:
            self._rigs[key] = Rig(self._recordings)
            if len(self._rigs) > _MOST_RIGS:
                self._rigs.popitem(last=False)
        file = self._recordings.get("file")
        return {
            "watch": key,
            "speed": self._speed,
            "most_blocks": _MOST_BLOCKS,
            "most_bytes": upload.MOST_BYTES,
            "too_large": upload.TOO_LARGE,
            "file": file and _describe(file),
        }

    def _step(self, request: dict[str, Any]) -> dict[str, Any]:
        controls = Controls.from_json(request.get("controls"))
        blocks = request.get("blocks")
        if type(blocks) is not int or not 1 <= blocks <= _MOST_BLOCKS:
            raise UserError(f"blocks must be a whole number from 1 to {_MOST_BLOCKS}")
        with self._lock:
            return {"frames": self._rig(request).step(controls, blocks)}

    def _load(self, request: dict[str, Any]) -> dict[str, Any]:
        recording = upload.open_upload(request)
        with self._lock:
            self._rig(request).load(recording)
        return _describe(recording)

    def _rig(self, request: dict[str, Any]) -> Rig:
        key = str(request.get("watch"))
        if key not in self._rigs:
            raise UserError("this page's watch is gone; reload the page")
        self._rigs.move_to_end(key)
        return self._rigs[key]


def _describe(recording: Recording) -> dict[str, Any]:
    return {"name": recording.name, "notes": [*recording.notes, *recording.warnings]}


class _Handler(BaseHTTPRequestHandler):
    server: Server
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        if not self._admit():
            return
        path = self.path.partition("?")[0]
        file = _STATIC.get("/index.html" if path == "/" else path)
        if file:
            self._send(HTTPStatus.OK, _TYPES[PurePath(file.name).suffix], file.read_bytes())
        else:
            self._refuse(HTTPStatus.NOT_FOUND, "no such page")

    def do_POST(self) -> None:
        if not self._admit():
            return
        length = self.headers.get("Content-Length", "")
        if self.path not in self.server.actions:
            self._refuse(HTTPStatus.NOT_FOUND, "no such action")
        elif self.headers.get_content_type() != "application/json":
            # Another site's form cannot send this type, even where it names no origin.
            self._refuse(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "send application/json")
        elif not length.isdecimal():
            self._refuse(HTTPStatus.LENGTH_REQUIRED, "send a Content-Length")
        elif float(length) > _LONGEST_BODY:
            self._refuse(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, upload.TOO_LARGE)
        else:
            try:
                answer = self.server.actions[self.path](_parse(self.rfile.read(int(length))))
            except UserError as error:
                self._refuse(HTTPStatus.BAD_REQUEST, str(error))
            else:
                self._send(HTTPStatus.OK, "application/json", json.dumps(answer).encode())

    def log_message(self, format: str, *args: Any) -> None:
        """Ten requests a second would bury the address."""

    def _admit(self) -> bool:
        """Another site may point its own name at loopback, or post to it from its own page."""
        host = self.headers.get("Host", "").lower()
        if host in self.server.hosts and self.headers.get("Origin") in (None, f"http://{host}"):
            return True
        self._refuse(HTTPStatus.FORBIDDEN, f"open {self.server.url} on this computer")
        return False

    def _refuse(self, status: HTTPStatus, message: str) -> None:
        # The body may be unread, and must not be taken for the next request.
        self.close_connection = True
        self._send(status, "application/json", json.dumps({"error": message}).encode())

    def _send(self, status: HTTPStatus, kind: str, body: bytes) -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Content-Security-Policy", _POLICY)
        self.send_header("X-Content-Type-Options", "nosniff")
        self.send_header("Cache-Control", "no-store")
        if self.close_connection:
            self.send_header("Connection", "close")
        self.end_headers()
        self.wfile.write(body)


def _parse(body: bytes) -> dict[str, Any]:
    try:
        request = json.loads(body)
    except (ValueError, RecursionError):
        request = None
    if not isinstance(request, dict):
        raise UserError("send one JSON object")
    return request
