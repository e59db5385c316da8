"""`help()` is enough: every public name documents its parameters, and has an example that runs."""

import doctest
import importlib
import inspect
import re

import pytest

from helicoid.operators import Operator

PACKAGES = ["operators", "helix", "solvers", "methods", "synthetics", "io", "programs", "arrays"]
PACKAGES += ["factory"]


def public_names():
    for package in (importlib.import_module(f"helicoid.{each}") for each in PACKAGES):
        for name in package.__all__:
            if callable(value := getattr(package, name)):
                yield f"{package.__name__}.{name}", value


def public_methods():
    for name, kind in NAMES.items():
        for key in vars(kind) if inspect.isclass(kind) else ():
            is_inherited = key in ("forward", "adjoint") and kind is not Operator
            if key[0] != "_" and not is_inherited and inspect.isroutine(getattr(kind, key)):
                yield f"{name}.{key}", getattr(kind, key)


NAMES = dict(public_names())
CALLABLES = NAMES | dict(public_methods())


def parameters(value):
    if inspect.isclass(value) and issubclass(value, dict):  # the keys of a TypedDict
        return set(value.__annotations__)
    return set(inspect.signature(value).parameters) - {"self"}


def documented(value):
    """The names under "Parameters" that have a description."""
    section = (inspect.getdoc(value) or "").partition("Parameters\n----------\n")[2]
    section = re.split(r"^\w[\w ]*\n-{3,}$", section, flags=re.M)[0]
    heads = re.findall(r"^(\S[^:\n]*).*\n {4}\S", section, re.M)
    return {name.strip(" *\\") for head in heads for name in head.split(",")}


@pytest.mark.parametrize("name", CALLABLES)
def test_each_parameter_is_documented(name):
    assert CALLABLES[name].__doc__
    assert documented(CALLABLES[name]) == parameters(CALLABLES[name])


@pytest.mark.parametrize("name", CALLABLES)
def test_the_signature_reads_plainly(name):
    if name != "helicoid.solvers.Options":  # a TypedDict has none
        shown = str(inspect.signature(CALLABLES[name]))
        assert not re.search(r"_typing|Annotated|numpy\.ndarray\[| at 0x", shown)


# The factory's examples are SConscripts, which tests/factory/test_docstrings.py builds.
@pytest.mark.parametrize("name", [name for name in NAMES if ".factory." not in name])
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(NAMES[name].__doc__, {}, name, None, 0)
    example.globs["__name__"] = "example"
    assert example.examples
    assert not doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example).failed
