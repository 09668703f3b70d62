"""wristrate phone"""

import re
import socket
import subprocess
import sys
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest

from wristrate_tools.cli import main
from wristrate_tools.phone.site_files import site_files

COMMAND = "from wristrate_tools.cli import main; raise SystemExit(main())"


def written(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_it_serves_what_it_writes_and_nothing_else(tmp_path):
    assert main(["phone", "--out", str(tmp_path / "new" / "site")]) == 0
    site = written(tmp_path / "new" / "site")
    fetch = build_opener(ProxyHandler({})).open
    command = [sys.executable, "-c", COMMAND, "phone", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline()).group()
            assert {name: fetch(url + name).read() for name in site} == site
            assert fetch(url + "?from=home").read() == site["index.html"]
            with pytest.raises(HTTPError, match="404"):
                fetch(url + "../_site.py")
        finally:
            process.terminate()


def test_the_page_names_no_other_host_and_no_root_path():
    for name, content in site_files().items():
        text = content.decode().replace("http://www.w3.org/2000/svg", "")
        assert not re.search(r"""\w://|(src=|href=|from )["']/""", text), name


def test_an_earlier_copy_is_replaced_and_other_files_stay(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert main(["phone", "--out", str(tmp_path)]) == 0
    (tmp_path / "main.js").write_text("older")
    assert main(["phone", "--out", str(tmp_path)]) == 0
    assert written(tmp_path) == site_files() | {"notes.txt": b"mine"}


@pytest.mark.parametrize(
    ("target", "expected"), [("", "holds another index.html"), ("index.html", "it is a file")]
)
def test_another_site_is_not_overwritten(tmp_path, capsys, target, expected):
    (tmp_path / "index.html").write_text("mine")
    assert main(["phone", "--out", str(tmp_path / target)]) == 1
    assert expected in capsys.readouterr().err
    assert written(tmp_path) == {"index.html": b"mine"}


def test_a_port_in_use_has_a_remedy(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["phone", "--port", str(taken.getsockname()[1])]) == 1
    assert "choose another with --port" in capsys.readouterr().err
