import hashlib
import runpy
import socket
import struct
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from station_files import write_inmet_zip

from heliosynth import InputError
from heliosynth._bundle import bundled
from heliosynth.readers import InmetSettings, warn_of_partial_archives
from heliosynth.readers._online import download

# What comes before a reply slows to a byte at a time.
DRIPS = {"slow header": b"HTTP/1.0 200 OK\r\nNote: ", "slow body": b"HTTP/1.0 200 OK\r\n\r\nPK"}


class Handler(BaseHTTPRequestHandler):
    """Answer each request as the next word of the server's script says."""

    def do_GET(self):
        server = self.server
        server.asked.append(self.path)
        answer = server.script[min(len(server.asked), len(server.script)) - 1]
        if answer == "reset":
            self.connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self.connection.close()
        elif answer == "silence":
            server.finished.wait(10)
        elif answer == "loop":
            self.send_response(302)
            self.send_header("Location", self.path)
            self.end_headers()
        elif answer in DRIPS:
            self.wfile.write(DRIPS[answer])
            while not server.finished.wait(0.01):
                self.wfile.write(b"x")
        elif answer.isdecimal():
            self.send_error(int(answer))
        else:
            bodies = {"html": b"<html>Busy</html>", "zip": server.archive}
            body = bodies.get(answer, server.archive[:-100])
            self.send_response(200)
            stated = {"short": len(server.archive), "huge": 2**40}.get(answer, len(body))
            self.send_header("Content-Length", str(stated))
            self.end_headers()
            self.wfile.write(body * (400 if answer == "huge" else 1))

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "_FIRST_PAUSE_S", 0)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.archive = write_inmet_zip(tmp_path / "served", 2020, days=2).read_bytes()
        server.asked, server.finished = [], threading.Event()
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.finished.set()
        server.shutdown()


def fetch(server, folder, timeout_s=20):
    """Run the workflow's script as Snakemake would."""
    url = f"http://127.0.0.1:{server.server_port}/{{year}}.zip"
    settings = InmetSettings(url=url, retries=2, timeout_s=timeout_s)
    snakemake = SimpleNamespace(
        wildcards=SimpleNamespace(year="2020"),
        output=SimpleNamespace(archive=str(folder / "inmet" / "2020.zip")),
        log=[str(folder / "log")],
        params=SimpleNamespace(settings={"inmet": settings.model_dump()}),
    )
    runpy.run_path(str(bundled("workflow/scripts/fetch_inmet.py")), {"snakemake": snakemake})


@pytest.mark.parametrize("script", [["zip"], ["reset", "503", "zip"], ["short", "html", "zip"]])
def test_archive_arrives_whole_with_its_checksum(server, tmp_path, script):
    server.script = script
    fetch(server, tmp_path)
    checksum = hashlib.sha256(server.archive).hexdigest()
    assert server.asked == ["/2020.zip"] * len(script)
    assert (tmp_path / "inmet/2020.zip").read_bytes() == server.archive
    assert (tmp_path / "inmet/2020.zip.sha256").read_text() == f"{checksum}  2020.zip\n"


@pytest.mark.parametrize(
    ("answer", "reason", "tries"),
    [
        ("404", "answered 404", 1),
        ("huge", "over 1,024 MiB", 1),
        ("loop", "redirects the request in a loop", None),
        ("500", "answered 500", 3),
        ("reset", "dropped the connection", 3),
        ("short", "broke before the file was whole", 3),
        ("cut", "damaged or cut short", 3),
        ("html", "not a zip but a web page", 3),
        ("silence", "did not answer", None),
    ],
)
def test_failure_leaves_no_file_and_says_what_to_do(server, tmp_path, answer, reason, tries):
    server.script = [answer]
    with pytest.raises(SystemExit, match=rf"{reason}.*Fetch http.* by hand.*inmet/2020\.zip"):
        fetch(server, tmp_path, 0.05 if answer == "silence" else 20)
    assert tries in (None, len(server.asked))
    assert not list((tmp_path / "inmet").iterdir())
    assert reason in (tmp_path / "log").read_text()


def test_offline_names_the_file_to_fetch_by_hand(server, tmp_path):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        closed = SimpleNamespace(server_port=not_listening.getsockname()[1])
        with pytest.raises(SystemExit, match=r"cannot be reached.*2020\.zip by hand"):
            fetch(closed, tmp_path)


@pytest.mark.parametrize("answer", DRIPS)
def test_a_reply_that_never_ends_meets_its_deadline(server, tmp_path, answer):
    server.script = [answer]
    with pytest.raises(SystemExit, match="too slowly, and missed its deadline of 2 s"):
        fetch(server, tmp_path, 0.2)
    assert not list((tmp_path / "inmet").iterdir())


def test_an_archive_of_another_year_is_refused(server, tmp_path):
    other = write_inmet_zip(tmp_path / "other", 2019, days=2)
    server.script, server.archive = ["zip"], other.read_bytes()
    with pytest.raises(SystemExit, match="of 2020: the server sent an archive of 2019"):
        fetch(server, tmp_path)
    with pytest.raises(InputError, match="named for 2020, but holds INMET's files of 2019"):
        warn_of_partial_archives([other.rename(tmp_path / "2020.zip")], [2020])
