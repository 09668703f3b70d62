"""The page's files, to serve from this computer or to write for any static host."""

import hashlib
import json
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.resources import files
from pathlib import Path, PurePath
from typing import Any

from wristrate_tools.errors import UserError

# Tells the service worker what to keep. A browser fetches the files again when it changes.
_OFFLINE_LIST = "wristrate_offline.js"
# The page may fetch nothing, not even its own JSON, so it gets the headlines' table as a script.
_HEADLINES_SCRIPT = "wristrate_headlines.js"
_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
    ".webmanifest": "application/manifest+json",
}


def site_files() -> dict[str, bytes]:
    folder = files(__package__) / "static"
    static = sorted(folder.iterdir(), key=lambda file: file.name)
    site = {file.name: file.read_bytes() for file in static if PurePath(file.name).suffix in _TYPES}
    site[_HEADLINES_SCRIPT] = b"export default " + (folder / "headlines.json").read_bytes()
    version = hashlib.sha256(b"".join(site.values())).hexdigest()[:16]
    offline = json.dumps({"version": version, "files": list(site)})
    return site | {_OFFLINE_LIST: f"self.OFFLINE = {offline};\n".encode()}


def write_site(folder: Path) -> None:
    """An earlier copy of the page is replaced, but never a file of another site."""
    site = site_files()
    if folder.exists() and not folder.is_dir():
        raise UserError(f"{folder}: it is a file; name a folder")
    taken = [name for name in site if (folder / name).exists()]
    if taken and _OFFLINE_LIST not in taken:
        raise UserError(f"{folder}: it holds another {taken[0]}; name a new or empty folder")
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in site.items():
        (folder / name).write_bytes(content)


class Server(ThreadingHTTPServer):
    """For this computer alone. Port 0 takes any free port."""

    def __init__(self, port: int) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/"
        self.site = site_files()


class _Handler(BaseHTTPRequestHandler):
    server: Server

    def do_GET(self) -> None:
        name = self.path.partition("?")[0].removeprefix("/") or "index.html"
        if name not in self.server.site:
            self.send_error(HTTPStatus.NOT_FOUND)
            return
        content = self.server.site[name]
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", _TYPES[PurePath(name).suffix])
        self.send_header("Content-Length", str(len(content)))
        self.send_header("Cache-Control", "no-cache")
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, format: str, *args: Any) -> None:
        """A line for each file would bury the address."""
