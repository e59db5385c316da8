"""Typst manuscripts.

Typst does not tell what it has read. So it works in an empty folder, into which each file is copied
once it asks for that file. The build sees those copies being made, and nothing else can be read.
"""

import json
import os
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

MISSING = re.compile(r"file not found \(searched at (.*)\)", re.S)
VERBATIM = "\\\\?\\"  # how a full path of Rust's starts on Windows
QUOTED = re.compile(r'"([^"\\\n]{1,250}\.\w{1,8})"')
PLACE = re.compile(r"┌─ (.*):(\d+):\d+")


def typst_pdf(manuscript: Path) -> tuple[bytes, list[str]]:
    """The PDF, and Typst's warnings. A path that starts with / is taken from the working folder."""
    with tempfile.TemporaryDirectory(prefix="helicoid-") as folder:
        return _compile(manuscript, Path(folder).resolve(), guesses=True)


def typst_bundle(manuscript: Path) -> tuple[dict[str, bytes], list[str]]:
    """The files that Typst asked for, with the manuscript at the top, and what they lack."""
    with tempfile.TemporaryDirectory(prefix="helicoid-") as folder:
        root = Path(folder).resolve()
        warnings = _compile(manuscript, root, guesses=False)[1]
        paths = filter(Path.is_file, root.rglob("*"))
        files = {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}
    main = json.dumps(Path(os.path.relpath(manuscript)).as_posix(), ensure_ascii=False)
    if (
        "/" in main
        and files.setdefault(manuscript.name, top := f"#include {main}\n".encode()) != top
    ):
        raise ValueError(f"{manuscript} uses another file of its name at the project's root")
    texts = b"".join(content for name, content in files.items() if name.endswith(".typ"))
    local = sorted({name.decode() for name in re.findall(rb'"(@local/[\w:.-]+)"', texts)})
    return files, warnings + [f"the package {name} is not in the bundle" for name in local]


def _compile(manuscript: Path, root: Path, *, guesses: bool) -> tuple[bytes, list[str]]:
    try:
        import typst
    except ImportError:
        raise ValueError(
            f"{manuscript} needs Typst: pip install typst, or Helicoid with its extra [paper]"
        ) from None
    main = os.path.relpath(manuscript)
    if main.startswith(os.pardir + os.sep):
        raise ValueError(f"{manuscript} is outside the working folder")
    _bring(main, root, guesses)
    # The machine's fonts would make its PDF its own; a project can keep some in fonts/.
    folders = list(dict.fromkeys([Path("fonts"), Path(main).with_name("fonts")]))
    for font in sorted(file for each in folders for file in each.rglob("*.[oOtT][tT][fFcC]")):
        _bring(str(font), root, guesses)
    options: Any = {"root": root, "ignore_system_fonts": True, "timestamp": _date()}
    options["font_paths"] = [str(root / each) for each in folders]
    while True:
        try:
            pdf, warnings = typst.compile_with_warnings(str(root / main), **options)
            return bytes(pdf), list(dict.fromkeys(each.message for each in warnings))
        except typst.TypstError as error:
            asked = MISSING.search(error.message)
            name = asked and os.path.relpath(asked[1].removeprefix(VERBATIM), root)
            if not (name and _bring(name, root, guesses)):
                raise ValueError(_one_line(error, root, main)) from None


def _date() -> int:
    return int(os.environ.get("SOURCE_DATE_EPOCH", "0"))


def _bring(name: str, root: Path, guesses: bool) -> bool:
    """Copy a file of the project, and with `guesses` those that it seems to name, to save time."""
    if name.startswith(os.pardir + os.sep) or (root / name).exists() or not os.path.isfile(name):
        return False
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(name, root / name)
    if guesses and name.endswith(".typ"):
        for quoted in QUOTED.findall((root / name).read_text("utf-8", "replace")):
            path = quoted[1:] if quoted[0] == "/" else os.path.join(os.path.dirname(name), quoted)
            _bring(os.path.normpath(path), root, guesses)
    return True


def _one_line(error: Any, root: Path, main: str) -> str:
    place, message = PLACE.search(error.diagnostic), error.message.replace(f"{root}{os.sep}", "")
    message = message.replace(VERBATIM, "")
    if not place:
        return f"{main}: {message}"
    return f"{place[1].rpartition(root.name + os.sep)[2]}, line {place[2]}: {message}"
