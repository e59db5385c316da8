"""Wrong answers in place of a method's result, and drafts."""

import json

import pytest

from projects import HEAD, Project

CHAPTER = """
truth = env.Flow("truth", None, "mesh --shape 100 | calc 'sin(x / 9)'")
noisy = env.Flow("noisy", truth, "noise --seed 1 --scale 0.2")
smooth = env.Flow("smooth", noisy, "smooth --radii 5")
left = env.Flow("left", [smooth, truth], "calc 'a - b'")
def figure(name, *claims):
    env.Figure(name, caption="", panels=[Line(smooth)], claims=claims)
error, given = Measure("rms(a)", left), Measure("rms(a - b)", noisy, truth)
figure("rival", Claim("It beats its input.", error, below=given, about=smooth))
figure("loose", Claim("It is near.", error, below=0.4, about=smooth))
small = Claim("It is smooth.", Measure("rms(a[1:] - a[:-1])", smooth), below=0.15, about=smooth)
figure("small", small)
figure("pair", small, Claim("It is loud.", Measure("rms(a)", smooth), above=0.5, about=smooth))
figure("blind", Claim("It ignores the result.", given, below=1, about=smooth))
figure("plain")
"""


def test_each_wrong_answer_must_fail_some_claim(tmp_path):
    project = Project(tmp_path, HEAD + CHAPTER)
    project.scons("lock")
    assert project.report()["rival"]["controls"] == "unchecked"
    real = {path: path.read_bytes() for path in tmp_path.glob("build/one/*.h5")}
    printed = project.scons("controls", fails=True)
    assert "MISSED one/loose: no claim fails with its step's input in place of build/" in printed
    assert 'failures="3"' in project.read("figs/junit.xml")
    project.scons("controls", "figs/one/rival.png")
    assert not project.ran("strict=1")
    found = {
        n: (e.get("controls"), len(e.get("unguarded", ()))) for n, e in project.report().items()
    }
    assert found == {
        "rival": ("caught", 0),
        "loose": ("missed", 1),
        "small": ("missed", 1),
        "pair": ("caught", 0),
        "blind": ("missed", 3),
        "plain": (None, 0),
    }
    assert "controls missed" in project.read("figs/index.html")
    assert real == {path: path.read_bytes() for path in real}
    project.edit("below=0.4", "below=0.15")
    project.scons()
    assert project.report()["loose"]["controls"] == "unchecked"


def test_a_step_that_chokes_on_a_wrong_answer_has_caught_it(tmp_path):
    chapter = """
y = env.Flow("y", None, "mesh --shape 50 | calc 'x + 1'")
inverse = env.Flow("inverse", y, "calc '1 / a'")
claim = Claim("It is positive.", Measure("min(a)", inverse), above=0, about=y)
env.Figure("f", caption="", panels=[Line(y)], claims=[claim])
"""
    project = Project(tmp_path, HEAD + chapter)
    assert "Controls: 1 caught" in project.scons("controls")
    project.edit("about=y", "about='y'")
    assert "about= must be what a Flow returned" in project.scons(fails=True)


@pytest.mark.parametrize(("to", "formula"), [("zeros", "0"), ("input", "2"), ("noise", "3")])
def test_the_wrong_answers_have_the_size_that_they_should(helicoid, to, formula):
    helicoid("mesh --shape 200 200 -o m.h5")
    helicoid("calc 'a + 3' m.h5 -o result.h5")
    helicoid("calc 'where(x < 50, 4, nan)' m.h5 -o given.h5")
    helicoid(f"spoil result.h5 {'given.h5' * (to == 'input')} --to {to} -o wrong.h5")
    assert float(helicoid("measure 'rms(a)' wrong.h5")) == pytest.approx(float(formula), rel=0.02)


def test_a_draft_tells_new_values_and_neither_fails_nor_locks(locked):
    lock = locked.read("figs/one/hashes.toml")
    locked.edit("a ** 2", "3 * a")
    printed = locked.scons("draft=1")
    assert "It ends at one. It is now 3.0, not equal to 1." in printed
    assert "FAILS" not in printed
    assert json.loads(locked.read("figs/report.json"))["figures"][1]["before"]
    assert "draft=1 locks nothing" in locked.scons("draft=1", "lock", fails=True)
    assert locked.read("figs/one/hashes.toml") == lock
