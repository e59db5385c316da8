"""LaTeX manuscripts, through latexmk, whose own files go to a temporary folder."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from helicoid.tracing import looking

ERROR = re.compile(r"^(.+?\.\w+):(\d+): (.+)$", re.M)
UNPLACED = re.compile(r"^! (.+)$", re.M)
ENGINE = re.compile(r"^% *!TeX +(?:TS-)?program *= *(pdflatex|xelatex|lualatex)", re.M | re.I)
# latexmk's own list also has what BibTeX and its kin read.
LISTED = re.compile(r'^INPUT (.+)$|^ +"(.+?)" [-\d.]+ -?\d+ \w+ ', re.M)
UNWRITTEN = re.compile(r"I can't write on file [`']\"?(.+?)\"?'")
EPS = re.compile(r"epstopdf Info: Source file: <(.+?)>.*?Output file: <(.+?)>", re.S)
EXTERNAL = re.compile(r"^[^%\n]*\\external(?:cite)?document\*?(?:\[.*?\])*\{(.+?)\}", re.M)
UNDEFINED = re.compile(r"Warning: (Reference|Citation) [`'](.+?)' .*undefined")
EMPTY_BOX = re.compile(r"File `(.+?)' not found: using draft setting")
OTHER_ENGINE = re.compile(r"requires either XeTeX or|requires XeTeX|requires LuaTeX")
# A PDF's identifier would otherwise be made from the name of the temporary folder.
SAME_BYTES = (
    r"\ifdefined\pdftrailerid\pdftrailerid{}\pdfsuppressptexinfo=-1\fi"
    r"\ifdefined\pdfvariable\pdfvariable suppressoptionalinfo 1023\relax\fi"
    r"\ifdefined\XeTeXversion\AtBeginDvi{"
    r"\special{pdf:trailerid[(0000000000000000)(0000000000000000)]}"
    r"\special{pdf:docinfo<</Creator(XeTeX)>>}}\fi"  # or it would hold the time
)
# Lists of symbols and glossaries, which latexmk makes only when it is told how.
LISTS = r"""
sub sorted { my ($name, $from, $to, $style) = @_;
  return system('makeindex', '-q', '-s', $style || "$name.ist", '-o', "$name.$to", "$name.$from") }
sub symbols { my ($folder, $name) = $_[0] =~ m{(.*)/(.*)} ? ($1, $2) : ('.', $_[0]);
  pushd($folder); my $status = sorted($name, @_[1 .. 3]); popd(); return $status }
sub nomenclature { symbols($_[0], 'nlo', 'nls', 'nomencl.ist') }
sub glossary { symbols($_[0], 'glo', 'gls') }
sub acronyms { symbols($_[0], 'acn', 'acr') }
sub notation { symbols($_[0], 'slo', 'sls') }
add_cus_dep('nlo', 'nls', 0, 'nomenclature'); add_cus_dep('glo', 'gls', 0, 'glossary');
add_cus_dep('acn', 'acr', 0, 'acronyms'); add_cus_dep('slo', 'sls', 0, 'notation');
"""
DEPTH = "a/b/c"  # so that a path which starts with .. stays inside the temporary folder


class Latex:
    """One manuscript. Files are looked for beside it, and then in the working folder."""

    def __init__(self, manuscript: Path, scratch: Path, rc: Path | None) -> None:
        self.manuscript, self.scratch, self.rc, self.out = manuscript, scratch, rc, scratch / DEPTH
        asked = ENGINE.search(manuscript.read_text("utf-8", "replace")[:1000])
        self.engine = asked[1].lower() if asked else ""
        self.aids: list[str] = []
        """The files that were read in order to make others for it: EPS, and other manuscripts."""
        self._given: set[str] = set()
        self.out.mkdir(parents=True)
        (scratch / "started").touch()

    @property
    def pdf(self) -> Path:
        """Where the PDF is made."""
        return self.out / f"{self.manuscript.stem}.pdf"

    @property
    def log(self) -> str:
        """What TeX said in its last run."""
        log = self.pdf.with_suffix(".log")
        return log.read_text("utf-8", "replace") if log.exists() else ""

    def make(self, *, labels_only: bool = False) -> None:
        """Run latexmk, and again for as long as it lacks something that can be given to it."""
        done = self._latexmk()
        while self._give_what_it_lacks(labels_only):
            done = self._latexmk()
        if done.returncode or not self.pdf.exists():
            raise ValueError(self._one_line(done.stdout))
        if empty := EMPTY_BOX.search(self.log):
            raise ValueError(f"{self.manuscript}: there is no picture {empty[1]}")

    def files_read(self) -> list[str]:
        """All that it read, as paths from the manuscript's folder or absolute ones."""
        lists = [*self.out.glob("*.fls"), *self.out.glob("*.fdb_latexmk")]
        found = [LISTED.findall(each.read_text("utf-8", "surrogateescape")) for each in lists]
        return sorted({one or other for pairs in found for one, other in pairs} | set(self.aids))

    def undefined(self) -> list[str]:
        """Each reference and citation that the PDF shows as a question mark."""
        found = dict.fromkeys(UNDEFINED.findall(self.log))
        return [f"the {kind.lower()} {name} is undefined" for kind, name in found]

    def _give_what_it_lacks(self, labels_only: bool) -> bool:
        """What plain latexmk finds or makes beside the manuscript must here be put in `out`."""
        log, before = self.log, len(self._given)
        for name in set(UNWRITTEN.findall(log)) - self._given:
            self._given.add(name)
            self._inside(name)
        # TeX converts EPS too, but trusts an old conversion by its time stamp.
        for source, pdf in EPS.findall(log):
            if pdf not in self._given and shutil.which("epstopdf"):
                self._given.add(pdf)
                self._convert(source, self._inside(pdf))
        if not self.engine and (asked := OTHER_ENGINE.search(log)):
            self.engine = "lualatex" if "LuaTeX" in asked[0] else "xelatex"
            self._given.add(self.engine)
        for name in () if labels_only else sorted(self._external() - self._given):
            self._given.add(name)
            self._take_labels(name)
        return len(self._given) > before

    def _inside(self, name: str) -> Path:
        place = Path(os.path.normpath(self.out / name))
        if not place.is_relative_to(self.scratch):
            raise ValueError(f"{self.manuscript}: name {name} by a path from the manuscript")
        place.parent.mkdir(parents=True, exist_ok=True)
        return place

    def _convert(self, source: str, pdf: Path) -> None:
        found = self._run(["kpsewhich", "--", source]).stdout.strip() or source
        self.aids.append(found)
        whole = os.path.abspath(self.manuscript.parent / found)
        with open(whole, "rb") as drawing:
            command = ["epstopdf", "--filter", f"--outfile={pdf}"]
            done = subprocess.run(command, stdin=drawing, capture_output=True, env=self._settings())
        if done.returncode:
            raise ValueError(f"{self.manuscript}: epstopdf cannot convert {source}")

    def _external(self) -> set[str]:
        """The other manuscripts whose labels this one takes, through the package xr."""
        read = self.files_read()
        if not any(re.search(r"(^|/)(xr|xr-hyper|zref-xr|xcite)\.sty$", name) for name in read):
            return set()
        files = [self.manuscript.parent / name for name in read if not os.path.isabs(name)]
        texts = [f.read_text("utf-8", "replace") for f in files if f.suffix in (".tex", ".sty")]
        # Overleaf's recipe hides the call in a command of this name.
        names = EXTERNAL.findall("\n".join(texts).replace(r"\myexternal", r"\external"))
        return {name for name in names if (self.manuscript.parent / f"{name}.tex").is_file()}

    def _take_labels(self, name: str) -> None:
        """Set the other manuscript too. Two that refer to each other then need no order."""
        scratch = Path(tempfile.mkdtemp(dir=self.scratch))
        other = Latex(self.manuscript.parent / f"{name}.tex", scratch, self.rc)
        other.make(labels_only=True)
        for labels in other.out.rglob("*.aux"):
            inner = os.path.join(os.path.dirname(name), labels.relative_to(other.out))
            shutil.copyfile(labels, self._inside(inner))
        other.show_reads()

    def show_reads(self) -> bool:
        """Open each file that was read, for the build to see. Says whether one is newer than us."""
        names = [name for name in self.files_read() if str(self.scratch) not in name]
        paths = [os.path.join(self.manuscript.parent, name) for name in names]
        for path in paths:
            looking.content(path)
        started = (self.scratch / "started").stat().st_ctime_ns
        moment = "st_mtime_ns" if os.name == "nt" else "st_ctime_ns"  # there, ctime is its birth
        files = filter(os.path.exists, paths)
        return any(getattr(os.stat(file), moment) > started for file in files)

    def _settings(self) -> dict[str, str]:
        root = os.path.relpath(os.curdir, self.manuscript.parent)
        settings = {"SOURCE_DATE_EPOCH": "0", **os.environ, "max_print_line": "10000"}
        for name in ("TEXINPUTS", "BIBINPUTS", "BSTINPUTS"):
            settings[name] = os.pathsep.join([".", root, os.environ.get(name, "")])
        return settings if self.rc else settings | {"shell_escape": "p"}  # only TeX's safe list

    def _latexmk(self) -> "subprocess.CompletedProcess[str]":
        command = ["latexmk", "-norc", "-pdf", f"-usepretex={SAME_BYTES}"]
        command += ["-e", " ".join(LISTS.splitlines())]
        command += ["-r", os.path.abspath(self.rc)] if self.rc else []
        command += {"": [], "pdflatex": ["-pdf"]}.get(self.engine, [f"-{self.engine}"])
        command += [
            "-g",
            "-pv-",
            "-pvc-",
            "-recorder",
            "-interaction=nonstopmode",
            "-halt-on-error",
        ]
        command += ["-file-line-error", f"-outdir={self.out}", f"-auxdir={self.out}"]
        command += [f"-jobname={self.manuscript.stem}"] if self.rc else []
        return self._run([*command, self.manuscript.name])

    def _run(self, command: list[str]) -> "subprocess.CompletedProcess[str]":
        return subprocess.run(
            command,
            cwd=self.manuscript.parent,
            env=self._settings(),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )

    def _one_line(self, printed: str) -> str:
        placed, unplaced = ERROR.search(self.log), UNPLACED.search(self.log)
        if placed:
            early = unplaced and unplaced.start() < placed.start()
            cause = unplaced[1] if unplaced and early else placed[3]
            file = os.path.normpath(self.manuscript.parent / placed[1])
            return f"{file}, line {placed[2]}: {cause}"
        if unplaced:
            return f"{self.manuscript}: {unplaced[1]}"
        notes = [each.read_text("utf-8", "replace") for each in self.out.glob("*.blg")]
        faults = re.findall(r"^(.*(?:---line \d+|couldn't open|ERROR).*)$", "\n".join(notes), re.M)
        summary = printed.partition("Collected error summary")[2].splitlines()[1:2]
        return f"{self.manuscript}: {[*faults, *summary, 'latexmk made no PDF'][0].strip()}"


@contextmanager
def set_by_latex(manuscript: Path, rc: Path | None) -> Iterator[Latex]:
    """A manuscript that has been set. Its files last for the block."""
    if not shutil.which("latexmk", path=os.environ.get("PATH")):
        raise ValueError(
            f"{manuscript} needs latexmk: install TeX Live or MiKTeX, as by "
            "`apt install latexmk texlive-latex-base`"
        )
    if re.search(r"[$`\"\\%#~]|^[-&]", manuscript.name):
        raise ValueError(f"TeX cannot take the name {manuscript.name}; use letters and digits")
    for _ in range(3):
        with tempfile.TemporaryDirectory(prefix="helicoid-") as folder:
            latex = Latex(manuscript, Path(folder).resolve(), rc)
            try:
                latex.make()
            finally:
                edited = latex.show_reads()
            if not edited or rc:  # its commands may write what is then read
                yield latex
                return
    raise ValueError(f"a file that {manuscript} includes changed during each of three runs")
