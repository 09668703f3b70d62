import base64
import http.client
import json
import socket

import pytest

from wristrate_tools.cli import main
from wristrate_tools.signals.builtin import builtin_recording
from wristrate_tools.signals.synthetic import beat_times, triangle_beats
from wristrate_tools.sim import upload
from wristrate_tools.sim.screenshot import serving


@pytest.fixture(scope="module")
def server():
    with serving(speed=1) as server:
        yield server


def send(server, path, body=None, **headers):
    """GET, or POST if there is a body. Returns the status and the bytes of the answer."""
    connection = http.client.HTTPConnection("127.0.0.1", server.server_port, timeout=30)
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    if isinstance(body, dict):
        body = json.dumps(body)
    method = "GET" if body is None else "POST"
    connection.request(method, path, body, {"Content-Type": "application/json", **headers})
    response = connection.getresponse()
    answer = response.status, response.read()
    connection.close()
    return answer


def call(server, path, **request):
    return json.loads(send(server, path, request)[1])


def column_at(bpm):
    signal = triangle_beats(beat_times(bpm, 12), 12, fs=250)
    return base64.b64encode("\n".join(f"{mv:.3f}" for mv in signal).encode()).decode()


def test_it_listens_on_loopback_only(server):
    assert server.server_address[0] == "127.0.0.1"


def test_both_names_of_this_computer_are_served(server):
    for host in (f"127.0.0.1:{server.server_port}", f"localhost:{server.server_port}"):
        assert send(server, "/", Host=host)[0] == 200
        assert send(server, "/open", {}, Host=host, Origin=f"http://{host}")[0] == 200


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Host", "other.example:{port}"),
        ("Host", "localhost.other.example:{port}"),
        ("Host", "127.0.0.1"),
        ("Host", ""),
        ("Origin", "http://other.example:{port}"),
        ("Origin", "http://127.0.0.1:1"),
        ("Origin", "null"),
    ],
)
def test_other_hosts_and_origins_are_refused(server, header, value):
    headers = {header: value.format(port=server.server_port)}
    assert send(server, "/", **headers)[0] == 403
    assert send(server, "/open", {}, **headers)[0] == 403


def test_only_the_pages_own_files_are_served(server):
    assert send(server, "/main.js")[0] == 200
    assert send(server, "/../server.py")[0] == 404


def test_a_form_cannot_post(server):
    assert send(server, "/open", "{}", Content_Type="text/plain")[0] == 415


@pytest.mark.parametrize("body", ["", "[]", "{", b"\xff\xfe\x00", "[" * 5000])
def test_a_body_that_is_no_object_is_refused(server, body):
    assert send(server, "/step", body)[0] == 400


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"controls": {"bpm": 0}}, "bpm"),
        ({"controls": {"motion": float("nan")}}, "motion"),
        ({"controls": {"finger": "yes"}}, "finger"),
        ({"controls": {"source": []}}, "source"),
        ({"controls": {"source": "file"}}, "no file"),
        ({"controls": {"colour": 1}}, "colour"),
        ({"controls": None}, "controls"),
        ({"blocks": 10**9}, "blocks"),
        ({"watch": "unknown"}, "reload"),
    ],
)
def test_a_bad_step_is_refused_by_name(server, change, named):
    request = {"watch": call(server, "/open")["watch"], "blocks": 1, "controls": {}}
    assert named in call(server, "/step", **request | change)["error"]


def test_each_page_has_its_own_watch(server):
    first, second = (call(server, "/open")["watch"] for _ in range(2))
    assert call(server, "/step", watch=first, blocks=1, controls={"press": True})["frames"]
    assert not call(server, "/step", watch=second, blocks=1, controls={})["frames"]


def test_an_upload_without_a_rate_asks_for_one_by_the_files_own_name(server):
    watch = call(server, "/open")["watch"]
    error = call(server, "/load", watch=watch, files={"mine.txt": column_at(90)})["error"]
    assert error.startswith("mine.txt")
    assert "--fs" in error


def test_an_uploads_name_cannot_choose_a_folder(server, tmp_path):
    watch = call(server, "/open")["watch"]
    files = {str(tmp_path / "mine.txt"): column_at(90)}
    assert call(server, "/load", watch=watch, files=files, fs=250)["name"].endswith("_mine.txt")
    assert not list(tmp_path.iterdir())


def test_a_wfdb_header_is_read_with_its_data(server):
    codes = (200 * builtin_recording().read(0, 3600)).astype("<i2").tobytes()
    header = b"r 1 360 3600\nr.dat 16 200/mV 16 0 0 0 0 ECG\n"
    files = {"r.dat": base64.b64encode(codes).decode(), "r.hea": base64.b64encode(header).decode()}
    watch = call(server, "/open")["watch"]
    assert call(server, "/load", watch=watch, files=files)["name"] == "r.hea"


@pytest.mark.parametrize("files", [None, {}, {"a": "not base64"}, {"a": ""}, {"a": "", "b": ""}])
def test_a_bad_upload_gets_a_message(server, files):
    assert call(server, "/load", watch=call(server, "/open")["watch"], files=files)["error"]


def test_a_large_upload_is_refused_unread(server):
    status, answer = send(server, "/load", "", Content_Length=str(2 * upload.MOST_BYTES))
    assert status == 413
    assert b"wristrate sim FILE" in answer


def test_a_busy_port_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert main(["sim", "--port", str(port)]) == 1
    error = capsys.readouterr().err
    assert f"port {port}" in error
    assert "--port" in error
