"""Reading the versioned TOML files that a project keeps."""

import re
import sys
import tomllib
from pathlib import Path
from typing import Any

from helicoid.factory.steps import FactoryError
from helicoid.io.tables.style import find_encoding

ESCAPE, STRAY = "surrogateescape", re.compile("[\udc80-\udcff]+")  # keeps bad bytes; finds them


def read_toml(path: Path, newest: int) -> dict[str, Any]:
    """The file's content, however an editor has saved it."""
    content = path.read_bytes()
    encoding = find_encoding(content).replace("cp1252", "utf-8")
    text = content.decode(encoding, ESCAPE if "utf-8" in encoding else "replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    guess = "" if text.isascii() else _first_guess(text)
    text = _as_western(text).replace("\N{NO-BREAK SPACE}", " ")
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        cause = f"{path} is not valid TOML: {error}"
        raise FactoryError(f"{cause}; {guess}" if guess else cause) from None
    if guess:
        print(f"{path}, {guess}", file=sys.stderr)
    version = table.get("version", "")
    if not str(version).isdecimal():
        raise FactoryError(f"{path} must start with the line: version = {newest}")
    if int(version) > newest:
        raise FactoryError(
            f"{path} has version {version}, and this Helicoid reads {newest}: upgrade"
        )
    return table


def _as_western(text: str) -> str:
    """Read the bytes that were not UTF-8 as Windows-1252. A file does not name its code page."""
    return STRAY.sub(lambda run: run[0].encode(errors=ESCAPE).decode("cp1252", "replace"), text)


def _first_guess(text: str) -> str:
    """A notice of the first word that rests on that guess, outside lines of comment."""
    for number, line in enumerate(text.split("\n"), 1):
        words = [_as_western(word).strip("\"',") for word in line.split() if STRAY.search(word)]
        if words and not line.lstrip().startswith("#"):
            return (
                f'line {number} is not UTF-8, and was read as Windows-1252: "{words[0]}". If that '
                "is wrong, save the file as UTF-8"
            )
    return ""
