"""LaTeX manuscripts, through latexmk, with shell escape off."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from helicoid.tracing import looking

ERROR = re.compile(r"^(.+?\.\w+):(\d+): (.+)$", re.M)
UNPLACED = re.compile(r"^! (.+)$", re.M)
ENGINE = re.compile(r"^% *!TeX +(?:TS-)?program *= *(xelatex|lualatex)", re.M | re.I)
# latexmk's own list also has what BibTeX and its kin read.
LISTED = re.compile(r'^INPUT (.+)$|^ +"(.+?)" [-\d.]+ -?\d+ \w+ ', re.M)


def latex_pdf(manuscript: Path) -> bytes:
    """The PDF. Files are looked for beside the manuscript, and then in the working folder."""
    if not shutil.which("latexmk", path=os.environ.get("PATH")):
        raise ValueError(
            f"{manuscript} needs latexmk: install TeX Live or MiKTeX, as by "
            "`apt install latexmk texlive-latex-base`"
        )
    if re.search(r"[$`\"\\%#~]|^[-&]", manuscript.name):
        raise ValueError(f"TeX cannot take the name {manuscript.name}; use letters and digits")
    for _ in range(3):
        with tempfile.TemporaryDirectory(prefix="helicoid-") as folder:
            out = Path(folder).resolve()
            (out / "started").touch()
            done = _latexmk(manuscript, out)
            read = _files_read(manuscript, out)
            # Opening each file shows it to the build. One that was saved meanwhile needs a new run.
            for path in read:
                looking.content(path)
            started = (out / "started").stat().st_ctime_ns
            if any(os.stat(path).st_ctime_ns > started for path in read if os.path.exists(path)):
                continue
            pdf = out / f"{manuscript.stem}.pdf"
            if done.returncode or not pdf.exists():
                raise ValueError(_one_line(manuscript, out, done.stdout))
            return pdf.read_bytes()
    raise ValueError(f"a file that {manuscript} includes changed during each of three runs")


def _latexmk(manuscript: Path, out: Path) -> "subprocess.CompletedProcess[str]":
    asked = ENGINE.search(manuscript.read_text("utf-8", "replace")[:1000])
    root = os.path.relpath(os.curdir, manuscript.parent)
    settings = os.environ | {"max_print_line": "10000", "shell_escape": "f"}
    settings.setdefault("SOURCE_DATE_EPOCH", "0")
    for name in ("TEXINPUTS", "BIBINPUTS", "BSTINPUTS"):
        settings[name] = os.pathsep.join([".", root, os.environ.get(name, "")])
    # The PDF's identifier would otherwise be made from the name of the temporary folder.
    before = r"\ifdefined\pdftrailerid\pdftrailerid{}\pdfsuppressptexinfo=-1\fi"
    command = ["latexmk", "-norc", f"-{asked[1].lower()}" if asked else "-pdf", "-recorder"]
    command += ["-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"]
    command += ["-file-line-error", f"-usepretex={before}", f"-outdir={out}", manuscript.name]
    return subprocess.run(
        command,
        cwd=manuscript.parent,
        env=settings,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )


def _files_read(manuscript: Path, out: Path) -> list[str]:
    lists = [*out.glob("*.fls"), *out.glob("*.fdb_latexmk")]
    found = [LISTED.findall(each.read_text("utf-8", "surrogateescape")) for each in lists]
    names = {one or other for pairs in found for one, other in pairs}
    return [os.path.join(manuscript.parent, name) for name in sorted(names) if str(out) not in name]


def _one_line(manuscript: Path, out: Path, printed: str) -> str:
    log = out / f"{manuscript.stem}.log"
    text = log.read_text("utf-8", "replace") if log.exists() else ""
    placed, unplaced = ERROR.search(text), UNPLACED.search(text)
    if placed:
        early = unplaced and unplaced.start() < placed.start()
        cause = unplaced[1] if unplaced and early else placed[3]
        return f"{os.path.normpath(manuscript.parent / placed[1])}, line {placed[2]}: {cause}"
    if unplaced:
        return f"{manuscript}: {unplaced[1]}"
    notes = [each.read_text("utf-8", "replace") for each in out.glob("*.blg")]
    faults = re.findall(r"^(.*(?:---line \d+|couldn't open|ERROR).*)$", "\n".join(notes), re.M)
    summary = printed.partition("Collected error summary")[2].splitlines()[1:2]
    return f"{manuscript}: {[*faults, *summary, 'latexmk made no PDF'][0].strip()}"
