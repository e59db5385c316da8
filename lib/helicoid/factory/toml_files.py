"""Reading the versioned TOML files that a project keeps."""

import sys
import tomllib
from pathlib import Path
from typing import Any

from helicoid.factory.steps import FactoryError
from helicoid.io.table_style import find_encoding


def read_toml(path: Path, newest: int) -> dict[str, Any]:
    """The file's content without its `version`, however an editor has saved it."""
    content = path.read_bytes()
    encoding = find_encoding(content)
    text = content.decode(encoding, "replace").replace("\N{NO-BREAK SPACE}", " ")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    # A file does not say which code page it has, so the guess is shown where it could matter.
    guess = _first_guess(text) if encoding == "cp1252" else ""
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        cause = f"{path} is not valid TOML: {error}"
        raise FactoryError(f"{cause}; {guess}" if guess else cause) from None
    if guess:
        print(f"{path}, {guess}", file=sys.stderr)
    version = table.pop("version", None)
    if not str(version).isdecimal():
        raise FactoryError(f"{path} must start with the line: version = {newest}")
    if int(version) > newest:
        raise FactoryError(
            f"{path} has version {version}, and this Helicoid reads {newest}: upgrade"
        )
    return table


def _first_guess(text: str) -> str:
    """A notice of the first word that rests on the code page, outside lines of comment."""
    for number, line in enumerate(text.split("\n"), 1):
        words = [word.strip("\"',") for word in line.split() if not word.isascii()]
        if words and not line.lstrip().startswith("#"):
            return (
                f'line {number} is not UTF-8, and was read as Windows-1252: "{words[0]}". If that '
                "is wrong, save the file as UTF-8"
            )
    return ""
