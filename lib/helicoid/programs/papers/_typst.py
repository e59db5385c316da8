"""Typst manuscripts.

Typst does not tell what it has read. So it works in an empty folder, into which each file is copied
once it asks for that file. The build sees those copies being made, and nothing else can be read.
"""

import os
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

MISSING = re.compile(r"file not found \(searched at (.*)\)", re.S)
QUOTED = re.compile(r'"([^"\\\n]{1,250}\.\w{1,8})"')
PLACE = re.compile(r"┌─ (.*):(\d+):\d+")


def typst_pdf(manuscript: Path) -> bytes:
    """The PDF. A path that starts with / is taken from the working folder."""
    try:
        import typst
    except ImportError:
        raise ValueError(
            f"{manuscript} needs Typst: pip install typst, or Helicoid with its extra [paper]"
        ) from None
    main = os.path.relpath(manuscript)
    if main.startswith(os.pardir + os.sep):
        raise ValueError(f"{manuscript} is outside the working folder")
    with tempfile.TemporaryDirectory(prefix="helicoid-") as folder:
        root = Path(folder).resolve()
        _bring(main, root)
        while True:
            # The machine's fonts would make its PDF its own; a project can keep some in fonts/.
            fonts: Any = [str(root / "fonts")]
            for font in sorted(Path("fonts").glob("*.[ot]t[fc]")):
                _bring(str(font), root)
            try:
                options: Any = {"root": root, "font_paths": fonts, "ignore_system_fonts": True}
                return bytes(typst.compile(str(root / main), timestamp=_date(), **options))
            except typst.TypstError as error:
                asked = MISSING.search(error.message)
                if not (asked and _bring(os.path.relpath(asked[1], root), root)):
                    raise ValueError(_one_line(error, root, main)) from None


def _date() -> int:
    return int(os.environ.get("SOURCE_DATE_EPOCH", "0"))


def _bring(name: str, root: Path) -> bool:
    """Copy a file of the project, with those that it seems to name, to spare Typst asking."""
    if name.startswith(os.pardir + os.sep) or (root / name).exists() or not os.path.isfile(name):
        return False
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(name, root / name)
    if name.endswith(".typ"):
        for quoted in QUOTED.findall((root / name).read_text("utf-8", "replace")):
            path = quoted[1:] if quoted[0] == "/" else os.path.join(os.path.dirname(name), quoted)
            _bring(os.path.normpath(path), root)
    return True


def _one_line(error: Any, root: Path, main: str) -> str:
    place, message = PLACE.search(error.diagnostic), error.message.replace(f"{root}{os.sep}", "")
    if not place:
        return f"{main}: {message}"
    return f"{place[1].rpartition(root.name + os.sep)[2]}, line {place[2]}: {message}"
