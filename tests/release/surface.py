"""The public surface as data. Run this file to record additions in `surface.json`."""

import importlib
import inspect
import json
from pathlib import Path
from typing import Literal, get_args, get_origin

from helicoid.factory.settings import CHOICES
from helicoid.programs.machinery.parser import unpack
from helicoid.programs.machinery.topics import subcommands

RECORD = Path(__file__).with_name("surface.json")
PACKAGES = ["operators", "helix", "solvers", "methods", "synthetics", "io", "programs", "factory"]
PACKAGES += ["arrays"]


def parameters(function):
    """Each parameter as in a signature, such as "data", "axis=-1" or "*seed=0" for a keyword."""
    found = []
    for each in inspect.signature(function).parameters.values():
        mark = {each.KEYWORD_ONLY: "*", each.VAR_POSITIONAL: "...", each.VAR_KEYWORD: "**"}
        shown = getattr(each.default, "__name__", repr(each.default))
        default = "" if each.default is each.empty else f"={shown}"
        found.append(mark.get(each.kind, "") + each.name + default)
    return found


def members(name, kind):
    """A class's own constructor, methods, properties and fields."""
    if issubclass(kind, dict):  # the keys of a TypedDict
        yield from ((f"{name}.{key}", []) for key in kind.__annotations__)
        return
    yield name, parameters(kind)
    yield from ((f"{name}.{key}", []) for key in getattr(kind, "__dataclass_fields__", ()))
    # A base in the same module that is not public itself is only a part of the class.
    parts = [base for base in kind.__mro__[:0:-1] if base.__module__ == kind.__module__]
    package = importlib.import_module(name.rpartition(".")[0])
    parts = [base for base in parts if base.__name__ not in package.__all__]
    for key, value in (item for part in [*parts, kind] for item in vars(part).items()):
        if key[0] != "_" and (inspect.isroutine(value) or isinstance(value, property)):
            is_property = isinstance(value, property)
            yield f"{name}.{key}", [] if is_property else parameters(getattr(kind, key))


def surface():
    found = {f"scons {key}={value}": [] for key, values in CHOICES.items() for value in values}
    for package in map(importlib.import_module, (f"helicoid.{each}" for each in PACKAGES)):
        for key in package.__all__:
            name, value = f"{package.__name__}.{key}", getattr(package, key)
            if inspect.isclass(value):
                found.update(members(name, value))
            elif not inspect.ismodule(value):
                found[name] = parameters(value)
    for command, module in subcommands().items():
        run = importlib.import_module(module).run
        found[f"helicoid {command}"] = parameters(run)
        for each in inspect.signature(run, eval_str=True).parameters.values():
            kind = unpack(each.annotation)[0]
            for choice in get_args(kind) if get_origin(kind) is Literal else ():
                found[f"helicoid {command} --{each.name} {choice}"] = []
    return found


def breaks(recorded, present):
    """What a program written against `recorded` would stumble on in `present`."""
    found = []
    for name, old in recorded.items():
        new = present.get(name)
        if new is None:
            found.append(f"{name} is gone")
            continue
        # An argument that had to be given may gain a default.
        new = [each.partition("=")[0] if each.partition("=")[0] in old else each for each in new]
        placed = [each for each in old if each[0] != "*"]
        if new[: len(placed)] != placed or not set(old) <= set(new):
            found.append(f"{name} took {old}, and now takes {new}")
        elif any("=" not in each and each[:2] not in ("**", "..") for each in set(new) - set(old)):
            found.append(f"{name} has a new argument with no default")
    return found


if __name__ == "__main__":
    now = surface()
    if broken := breaks(json.loads(RECORD.read_text()), now):
        raise SystemExit("\n".join(broken))
    lines = [f"{json.dumps(name)}: {json.dumps(now[name])}" for name in sorted(now)]
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
