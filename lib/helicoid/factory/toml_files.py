"""Reading the versioned TOML files that a project keeps."""

import tomllib
from pathlib import Path
from typing import Any

from helicoid.factory.steps import FactoryError
from helicoid.io.table_style import find_encoding


def read_toml(path: Path, newest: int) -> dict[str, Any]:
    """The file's content without its `version`, however an editor has saved it."""
    content = path.read_bytes()
    encoding = find_encoding(content).replace("cp1252", "utf-8")  # a code page would be a guess
    try:
        text = content.decode(encoding).replace("\N{NO-BREAK SPACE}", " ")
        table = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a"))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise FactoryError(f"{path}, line {line}: this is not UTF-8; save it as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise FactoryError(f"{path} is not valid TOML: {error}") from None
    version = table.pop("version", None)
    if not str(version).isdecimal():
        raise FactoryError(f"{path} must start with the line: version = {newest}")
    if int(version) > newest:
        raise FactoryError(
            f"{path} has version {version}, and this Helicoid reads {newest}: upgrade"
        )
    return table
