"""A LaTeX manuscript with exactly what it uses, laid out so that LaTeX alone sets it."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

from helicoid.programs.papers._latex import EMPTY_BOX, UNDEFINED, UNPLACED, Latex

# What other programs make for LaTeX. It makes the rest of its own files again.
MADE = (".bbl", ".ind", ".nls", ".gls", ".acr", ".sls", ".pdf", ".aux")
SOURCES = (".tex", ".sty", ".cls")
SEARCHED = ("TEXINPUTS", "BIBINPUTS", "BSTINPUTS")
UPWARD = re.compile(rb"(?<=[{,\s])(?:\./)?(?:\.\./)+(?=([^/{},\s]*))")


def latex_bundle(latex: Latex) -> dict[str, bytes]:
    """The files by their names in the zip, whose top is the manuscript's folder."""
    files: dict[str, bytes] = {}
    lowered, own = set(), _own_folders()
    for read in [*latex.files_read(), *([os.path.abspath(latex.rc)] if latex.rc else [])]:
        path = Path(os.path.normpath(os.path.abspath(latex.manuscript.parent / read)))
        name = _name_of(read, path, latex, own)
        if not (name and path.is_file()):
            continue
        if name.startswith("../"):
            name = re.sub(r"^(\.\./)+", "", name)
            lowered |= {name.partition("/")[0], name.partition("/")[0].partition(".")[0]}
        content = path.read_bytes()
        if files.setdefault(name, content) != content:
            raise ValueError(f"two files that {latex.manuscript} uses would both be {name}")

    def lower(found: re.Match[bytes]) -> bytes:
        return b"" if lowered and os.fsdecode(found[1]) in ("", *lowered) else found[0]

    files |= {name: UPWARD.sub(lower, files[name]) for name in files if name.endswith(SOURCES)}
    _try_alone(files, latex)
    return files


def _own_folders() -> list[Path]:
    """The project, and the user's other folders that LaTeX searches, the innermost first."""
    entries = [e for name in SEARCHED for e in os.environ.get(name, "").split(os.pathsep) if e]
    return [Path.cwd(), *(Path(each).absolute() for each in entries)]


def _name_of(read: str, path: Path, latex: Latex, own: list[Path]) -> str:
    """Nothing for a file of the TeX distribution, or one that LaTeX makes for itself."""
    if path.is_relative_to(latex.scratch):
        written = (latex.pdf.with_suffix(".fls")).read_text("utf-8", "replace")
        is_made = path.suffix in MADE and f"OUTPUT {path}\n" not in written and path != latex.pdf
        return Path(os.path.relpath(path, latex.out)).as_posix() if is_made else ""
    if not os.path.isabs(read) or path.is_relative_to(own[0]):
        return Path(os.path.relpath(path, latex.manuscript.parent)).as_posix()
    if folder := next((each for each in own if path.is_relative_to(each)), None):
        return path.relative_to(folder).as_posix()
    home = os.environ.get("TEXMFHOME", "")
    trees = [Path.home() / "texmf", Path.home() / "Library/texmf", *([Path(home)] if home else [])]
    return path.name if any(map(path.is_relative_to, trees)) else ""


def _try_alone(files: dict[str, bytes], latex: Latex) -> None:
    """Set the bundle as arXiv would: with no BibTeX, no shell, and none of the user's folders."""
    engine = re.match(r"This is (Xe|Lua)", latex.log)
    program = f"{engine[1].lower() if engine else 'pdf'}latex"
    command = [program, "-interaction=nonstopmode", "-halt-on-error", latex.manuscript.name]
    with tempfile.TemporaryDirectory(prefix="helicoid-") as folder:
        for name, content in files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)
        settings = {key: text for key, text in os.environ.items() if key not in SEARCHED}
        settings |= {"TEXMFHOME": f"{folder}/.none", "max_print_line": "10000"}
        for _ in range(3):
            done = subprocess.run(
                command, cwd=folder, env=settings, stdin=subprocess.DEVNULL, capture_output=True
            )
            said = done.stdout.decode(errors="replace")
            lost = set(UNDEFINED.findall(said)) - set(UNDEFINED.findall(latex.log))
            if done.returncode or not lost:
                break
    fault = UNPLACED.search(said) or EMPTY_BOX.search(said)
    if done.returncode or fault or lost:
        cause = fault[0].lstrip("! ") if fault else f"{min(lost, default=('', 'it'))[1]} is lost"
        raise ValueError(f"{latex.manuscript} cannot be set from its bundle alone: {cause}")
