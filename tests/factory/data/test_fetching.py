"""The order in which data are found, and downloads from a server on loopback."""

import hashlib
import io
import re
import shutil
import subprocess
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pytest

from helicoid.factory.data import downloads
from helicoid.factory.data.datasets import read_catalogue
from helicoid.factory.data.fetching import Fetcher
from helicoid.factory.steps import FactoryError, Step
from projects import Project

buffer = io.BytesIO()
np.save(buffer, np.arange(50.0))
CONTENT = buffer.getvalue()
CATALOGUE = f"""version = 1
mirror = "mirror"
[ramp]
credit = "Zoë"
url = "{{}}/ramp.npy"
sha256 = "{hashlib.sha256(CONTENT).hexdigest()}"
stand_in = "mesh --shape 50 | stand-in --kind terrain"
"""


class Handler(BaseHTTPRequestHandler):
    """Behaves as the next word in its server's script says, and well once that has run out."""

    def do_GET(self):
        self.server.requests += 1
        mood = self.server.script.pop(0) if self.server.script else "well"
        if mood == "slow":
            self.server.closing.wait(5)
            return
        body = b"<html>Please log in</html>" if mood == "page" else CONTENT
        self.send_response({"moved": 302, "forbidden": 403, "busy": 429}.get(mood, 200))
        if mood == "busy":
            self.send_header("Retry-After", self.server.wait)
        self.send_header("Location", "/elsewhere")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:99] if mood == "cut" else body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HELICOID_OFFLINE")
    monkeypatch.delenv("HELICOID_MIRROR", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(downloads, "PAUSE", 0)
    monkeypatch.setattr(downloads, "TIMEOUT", (5, 0.5))
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.script, server.requests, server.closing = [], 0, threading.Event()
    Path("data").mkdir()
    Path("mirror").mkdir()
    Path("data/datasets.toml").write_text(
        CATALOGUE.format(f"http://127.0.0.1:{server.server_port}"), "utf-8"
    )
    threading.Thread(target=server.serve_forever, args=(0.01,)).start()
    yield server
    server.closing.set()
    server.shutdown()
    server.server_close()


def find(policy="best"):
    return Fetcher(policy).complete(Step(["build/data/ramp.h5"], dataset="ramp"))


def test_cache_then_mirror_then_download(server):
    cached = Path(find().file)
    assert (cached.read_bytes(), find().variant, server.requests) == (CONTENT, "real", 1)
    cached.write_bytes(b"damaged")
    assert (Path(find().file).read_bytes(), server.requests) == (CONTENT, 2)
    cached.rename("mirror/ramp.npy")
    assert (Path(find().file).read_bytes(), server.requests) == (CONTENT, 2)


@pytest.mark.parametrize("mood", ["cut", "slow", "moved", "forbidden", "page"])
def test_a_passing_fault_is_survived(server, mood):
    server.script = [mood, mood]
    assert Path(find().file).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("mood", "cause"), [("cut", "was cut"), ("forbidden", "403"), ("moved", "without end")]
)
def test_a_lasting_fault_gives_a_stand_in_and_says_why(server, capsys, mood, cause):
    server.script = [mood] * 999
    assert find().variant == "stand-in"
    assert cause in capsys.readouterr().err
    with pytest.raises(FactoryError, match=cause):
        find("real")
    assert not [path for path in Path("data/cache").rglob("*") if path.is_file()]


def test_a_refused_connection_gives_a_stand_in(server, capsys):
    server.shutdown()
    server.server_close()
    assert find().variant == "stand-in"
    assert "cannot be reached" in capsys.readouterr().err


def test_a_wrong_checksum_is_never_a_stand_in(server):
    server.script = ["page"] * 3
    with pytest.raises(FactoryError, match="wrong SHA-256"):
        find()
    Path("mirror/ramp.npy").write_bytes(b"other")
    with pytest.raises(FactoryError, match=r"mirror.ramp\.npy has the wrong SHA-256"):
        find()


@pytest.mark.parametrize("dated", [False, True])
def test_a_busy_server_is_given_the_time_that_it_asks_for(server, monkeypatch, dated):
    pauses = []
    monkeypatch.setattr(downloads.time, "sleep", pauses.append)
    server.script, server.wait = (
        ["busy"],
        formatdate(time.time() + 60, usegmt=True) if dated else "60",
    )
    assert find().variant == "real"
    assert max(pauses) == pytest.approx(60, abs=20)


def test_a_server_that_asks_for_too_long_is_not_waited_for(server):
    server.script, server.wait = ["busy"], "86400"
    with pytest.raises(FactoryError, match="come back in 86400 s"):
        find("real")


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_file_can_be_pinned_by_its_git_hash(server):
    blob = (
        subprocess.check_output(["git", "hash-object", "--stdin"], input=CONTENT).decode().strip()
    )
    path = Path("data/datasets.toml")
    text = re.sub("sha256.*", f'git_blob = "{blob}"\nvariant = "original"', path.read_text("utf-8"))
    path.write_text(text, "utf-8")
    assert Path(find("original").file).read_bytes() == CONTENT
    path.write_text(text.replace(blob, "0" * 40), "utf-8")
    with pytest.raises(FactoryError, match="wrong git hash"):
        find("original")
    server.script = ["forbidden"] * 3
    with pytest.raises(FactoryError, match="403"):  # it was asked for, so no stand-in will do
        find("original")


@pytest.mark.parametrize("ends", [(b"\n", b"\r\n"), (b"\r\n", b"\n")])
@pytest.mark.usefixtures("server")
def test_a_pinned_table_survives_a_change_of_line_ends(ends):
    pinned, cloned = (end.join([b"0,1", b"1,2", b""]) for end in ends)
    pin = hashlib.sha256(pinned).hexdigest()
    Path("data/datasets.toml").write_text(f'version = 1\n[ramp]\nfile = "t.csv"\nsha256 = "{pin}"')
    Path("data/t.csv").write_bytes(cloned)
    assert Path(find().file).read_bytes() == pinned
    Path("data/t.csv").write_bytes(cloned.replace(b"2", b"3"))
    with pytest.raises(FactoryError, match="wrong SHA-256"):
        find()


def test_offline_asks_nobody(server, monkeypatch):
    monkeypatch.setenv("HELICOID_OFFLINE", "1")
    assert (find().variant, server.requests) == ("stand-in", 0)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.usefixtures("server")
def test_the_catalogue_as_windows_saves_it(encoding):
    path, clean = Path("data/datasets.toml"), read_catalogue()
    text = path.read_text("utf-8")
    path.write_text(text, encoding, newline="\r\n")
    assert read_catalogue() == clean
    path.write_text(text.replace(" = 1", ' = "1"').replace(" ", "\N{NO-BREAK SPACE}"), encoding)
    assert read_catalogue() == clean


@pytest.mark.usefixtures("server")
def test_a_code_page_is_read_and_the_guess_is_shown_where_it_matters(capsys):
    path, clean = Path("data/datasets.toml"), read_catalogue()
    text = path.read_text("utf-8")
    path.write_text(text, "cp1252")
    assert read_catalogue() == clean
    assert 'line 4 is not UTF-8, and was read as Windows-1252: "Zoë"' in capsys.readouterr().err
    path.write_text("# Данные\n" + text.replace("ë", "e"), "cp1251")
    assert read_catalogue()[0]["ramp"].credit == "Zoe"
    assert not capsys.readouterr().err
    path.write_bytes(text.encode() + b"# one stray byte: \xe9")
    assert read_catalogue() == clean
    path.write_text(text.replace("Zoë", "表"), "shift_jis")  # its second byte is a backslash
    with pytest.raises(FactoryError, match="save the file as UTF-8"):
        read_catalogue()


@pytest.mark.usefixtures("server")
def test_the_report_says_which_data_were_used(tmp_path):
    project = Project(tmp_path)
    project.settings["HELICOID_OFFLINE"] = "1"
    project.edit(
        """env.Flow("ramp", None, "mesh --shape 50 | calc 'x / 49'")""", 'env.Fetch("ramp")'
    )
    project.edit("equals=1", "equals=49**2")

    def state():
        entry = project.report()["bent"]
        return entry["data"], entry["verdict"], entry["claims"][0]["status"]

    assert "Generated stand-ins replace ramp" in project.scons("lock")
    assert state() == ("stand-in", "identical", "unchecked")
    assert "STAND-IN" in Path("build/one/bent.figure.json").read_text()
    Path("mirror/ramp.npy").write_bytes(CONTENT)
    project.scons()
    assert state() == ("original", "new", "holds")
    Path("data/own").mkdir()
    np.save("data/own/ramp.npy", np.ones(9))
    assert "Your own files replace ramp" in project.scons()
    assert state() == ("substitute", "new", "unchecked")
    project.scons("lock")
    assert "FAILS one/bent" in project.scons("strict=1", fails=True)
    assert "passes over data/own/ramp.npy" in project.scons("data=real")
    assert state() == ("original", "new", "holds")
