"""Reading the versioned TOML files that a project keeps."""

import codecs
import tomllib
from pathlib import Path
from typing import Any

from helicoid.factory.steps import FactoryError

MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32"}
MARKS |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


def read_toml(path: Path, newest: int) -> dict[str, Any]:
    """The file's content without its `version`, however an editor has saved it."""
    content = path.read_bytes()
    encoding = next((name for mark, name in MARKS.items() if content.startswith(mark)), "utf-8-sig")
    try:
        text = content.decode(encoding)
        table = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a"))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise FactoryError(f"{path}, line {line}: this is not UTF-8; save it as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise FactoryError(f"{path} is not valid TOML: {error}") from None
    version = table.pop("version", None)
    if type(version) is not int:
        raise FactoryError(f"{path} must start with the line: version = {newest}")
    if version > newest:
        raise FactoryError(
            f"{path} has version {version}, and this Helicoid reads {newest}: upgrade"
        )
    return table
