"""What all commands share: help, pipes and one-line errors."""

import os
import re
import shlex
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from helicoid.io import Field, load, save
from helicoid.programs._main import main
from helicoid.programs.machinery.parser import make_parser
from helicoid.programs.machinery.topics import TOPICS, subcommands
from projects import WINE

SETTINGS = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


@pytest.mark.parametrize("name", subcommands())
def test_help_has_an_example_that_parses(name, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([name, "--help"])
    example = capsys.readouterr().out.partition("Example")[2].replace("\\\n", " ")
    found = re.search(rf"helicoid {name} (.*?)(?: \| helicoid|$)", example, re.M)
    module = import_module(subcommands()[name])
    assert make_parser(module.run, name, "", Field).parse_intermixed_args(shlex.split(found[1]))


def test_the_overview_needs_no_numerical_package():
    code = "import sys, helicoid.programs._main as m; m.main([]); print('numpy' in sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "divide" in printed
    assert printed.endswith("False\n")


def test_commands_pipe_in_a_shell():
    line = 'helicoid mesh --shape 3 4 | helicoid calc "x * y" | helicoid measure "sum(a)"'
    line = line.replace("helicoid", "python -m helicoid") if WINE else line  # it has no launcher
    assert subprocess.check_output(line, shell=True, env=SETTINGS, text=True) == "18.0\n"


@pytest.fixture
def inputs(helicoid):
    save("data.h5", Field(np.ones((30, 40), np.float32)))
    Path("cut.h5").write_bytes(Path("data.h5").read_bytes()[:3000])
    Path("cut.bin").write_bytes(bytes(100))
    helicoid("stencil --values 1 -2 -o unstable.h5")


@pytest.mark.usefixtures("inputs")
@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("smoth data.h5", "did you mean smooth"),
        ("smooth data.h5", "required: --radii"),
        ("smooth data.h5 --radii two", "invalid int value"),
        ("smooth data.h5 --radii 2 2 2", "a radius of 1 or more for each axis"),
        ("smooth absent.h5 --radii 2", "absent.h5: No such file"),
        ("smooth cut.h5 --radii 2", "cut.h5 is cut short"),
        ("read cut.bin --shape 10 10", "needs 400 bytes, and it holds 100"),
        ("divide data.h5 --filter unstable.h5", "unstable"),
        ("bin data.h5 --like data.h5", "needs a table of 3 columns"),
        ("difference data.h5 --axis 5", "axis 5 is out of bounds"),
        ("window data.h5 --index 99", "cannot take [99]"),
        ("calc 'a / 0' data.h5", "infinity"),
        ("calc 'a.shape' data.h5", "not a known name"),
        ("calc 'open(a)' data.h5", "not a known name"),
        ("measure 'a' data.h5", "not one real number"),
        ("mesh --shape 1000000 1000000 1000", "not enough memory"),
    ],
)
def test_a_fault_gives_one_line_and_no_file(helicoid, command, cause):
    assert cause in helicoid(f"{command} -o out.h5", fails=True)


@pytest.mark.usefixtures("inputs")
def test_outputs_harm_nothing(helicoid):
    assert "is an input" in helicoid("smooth data.h5 --radii 2 -o ./data.h5", fails=True)
    assert "no folder" in helicoid("smooth data.h5 --radii 2 -o absent/out.h5", fails=True)
    helicoid("infill data.h5 --history history.h5 -o absent/out.h5", fails=True)
    assert "not .csv" in helicoid("smooth data.h5 --radii 2 -o out.csv", fails=True)


def test_a_write_that_runs_out_of_room_keeps_the_old_file(tmp_path):
    resource = pytest.importorskip("resource", reason="Windows has no limit on a file's size")
    (tmp_path / "out.h5").write_text("old")
    done = subprocess.run(
        [sys.executable, "-B", "-m", "helicoid", "mesh", "--shape", "100000", "-o", "out.h5"],
        cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9999, 9999)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (1, "helicoid mesh: out.h5: File too large\n")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out.h5": "old"}


def test_points_go_to_a_grid_and_back(helicoid):
    save("points.npy", Field([[10.5, 101.0, 3.0], [13.5, 105.0, -1.0], [13.4, 105.1, -3.0]]))
    helicoid("mesh --shape 3 4 --region 10 14 100 106 -o grid.h5")
    helicoid("bin --like grid.h5 points.npy -o 'a b.h5'")
    assert load("a b.h5").values[[0, 2], [0, 3]].tolist() == [3, -2]
    helicoid("interpolate 'a b.h5' --at points.npy --degree 0 -o back.npy")
    assert np.load("back.npy")[:, 2].tolist() == [3, -2, -2]
    assert "10 missing" in helicoid("info 'a b.h5'")


def test_transient_convolution_moves_the_origin(helicoid):
    helicoid("stencil --values 1 2 3 --centre 1 -o filter.h5")
    helicoid("convolve filter.h5 --filter filter.h5 --boundary transient -o twice.h5")
    twice = load("twice.h5")
    assert (twice.values.tolist(), twice.axes[0].origin) == ([1, 4, 10, 12, 9], -2)


def test_a_second_run_may_add_a_picture(helicoid):
    helicoid("mesh --shape 12 40 -o zeros.h5")
    helicoid("plane-wave zeros.h5 --slopes 1 --seed 1 -o a.h5")
    helicoid("withhold a.h5 --share 0.2 --keep-ends -o b.h5")
    helicoid("fill b.h5 -o c.h5")
    helicoid("fill b.h5 -o c.h5 --plot c.png")


def test_help_fits_one_screen_and_names_every_command(helicoid):
    text = helicoid("--help")
    assert len(text.splitlines()) <= 24
    assert max(map(len, text.splitlines())) <= 80
    assert set(subcommands()) <= set(text.split())
    assert text.index("grid") < text.index("init") < text.index("calc")


def test_each_command_is_described_under_one_topic(helicoid):
    lines = [line for topic in TOPICS for line in helicoid(f"help {topic}").splitlines()]
    assert sorted(line.split()[0] for line in lines if line[:2] == "  ") == sorted(subcommands())
    assert "did you mean planes?" in helicoid("help planse", fails=True)
