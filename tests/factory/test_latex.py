"""A manuscript is what plain latexmk makes of it, and its bundle is set by LaTeX alone."""

import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

from projects import HEAD, Project

EPS = """%!PS-Adobe-3.0 EPSF-3.0
%%BoundingBox: 0 0 90 40
/Helvetica findfont 12 scalefont setfont 5 15 moveto (Derrick) show showpage
"""
BIB = "@book{one, author={A. Writer}, title={Tides}, publisher={P}, year={2000}}"


def needs(*names):
    """Skips without some programs, or packages of TeX."""

    def has(name):
        if "." not in name:
            return shutil.which(name)
        return subprocess.run(["kpsewhich", name], capture_output=True).stdout

    needed = ["latexmk", "pdftotext", *names]
    return pytest.mark.skipif(not all(map(has, needed)), reason=f"needs {', '.join(needed)}")


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def document(name, body, preamble=""):
    write(
        name,
        rf"\documentclass{{article}}{preamble}"
        + "\n"
        + rf"\begin{{document}}{body}"
        + "\n\\end{document}",
    )


def text_of(pdf):
    return " ".join(subprocess.check_output(["pdftotext", "-raw", pdf, "-"], text=True).split())


@needs("epstopdf", "gs", "xr.sty", "nomencl.sty")
def test_a_thesis_with_folders_eps_a_supplement_and_symbols(helicoid, tmp_path):
    write("drawings/rig.eps", EPS)
    write("text/parts/one.tex", r"\section{A}\label{a}See \ref{proofs}.\nomenclature{$c$}{Speed}")
    write("text/refs.bib", BIB)
    write("text/private.tex", "")
    document(
        "text/main.tex",
        r"\include{parts/one}\includegraphics{../drawings/rig}\printnomenclature"
        r"\cite{one}\bibliographystyle{plain}\bibliography{refs}",
        r"\usepackage{graphicx,xr,nomencl}\makenomenclature\externaldocument{more/extra}",
    )
    document(
        "text/more/extra.tex",
        r"\renewcommand{\thesection}{S\arabic{section}}\section{P}\label{proofs}Back to \ref{a}.",
        r"\usepackage{xr}\externaldocument{../main}",
    )
    assert not helicoid("typeset text/main.tex -o main.pdf")
    words = ("See S1", "Derrick", "Speed", "Tides")
    assert all(word in text_of("main.pdf") for word in words), text_of("main.pdf")
    helicoid("typeset text/main.tex -o main.zip")
    with zipfile.ZipFile("main.zip") as bundle:
        assert {"main.tex", "main.bbl", "drawings/rig.eps"} <= set(bundle.namelist())
        assert not {"private.tex", "main.aux", "main.pdf"} & set(bundle.namelist())
        bundle.extractall(sent := tmp_path / "far/away")
    for _ in range(2):
        subprocess.run(["pdflatex", "-halt-on-error", "main"], cwd=sent, check=True, input=b"")
    assert all(word in text_of(sent / "main.pdf") for word in words)


@needs("biber", "biblatex.sty")
def test_biber_is_run_and_what_is_undefined_is_told(helicoid):
    write("refs.bib", BIB)
    preamble = r"\usepackage{biblatex}\addbibresource{refs.bib}"
    document("p.tex", r"\cite{one,absent}\ref{lost}\printbibliography", preamble)
    assert helicoid("typeset p.tex -o p.pdf").splitlines() == [
        "p.tex: the citation absent is undefined",
        "p.tex: the reference lost is undefined",
    ]
    assert "Tides" in text_of("p.pdf")


@pytest.mark.parametrize(
    ("first_line", "flag", "producer"),
    [
        pytest.param("% !TeX program = xelatex", "", "xdvipdfmx", marks=needs("xelatex")),
        pytest.param("", "--rc latexmkrc", "LuaTeX", marks=needs("lualatex", "luaotfload.sty")),
    ],
)
def test_other_engines_give_the_same_bytes_each_time(helicoid, first_line, flag, producer):
    write("latexmkrc", "$pdf_mode = 4; $out_dir = 'elsewhere';")
    document("p.tex", r"Set by \ifdefined\directlua LuaTeX\else xdvipdfmx\fi.")
    write("p.tex", f"{first_line}\n{Path('p.tex').read_text()}")
    for name in "ab":
        helicoid(f"typeset p.tex {flag} -o {name}.pdf")
    assert producer in text_of("a.pdf")
    assert Path("a.pdf").read_bytes() == Path("b.pdf").read_bytes()


@needs()
def test_an_undefined_reference_fails_only_a_strict_build(tmp_path):

    project = Project(tmp_path, HEAD + 'env.Paper("../../p.tex")')
    document(tmp_path / "p.tex", r"\ref{lost}")
    assert "UNDEFINED in p.tex: the reference lost" in project.scons()
    assert "UNDEFINED in p.tex: the reference lost" in project.scons("strict=1", fails=True)
    assert 'failures="1"' in project.read("figs/junit.xml")


def test_typst_finds_fonts_in_subfolders_and_tells_of_one_that_is_missing(helicoid):
    import matplotlib

    write("p.typ", '#text(font: "DejaVu Serif")[a]')
    assert "unknown font family: dejavu serif" in helicoid("typeset p.typ -o p.pdf")
    Path("fonts/serif").mkdir(parents=True)
    shutil.copy(Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSerif.ttf"), "fonts/serif")
    assert not helicoid("typeset p.typ -o p.pdf")
    assert b"DejaVuSerif" in Path("p.pdf").read_bytes()
