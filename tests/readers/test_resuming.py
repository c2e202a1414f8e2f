"""Downloads that break, from a server on loopback that heeds, ignores or mistakes ranges."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from station_files import write_inmet_zip

from heliosynth import __version__
from heliosynth.readers import InmetSettings, download_inmet_year
from heliosynth.readers._online import download

PIECE = 1024
DATE = "Mon, 04 Jan 2021 10:00:00 GMT"
FIRST = {"headers": {"ETag": '"1"'}, "breaks_after": 2 * PIECE}
SAME = {"headers": {"ETag": '"1"'}}


class Handler(BaseHTTPRequestHandler):
    """Serve as RFC 9110 says, but for what the next entry of the server's script changes."""

    def do_GET(self):
        step = self.server.script[len(self.server.asked)]
        self.server.asked.append(self.headers)
        if "status" in step:
            return self.send_error(step["status"])
        file, headers = self.server.files[step.get("file", "old")], dict(step.get("headers", {}))
        unchanged = self.headers["If-Range"] in headers.values()
        ranged = self.headers["Range"] and step.get("sends_a_part", unchanged)
        body = file
        if ranged:
            first = int(self.headers["Range"][len("bytes=") : -1]) + step.get("shift", 0)
            body = file[first:][: step.get("most")]
            headers["Content-Range"] = f"bytes {first}-{first + len(body) - 1}/{len(file)}"
        self.send_response(206 if ranged else 200)
        for name, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(name, value)
        self.end_headers()
        return self.wfile.write(body[: step.get("breaks_after")])

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "_FIRST_PAUSE_S", 0)
    monkeypatch.setattr(download, "_PIECE_BYTES", PIECE)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked = []
        server.files = {
            name: write_inmet_zip(tmp_path, 2020, days=days, seed=days).read_bytes()
            for name, days in {"old": 30, "new": 40}.items()
        }
        old = server.files["old"]
        server.files["damaged"] = old[:500] + bytes(100) + old[600:]
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def first_bytes_asked(server, folder, script):
    """Download, see that the last file served is there, and return where each request began."""
    server.script = script
    url = f"http://127.0.0.1:{server.server_port}/{{year}}.zip"
    scratch = folder / "scratch"
    scratch.write_bytes(b"left by another run")
    checksum = download_inmet_year(2020, scratch, folder / "2020.zip", InmetSettings(url=url))
    served = server.files[script[-1].get("file", "old")]
    assert scratch.read_bytes() == served
    assert checksum == hashlib.sha256(served).hexdigest()
    return [int(asked.get("Range", "bytes=0-")[len("bytes=") : -1]) for asked in server.asked]


@pytest.mark.parametrize(
    ("headers", "version"),
    [({"ETag": '"1"', "Last-Modified": DATE}, '"1"'), ({"Last-Modified": DATE}, DATE)],
)
def test_each_retry_asks_for_the_rest_of_the_same_file(server, tmp_path, headers, version):
    breaking = FIRST | {"headers": headers}
    script = [breaking, {"status": 503}, breaking, {"headers": headers}]
    assert first_bytes_asked(server, tmp_path, script) == [0, 2048, 2048, 4096]
    assert [asked["If-Range"] for asked in server.asked] == [None, version, version, version]
    agents = {asked["User-Agent"] for asked in server.asked}
    assert agents == {f"Mozilla/5.0 (compatible; heliosynth/{__version__})"}


NEW = {"file": "new", "headers": {"ETag": '"2"'}}
SCRIPTS = {
    "ranges ignored": ([FIRST, SAME | {"sends_a_part": False}], [0, 2048]),
    "file changed": ([FIRST, NEW], [0, 2048]),
    "new file breaks too": ([FIRST, NEW | {"breaks_after": PIECE}, NEW], [0, 2048, 1024]),
    "If-Range ignored": ([FIRST, NEW | {"sends_a_part": True}, NEW], [0, 2048, 0]),
    "same tag, other size": ([FIRST, *[SAME | {"file": "new"}] * 2], [0, 2048, 0]),
    "same tag, other bytes": ([FIRST | {"file": "damaged"}, SAME, SAME], [0, 2048, 0]),
    "range not satisfiable": ([FIRST, {"status": 416}, SAME], [0, 2048, 0]),
    "range not allowed": ([FIRST, {"status": 403}, SAME], [0, 2048, 0]),
    "part starts early": ([FIRST, SAME | {"shift": -100}], [0, 2048]),
    "part starts late": ([FIRST, SAME | {"shift": 100}, SAME], [0, 2048, 0]),
    "part ends early": ([FIRST, SAME | {"most": 100}, SAME], [0, 2048, 2148]),
    "no version": ([FIRST | {"headers": {}}, {}], [0, 0]),
    "weak tag": ([FIRST | {"headers": {"ETag": 'W/"1"'}}, {}], [0, 0]),
}


@pytest.mark.parametrize("name", SCRIPTS)
def test_the_file_is_never_pieced_together_wrongly(server, tmp_path, name):
    script, first_bytes = SCRIPTS[name]
    assert first_bytes_asked(server, tmp_path, script) == first_bytes
