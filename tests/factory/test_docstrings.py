"""The docstrings of calls, claims and panels: each parameter is there, and each example builds."""

import inspect
import re
import shutil
import textwrap

import pytest

import helicoid.factory
from helicoid.factory import Factory
from projects import HEAD, Project

PUBLIC = {name: getattr(helicoid.factory, name) for name in helicoid.factory.__all__}
PUBLIC |= {f"env.{name}": call for name, call in vars(Factory).items() if name[0] != "_"}
# A literal block is the file that is named just before it, or else an SConscript.
BLOCK = re.compile(r"(?:``([^`]+)``)?::\n\n((?:    .*\n|\n)+)")


@pytest.mark.parametrize("name", [name for name in PUBLIC if callable(PUBLIC[name])])
def test_each_parameter_and_result_is_described(name):
    text, signature = inspect.getdoc(PUBLIC[name]), inspect.signature(PUBLIC[name])
    section = text.partition("Parameters\n----------\n")[2].partition("\n\n")[0]
    described = re.findall(r"^\**(\w+).*\n    \S", section, re.M)
    assert sorted(described) == sorted(signature.parameters.keys() - {"self"})
    if name.startswith("env."):
        assert ("\nReturns\n" in text) == (signature.return_annotation is not None)


@pytest.mark.skipif(not shutil.which("sort"), reason="an example needs sort, which Wine lacks")
def test_the_examples_build(tmp_path):
    project, files = Project(tmp_path), {}
    shutil.rmtree(tmp_path / "chapters")
    for name, item in PUBLIC.items():
        blocks = BLOCK.findall(inspect.getdoc(item).partition("\nExamples\n")[2] + "\n")
        assert blocks, f"{name} has no example"
        for file, block in blocks:
            at_root = file == "SConstruct" or "/" in file
            path = file if at_root else f"chapters/{name}/{file or 'SConscript'}"
            text = ("" if file else HEAD) + textwrap.dedent(block)
            assert files.setdefault(path, text) == text
            project.write(path, text)
    project.scons()
    declared = sum(len(re.findall(r"env\.(Figure|Plot)\(", text)) for text in files.values())
    assert len(list(tmp_path.glob("figs/*/*.png"))) == declared > 15
    assert (tmp_path / "chapters/env.Paper/paper.pdf").exists()
    assert '"1.0 m"' in project.read("figs/numbers.json")
