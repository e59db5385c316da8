"""Downloads, checked against their pinned hashes."""

import contextlib
import gzip
import shutil
import sys
import time
import zlib
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from helicoid.atomic import replacing
from helicoid.factory.data.datasets import Dataset
from helicoid.factory.steps import FactoryError

ATTEMPTS = 3
PAUSE = 0.3  # seconds before the second attempt; it doubles after that
LONGEST_WAIT = 120  # seconds that a server may ask us to wait
TIMEOUT = (3.0, 30.0)  # seconds to connect, and to wait for more bytes


class Unavailable(Exception):
    """The data cannot be had now, so a stand-in may take their place."""


class Downloader:
    """Downloads through Pooch, and remembers the hosts that cannot be reached."""

    def __init__(self) -> None:
        self.unreachable: set[str] = set()

    def download(self, dataset: Dataset, target: Path) -> None:
        """Fetch a file, or raise `Unavailable`. Content that stays wrong is an error instead."""
        url, host, pause = dataset.url, urlsplit(dataset.url).netloc or "doi.org", 0.0
        if host in self.unreachable:
            raise Unavailable(f"{host} cannot be reached")
        import requests  # slow to import, and seldom needed

        print(f"Downloading {url}", file=sys.stderr)
        for attempt in range(ATTEMPTS):
            if pause > LONGEST_WAIT:
                raise Unavailable(f"{host} asks us to come back in {pause:.0f} s")
            if pause > 5:
                print(f"{host} asks us to wait {pause:.0f} s", file=sys.stderr)
            time.sleep(pause)
            try:
                with replacing(target) as partial:
                    _fetch(url, partial)
                    if not (dataset.matches(partial) or _unzips_to(dataset, partial)):
                        raise ValueError("the wrong content")
                return
            except LookupError as error:
                raise FactoryError(f"{url}: {error}") from None
            except (requests.RequestException, ValueError) as error:
                fault = error
                pause = max(PAUSE * 2**attempt, _retry_after(getattr(error, "response", None)))
            except OSError as error:
                raise FactoryError(f"cannot save {target}: {error.strerror}") from None
        if isinstance(fault, requests.HTTPError) and fault.response is not None:
            raise Unavailable(f"{url} answers {fault.response.status_code} {fault.response.reason}")
        if isinstance(fault, requests.ConnectionError) and "Read timed out" not in str(fault):
            self.unreachable.add(host)
            raise Unavailable(f"{host} cannot be reached")
        if isinstance(fault, requests.TooManyRedirects):
            raise Unavailable(f"{url} redirects without end")
        if isinstance(fault, requests.RequestException):
            raise Unavailable(f"the download of {url} stalled or was cut {ATTEMPTS} times")
        raise FactoryError(
            f"{url} gave the wrong {dataset.pin} {ATTEMPTS} times: the file has changed, or an "
            "error page came in its place"
        )


def _fetch(url: str, target: Path) -> None:
    """Keep the bytes as they are sent: some servers call a .gz file gzip in transit."""
    import pooch.downloaders

    def as_sent(response: Any, **options: Any) -> None:
        response.raw.headers.discard("Content-Encoding")

    if url.lower().startswith("doi:"):
        doi, _, name = url[4:].rpartition("/")
        try:
            url = pooch.downloaders.doi_to_repository(doi).download_url(name)
        except ValueError as error:  # no such DOI, repository or file
            raise LookupError(" ".join(str(error).split())) from None
    options = {"headers": {"Accept-Encoding": "identity"}, "hooks": {"response": as_sent}}
    pooch.HTTPDownloader(timeout=TIMEOUT, **options)(url, str(target), None)


def _unzips_to(dataset: Dataset, file: Path) -> bool:
    """Whether a file was gzipped in transit after all. It is then left as it was pinned."""
    with (
        contextlib.suppress(gzip.BadGzipFile, EOFError, zlib.error),
        replacing(file) as plain,
        gzip.open(file) as packed,
        plain.open("wb") as unpacked,
    ):
        shutil.copyfileobj(packed, unpacked)
    return dataset.matches(file)


def _retry_after(response: Any) -> float:
    """The seconds that an answer asks us to wait. RFC 9110 allows a count or a date."""
    from email.utils import parsedate_to_datetime

    asked = "" if response is None else response.headers.get("Retry-After", "").strip()
    try:
        if asked.isdecimal():
            return float(asked)
        when = parsedate_to_datetime(asked)
        return (when.replace(tzinfo=when.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
    except ValueError:
        return 0.0
