"""From a figure to the lines that declare it."""

from helicoid.factory.checking.excerpts import LONGEST, Listing
from projects import HEAD, Project

TEXT = """\
SIZE = 3
SIZE = 5
unused = 1
# Why it is scaled.
def scaled(unused):
    return unused * SCALE

SCALE = 2
other = [SIZE for SIZE in (1, 2)]
result = scaled(
    SIZE
)
"""


def test_an_excerpt_has_whole_statements_and_the_names_that_they_use(tmp_path):
    (tmp_path / "a").write_text(TEXT)
    lines = TEXT.splitlines()
    assert Listing(str(tmp_path / "a")).excerpts([11]) == [
        (2, "SIZE = 5"),
        (4, "\n".join(lines[3:8])),
        (10, "\n".join(lines[9:])),
    ]


def test_a_long_function_is_shown_in_part_and_a_broken_file_not_at_all(tmp_path):
    (tmp_path / "long").write_text("def f():\n" + "".join(f"    g({n})\n" for n in range(LONGEST)))
    assert Listing(str(tmp_path / "long")).excerpts([9]) == [(9, "    g(7)")]
    (tmp_path / "broken").write_text("f(")
    assert Listing(str(tmp_path / "broken")).excerpts([1]) == []
    assert Listing(str(tmp_path / "gone")).excerpts([1]) == []


def test_the_source_is_the_line_that_names_a_figure_and_the_page_follows_an_edit(tmp_path):
    project = Project(tmp_path, HEAD + 'from chapters.shared import draw\ndraw(env, "a")  # old\n')
    project.write(
        "chapters/shared.py",
        "from helicoid.factory import Line\n"
        "def draw(env, name):\n"
        '    zeros = env.Flow(name, None, "mesh --shape 5")\n'
        '    env.Figure(name, caption="Zeros", panels=[Line(zeros)])\n',
    )
    project.scons()
    entry = project.report()["a"]
    assert entry["source"] == "chapters/one/SConscript:4"
    declared = [(part["file"], part["lines"]) for part in entry["declared"]]
    assert declared == [("chapters/shared.py", [3, 4]), ("chapters/one/SConscript", [4])]
    project.edit("# old", "# new")
    project.scons()
    assert "# new" in project.read("figs/index.html")


def test_a_title_that_is_no_text_is_refused_at_its_line(tmp_path):
    project = Project(tmp_path, HEAD + 'env.Figure("a", title=3, caption="", panels=[Line("a")])')
    assert "SConscript, line 3: title= must be one string" in project.scons(fails=True)
