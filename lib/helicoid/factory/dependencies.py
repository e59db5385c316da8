"""What a step's result depends on beside its inputs: the code that it imports, and packages."""

import hashlib
import re
import sys
from functools import cache
from importlib import metadata
from pathlib import Path

from helicoid.factory.steps import PROGRAMS, Step

PACKAGE = Path(__file__).parents[1]
NUMERICAL = ("numpy", "scipy", "numba", "llvmlite", "h5py")
DRAWING = ("matplotlib", "pillow")
# Scanning for imports is ten times as fast as parsing, and a false match only costs a rebuild.
IMPORT = re.compile(
    r"^[ \t]*(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+(?: as \w+)?(?:, *[\w.]+)*))",
    re.M,
)


def code_signature(step: Step) -> str:
    """A text that changes when any code does that the step may run."""
    roots = {Path(source) for source in step.sources if source.endswith(".py")}
    packages: tuple[str, ...] = NUMERICAL
    for stage in step.stages:
        if stage[0] == "helicoid":
            program = PACKAGE.parent / f"{PROGRAMS[stage[1]].replace('.', '/')}.py"
            roots |= {program, PACKAGE / "programs/machinery/command.py"}
            packages += DRAWING * (stage[1] == "figure")
        else:
            roots.add(Path(stage[1]))
    return " ".join([*sorted(map(_closure_digest, roots)), _versions(packages)])


def imported_files(root: Path) -> set[Path]:
    """A file, and all that it imports from Helicoid or from its own folder, at any depth."""
    reached, waiting = {root}, [root]
    while waiting:
        new = _imports(waiting.pop()) - reached
        reached |= new
        waiting += new
    return reached


@cache
def _closure_digest(root: Path) -> str:
    digests = sorted(hashlib.sha256(_text(file).encode()).digest() for file in imported_files(root))
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]


@cache
def _text(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace")


@cache
def _imports(file: Path) -> frozenset[Path]:
    modules = []
    for origin, names, plain in IMPORT.findall(_text(file)):
        modules += [origin] if origin else re.findall(r"[\w.]+", plain)
        modules += [_home(origin, name) for name in re.findall(r"\w+", names)]
    files = [_file(module, file.parent) for module in modules]
    return frozenset(found for found in files if found)


def _home(package: str, name: str) -> str:
    """The module behind `from package import name`; a package's stub says where its names live."""
    return f"{package}.{_exports(package).get(name, name)}"


@cache
def _exports(package: str) -> dict[str, str]:
    stub = PACKAGE.parent.joinpath(*package.split("."), "__init__.pyi")
    if not (package.startswith("helicoid") and stub.is_file()):
        return {}
    pairs = [
        (origin[1:], re.findall(r"\w+", names)) for origin, names, _ in IMPORT.findall(_text(stub))
    ]
    return {name: origin for origin, names in pairs for name in names}


@cache
def _file(module: str, folder: Path) -> Path | None:
    ours = module.partition(".")[0] == "helicoid"
    if not module.strip(".") or (not ours and folder.is_relative_to(PACKAGE)):
        return None
    path = (PACKAGE.parent if ours else folder).joinpath(*module.split("."))
    candidates = [path.with_suffix(".py")] + [path / "__init__.py"] * (not ours)
    return next((file for file in candidates if file.is_file()), None)


@cache
def _versions(packages: tuple[str, ...]) -> str:
    python = ".".join(map(str, sys.version_info[:2]))
    return " ".join([python, *map(metadata.version, packages)])
