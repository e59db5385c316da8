"""Builds that are killed, interrupted, starved of room or tampered with."""

import os
import signal

import psutil
import pytest

from projects import HEAD, Project, eventually, needs_fork, needs_signals

GATE = """
import pathlib, time
from helicoid.io import Field
from helicoid.programs import script

def wait(data: Field) -> Field:
    pathlib.Path("arrived").touch()
    while pathlib.Path("closed").exists():
        time.sleep(0.01)
    return data

script(wait)
"""
ALL_IDENTICAL = {"ramp": "identical", "bent": "identical"}


def held_mid_step(project):
    """Start a build, and return it once a step is waiting for the file `closed` to go."""
    project.write("chapters/one/gate.py", GATE)
    project.write("closed", "")
    project.edit("calc 'a ** 2'", "gate.py | calc 'a ** 2'")
    build = project.start()
    eventually((project.folder / "arrived").exists)
    return build


@pytest.mark.parametrize(
    "stop", [lambda pid: os.kill(pid, signal.SIGKILL), lambda pid: os.killpg(pid, signal.SIGINT)]
)
@needs_signals
def test_a_stopped_build_leaves_nothing_behind_and_resumes(locked, stop):
    hashes = (locked.folder / "figs/one/hashes.toml").read_bytes()
    locked.edit("x / 49", "x / 7")
    build = held_mid_step(locked)
    stop(build.pid)
    assert "Traceback" not in build.communicate(timeout=60)[0]
    assert build.returncode
    eventually(lambda: not locked.processes())
    # Going back to the old parameter must not pass off the stopped build's array as up to date.
    locked.edit("x / 7", "x / 49")
    (locked.folder / "closed").unlink()
    locked.scons("strict=1")
    assert (locked.folder / "figs/one/hashes.toml").read_bytes() == hashes


@needs_fork
def test_a_step_outlives_its_worker(locked):
    build = held_mid_step(locked)
    (worker,) = psutil.Process(build.pid).children()
    worker.kill()
    (locked.folder / "closed").unlink()
    build.communicate(timeout=60)
    assert (build.returncode, locked.verdicts()) == (0, ALL_IDENTICAL)


def test_a_second_build_waits_for_the_first(locked):
    first, second = held_mid_step(locked), locked.start()
    assert any("Waiting for another build" in line for line in second.stdout)
    (locked.folder / "closed").unlink()
    assert "gate.py" in first.communicate(timeout=60)[0]
    assert "helicoid mesh" not in second.communicate(timeout=60)[0]
    assert (first.returncode, second.returncode) == (0, 0)


@needs_signals
def test_running_out_of_room_loses_nothing(locked):
    import resource

    (locked.folder / "figs/one/bent.png").unlink()
    small = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (12000, 12000))  # noqa: E731
    locked.settings["PYTHONDONTWRITEBYTECODE"] = "1"
    assert "bent.png: File too large" in locked.scons(fails=True, preexec_fn=small)
    assert "bent" not in locked.report()
    assert not list(locked.folder.rglob(".partial*"))
    locked.scons("strict=1")


def test_a_picture_edited_or_deleted_by_hand_is_drawn_again(locked):
    edited, deleted = locked.folder / "figs/one/bent.png", locked.folder / "figs/one/ramp.pdf"
    drawn = edited.read_bytes(), deleted.read_bytes()
    edited.write_bytes(drawn[0] + b"retouched")
    deleted.unlink()
    assert "one/bent: a file was changed by hand" in locked.scons("strict=1")
    assert (edited.read_bytes(), deleted.read_bytes()) == drawn


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("version = 2", "version = 4", "has version 4"),
        ("version = 2", "<<<<<<< HEAD", "is not valid TOML"),
        ('pixels = "', 'pixels = "zz', "has a damaged block"),
    ],
)
def test_bad_hashes_are_named_and_left_alone(locked, old, new, cause):
    locked.edit(old, new, "figs/one/hashes.toml")
    assert f"figs/one/hashes.toml {cause}" in locked.scons("lock", fails=True)
    assert new in (locked.folder / "figs/one/hashes.toml").read_text()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@needs_signals
def test_a_step_that_catches_the_signal_is_not_taken_for_finished(tmp_path, number, either_way):
    project = Project(tmp_path / "p", HEAD + 'env.Run("n", "s.sh", "exec sh $SOURCE $TARGET")')
    project.write(
        "chapters/one/s.sh",
        'trap "echo part > $1; exit 0" INT TERM\n'
        "mkdir ../begun 2> /dev/null && sleep 100\n"
        "echo whole > $1",
    )
    build = project.start(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    eventually(lambda: any(each.name() == "sleep" for each in project.processes()))
    os.killpg(build.pid, number)
    build.communicate(timeout=60)
    assert build.returncode
    assert not (project.folder / "build/one/n").exists()
    project.scons()
    assert project.read("build/one/n") == "whole\n"
