"""wristrate phone"""

import argparse
from pathlib import Path

from wristrate_tools.commands.serving import port_number, serve_until_ctrl_c
from wristrate_tools.errors import UserError
from wristrate_tools.phone.site_files import Server, write_site

# Never another unasked: a browser keeps each address's readings apart.
_USUAL_PORT = 8251


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("--out", type=Path, metavar="FOLDER", help="write the page there, for any HTTPS host")
    add("--port", type=port_number, help=f"0 for any free one (default: {_USUAL_PORT})")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def run(args: argparse.Namespace) -> int:
    if args.out is not None:
        write_site(args.out)
        print(f"Wrote the page to {args.out}. Put it on any HTTPS host, and open it on the phone.")
        return 0
    with _listen(_USUAL_PORT if args.port is None else args.port) as server:
        print(f"The page is at {server.url} (Ctrl-C stops it)")
        print("That is for this computer. For a phone, use --out and an HTTPS host.", flush=True)
        serve_until_ctrl_c(server, server.url, open_browser=not args.no_browser)
    return 0


def _listen(port: int) -> Server:
    try:
        return Server(port)
    except OSError as error:
        raise UserError(f"port {port}: {error.strerror}; choose another with --port") from None
