"""Downloads, checked against their SHA-256."""

import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

from helicoid.factory.steps import FactoryError

ATTEMPTS = 3
PAUSE = 0.3  # seconds before the second attempt; it doubles after that
TIMEOUT = (3.0, 30.0)  # seconds to connect, and to wait for more bytes


class Unavailable(Exception):
    """The data cannot be had now, so a stand-in may take their place."""


class Downloader:
    """Downloads through Pooch, and remembers the hosts that cannot be reached."""

    def __init__(self) -> None:
        self.unreachable: set[str] = set()

    def download(self, url: str, sha256: str, target: Path) -> None:
        """Fetch a file, or raise `Unavailable`. Content that stays wrong is an error instead."""
        host = urlsplit(url).netloc
        if host in self.unreachable:
            raise Unavailable(f"{host} cannot be reached")
        import pooch  # slow to import, and seldom needed
        import requests

        pooch.get_logger().setLevel("ERROR")
        print(f"Downloading {url}", file=sys.stderr)
        for attempt in range(ATTEMPTS):
            time.sleep(PAUSE * 2**attempt / 2 if attempt else 0)
            try:
                downloader = pooch.HTTPDownloader(timeout=TIMEOUT)
                pooch.retrieve(
                    url, f"sha256:{sha256}", target.name, target.parent, None, downloader
                )
                return
            except (requests.RequestException, ValueError) as error:
                fault = error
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
            f"{url} gave the wrong SHA-256 {ATTEMPTS} times: the file has changed, or an error "
            "page came in its place"
        )
