"""Numbers, tables and manuscripts, with real LaTeX and Typst."""

import json
import shutil
import subprocess

import pytest

from projects import HEAD, Project

CHAPTER = r"""
t = env.Fetch("t")
env.Figure("f", caption="A *#caption* <b>", panels=[Dots(t["Rate"], x=t["Year"], error=0.1)],
    claims=[Claim("It is below $1.", Measure("max(a)", t["Rate"]), below=1)])
env.Number("wet_share", Measure("max(a)", t["Rate"]), format=".0%")
env.Table("sites", [["R&D #1 \\input{x}", Measure("min(a)", t["Year"])]],
    header=["Site", "From"], format="d")
env.Table("rates", t["Rate"], format="{:.2f} m")
"""
MANUSCRIPTS = {
    "tex": r"""\documentclass{article}\usepackage{graphicx}\input{figs/numbers.tex}
\begin{document}It is \helicoid{wet_share} now. \input{more}\par\helicoid{sites}
\par\includegraphics[width=5cm]{figs/one/f}\cite{a}\bibliographystyle{plain}\bibliography{refs}
\end{document}""",
    "typ": """#let numbers = json("/figs/numbers.json")
It is #numbers.wet_share now. #include "mo" + "re.typ"
#table(columns: 2, ..numbers.sites.flatten()) #image("/figs/one/f.pdf")
@a #bibliography("refs.bib")""",
}
needs_latex = pytest.mark.skipif(not shutil.which("latexmk"), reason="needs latexmk")
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path / "a folder", HEAD + CHAPTER)
    project.write("data/datasets.toml", 'version = 1\n[t]\nfile = "t.csv"')
    project.write("data/t.csv", "Site,Year,Rate\nA,1990,0.5\nB,1991,0.7\n")
    return project


def text_of(pdf):
    return subprocess.check_output(["pdftotext", "-raw", pdf, "-"], text=True)


def add_manuscript(project, kind, text):
    project.write(f"text/paper.{kind}", text)
    project.edit("env.Finish", f'env.Paper("text/paper.{kind}")\nenv.Finish', "SConstruct")
    return project.folder / "text/paper.pdf"


def test_numbers_and_tables_are_locked_like_figures(project):
    assert "NEW one/wet_share" in project.scons("strict=1", fails=True)
    assert json.loads(project.read("figs/numbers.json")) == {
        "wet_share": "70%",
        "sites": [["Site", "From"], ["R&D #1 \\input{x}", "1990"]],
        "rates": [["0.50 m"], ["0.70 m"]],
    }
    project.scons("lock")
    project.edit("0.7", "0.70001", "data/t.csv")
    assert "EQUIVALENT one/wet_share" in project.scons("strict=1", fails=True)
    project.edit("0.70001", "0.8", "data/t.csv")
    printed = project.scons(fails=True)
    assert "CHANGED one/wet_share: it was 70%, and is 80%" in printed
    assert "CHANGED one/rates: row 2 was 0.70 m, and is 0.80 m" in printed
    project.edit('t["Year"], error', 't["Yaer"], error')
    assert "Year" in project.scons(fails=True).partition("helicoid column:")[2]


def test_a_number_from_a_stand_in_says_so(tmp_path):
    project = Project(tmp_path, HEAD + 'env.Number("n", Measure("count(a == 0)", env.Fetch("t")))')
    project.write(
        "data/datasets.toml", 'version = 1\n[t]\nfile = "no"\nstand_in = "mesh --shape 5"'
    )
    project.scons()
    assert json.loads(project.read("figs/numbers.json")) == {"n": "5 (stand-in)"}


@needs_poppler
@pytest.mark.parametrize("kind", [pytest.param("tex", marks=needs_latex), "typ"])
def test_a_manuscript_follows_all_that_it_includes(project, kind):
    pdf = add_manuscript(project, kind, MANUSCRIPTS[kind])
    project.write(f"text/more.{kind}", "First.")
    project.write("text/refs.bib", "@misc{a, author={Ann Smith}, title={Waves}}")
    project.scons()
    assert all(
        words in text_of(pdf) for words in ("is 70% now. First.", "R&D #1", "input{x}", "Smith")
    )
    first = pdf.read_bytes()
    assert b"/Type3" not in (project.folder / "figs/one/f.pdf").read_bytes()
    assert not project.ran()
    shutil.rmtree(project.folder / "build")
    moved = Project(project.folder.with_name("scratch"))
    moved.folder = shutil.copytree(project.folder, project.folder.with_name("moved"))
    moved.scons()
    assert (moved.folder / "text/paper.pdf").read_bytes() == first
    for name, old, new, shown in [
        (f"text/more.{kind}", "First", "Later", "Later"),
        ("text/refs.bib", "Smith", "Jones", "Jones"),
        ("data/t.csv", "0.7", "0.9", "90%"),
    ]:
        project.edit(old, new, name)
        project.scons("text/paper.pdf")
        assert shown in text_of(pdf)
    assert {path.suffix for path in pdf.parent.iterdir()} == {f".{kind}", ".bib", ".pdf"}
    project.edit("wet_share", "wet", f"text/paper.{kind}")
    assert f"helicoid typeset: text/paper.{kind}, line 2: " in project.scons(fails=True)
    assert not pdf.exists()


@needs_latex
def test_latex_cannot_start_programs(helicoid, tmp_path):
    body = r"\documentclass{article}\begin{document}a\immediate\write18{touch ran}\end{document}"
    (tmp_path / "p.tex").write_text(body)
    (tmp_path / "latexmkrc").write_text("system('touch ran');")
    helicoid("typeset p.tex -o p.pdf")
    assert not (tmp_path / "ran").exists()


def test_a_missing_tool_is_named(helicoid, tmp_path, monkeypatch):
    (tmp_path / "p.tex").touch()
    (tmp_path / "p.typ").touch()
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setitem(__import__("sys").modules, "typst", None)
    assert "apt install latexmk" in helicoid("typeset p.tex -o p.pdf", fails=True)
    assert "pip install typst" in helicoid("typeset p.typ -o p.pdf", fails=True)


@needs_poppler
def test_the_book_has_every_figure_and_its_text_stays_text(project):
    project.edit('env.Figure("f",', 'env.Chapter("C", intro="$x #y")\nenv.Figure("f", title="_#t",')
    project.scons()
    assert not (project.folder / "figs/book.pdf").exists()
    project.scons("book")
    text = text_of(project.folder / "figs/book.pdf")
    assert all(
        words in text for words in ("Contents", "A *#caption* <b>", "It is below $1.", "Year")
    )
    assert all(words in text for words in ("$x #y", "_#t", "SConscript:6", "figs/one/f.png"))
    project.scons()
    assert (project.folder / "figs/book.pdf").exists()
    project.edit("0.7", "0.9", "data/t.csv")
    project.scons("book")
    assert "Measured 0.9" in text_of(project.folder / "figs/book.pdf")
