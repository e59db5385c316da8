"""Data sets that are not arrays, and downloads that keep their checksums."""

import gzip
import hashlib
import http.server
import io
import tarfile
import threading
import types

import pooch.downloaders
import pytest

from helicoid.factory.data.datasets import Dataset
from helicoid.factory.data.downloads import Downloader
from helicoid.zips import write_zip
from projects import HEAD, Project, needs_sh

TABLE = b"0,1\n1,2\n"
PACKED = gzip.compress(TABLE, mtime=0)


@pytest.fixture
def address(monkeypatch):
    """A server that sends one gzipped table, and calls that its encoding."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Encoding", "gzip")
            self.end_headers()
            self.wfile.write(PACKED)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.parametrize("pinned", [PACKED, TABLE], ids=["as sent", "gzipped in transit"])
@pytest.mark.parametrize("by_doi", [False, True])
def test_a_download_is_kept_as_it_was_pinned(tmp_path, monkeypatch, address, pinned, by_doi):
    repository = types.SimpleNamespace(download_url=lambda name: f"{address}/{name}")
    monkeypatch.setattr(pooch.downloaders, "doi_to_repository", {"10.1/a.b": repository}.get)
    url = "doi:10.1/a.b/t.csv.gz" if by_doi else f"{address}/t.csv.gz"
    dataset = Dataset("t", url=url, sha256=hashlib.sha256(pinned).hexdigest())
    Downloader().download(dataset, tmp_path / dataset.file_name)
    assert (tmp_path / "t.csv.gz").read_bytes() == pinned


@needs_sh
def test_fetch_gives_a_raw_file_or_an_unpacked_folder(tmp_path):
    chapter = """
env.Run("text", env.Fetch("raw"), "gunzip < $SOURCE > $TARGET")
env.Number("n", Measure("max(a)", env.Flow("y", env.Fetch("many"), "read $SOURCE/day/1.csv")))
"""
    project = Project(tmp_path, HEAD + chapter)
    project.write(
        "data/datasets.toml",
        'version = 3\n[raw]\nfile = "t.csv.gz"\nkind = "file"\n'
        '[many]\nfile = "all.zip"\nkind = "folder"',
    )
    (tmp_path / "data/t.csv.gz").write_bytes(PACKED)
    for table, largest in ((TABLE, "2"), (TABLE + b"2,7\n", "7")):
        write_zip(tmp_path / "data/all.zip", {"day/1.csv": table, "day/2.csv": b""})
        project.scons()
        assert f'"n": "{largest}"' in project.read("figs/numbers.json")
    assert project.read("build/one/text") == TABLE.decode()
    assert (tmp_path / "build/data/raw.csv.gz").read_bytes() == PACKED
    assert not project.ran()


def test_a_member_that_would_land_outside_the_folder_is_refused(helicoid, tmp_path):
    with tarfile.open(tmp_path / "bad.tar", "w") as tar:
        tar.addfile(tarfile.TarInfo("../escaped"), io.BytesIO())
    assert "cannot be unpacked" in helicoid("unpack bad.tar -o folder", fails=True)
