"""Plant small random bugs in a copy of the numerical core, and count those that the tests catch.

A first run of the tests records which lines each one reaches. Each bug then meets only the tests
that reach its file, the nearest and quickest first, until one fails. It needs Linux.
"""

import argparse
import ast
import copy
import gc
import importlib
import json
import os
import random
import resource
import shutil
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any, NamedTuple

import pytest

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ["kernels", "operators", "solvers", "helix"]
TESTS = [f"tests/{package}" for package in PACKAGES]
DEFAULTS = "tests/release/test_promises.py::test_nothing_public_is_broken_or_added_unawares"
CACHING = ("cache.py", "jit.py", "sealed.py")
CACHE_TESTS = (
    "tests/kernels/test_cache.py"  # slow, and run in other processes, which are not traced
)
MOST_MEMORY = 6 << 30  # bytes
SLACK, SLACK_TO_COMPILE = 10, 60  # seconds of processor time, after which a test counts as endless

PAIRS = [(ast.Add, ast.Sub), (ast.Mult, ast.Div), (ast.FloorDiv, ast.Mod), (ast.BitAnd, ast.BitOr)]
PAIRS += [(ast.Lt, ast.LtE), (ast.Gt, ast.GtE), (ast.Eq, ast.NotEq), (ast.And, ast.Or)]
PAIRS += [(ast.Is, ast.IsNot), (ast.In, ast.NotIn), ("min", "max"), ("any", "all")]
PAIRS += [("floor", "ceil"), ("real", "imag"), ("float32", "float64"), ("minimum", "maximum")]
OPPOSITE = dict(PAIRS) | {second: first for first, second in PAIRS} | {ast.Pow: ast.Mult}


class Mutation(NamedTuple):
    file: str
    old: Any
    new: ast.AST


def variants(node: ast.AST) -> Iterator[ast.AST]:
    """The small mistakes that could stand in the place of this node."""

    def changed(**fields: Any) -> ast.AST:
        return type(node)(**dict(ast.iter_fields(node)) | fields)

    match node:
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value + 1)
        case ast.Constant(float() | complex() as value):
            yield ast.Constant(2 * value or 1.0)
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op) if type(op) in OPPOSITE:
            yield changed(op=OPPOSITE[type(op)]())
        case ast.Compare(ops=ops):
            for i, op in enumerate(ops):
                yield changed(ops=[*ops[:i], OPPOSITE[type(op)](), *ops[i + 1 :]])
        case ast.UnaryOp(operand=operand) | ast.Call(ast.Name("abs"), [operand]):
            yield operand
        case ast.Call(ast.Attribute(value, "conj" | "conjugate" | "copy"), []):
            yield value
        case ast.Name("min" | "max" | "any" | "all" as name):
            yield changed(id=OPPOSITE[name])
        case ast.Attribute(attr=name) if name in OPPOSITE:
            yield changed(attr=OPPOSITE[name])
        case ast.Expr(ast.Call()) | ast.Assign([ast.Subscript()]):
            yield ast.Pass()


def running_code(node: ast.AST) -> Iterator[ast.AST]:
    """All nodes but those of type annotations and of the wording of errors."""
    yield node
    hints = getattr(node, "annotation", None), getattr(node, "returns", None)
    for child in ast.iter_child_nodes(node):
        if child not in hints and not isinstance(child, ast.Raise):
            yield from running_code(child)


def all_mutations() -> list[Mutation]:
    found = []
    for package in PACKAGES:
        for path in sorted(Path("lib/helicoid", package).glob("*.py")):
            for node in running_code(ast.parse(path.read_text("utf-8"))):
                found += [Mutation(str(path), node, new) for new in variants(node)]
    return found


def mutated(source: str, mutation: Mutation) -> str:
    """The source with one node replaced. Python counts columns in bytes."""
    old, lines = mutation.old, source.encode().splitlines(keepends=True)
    before = b"".join(lines[: old.lineno - 1]) + lines[old.lineno - 1][: old.col_offset]
    after = lines[old.end_lineno - 1][old.end_col_offset :] + b"".join(lines[old.end_lineno :])
    text = ast.unparse(ast.fix_missing_locations(copy.deepcopy(mutation.new)))
    return before.decode() + (f"({text})" if isinstance(old, ast.expr) else text) + after.decode()


class Recorder:
    """A pytest plugin that notes the time that each test takes, and the lines that it reaches."""

    def __init__(self) -> None:
        self.folders = tuple(str(Path("lib/helicoid", name).absolute()) for name in PACKAGES)
        self.tests: dict[str, Any] = {}

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Any:
        lines, called = set(), set()

        def trace(frame: Any, event: str, argument: Any) -> Any:
            if not frame.f_code.co_filename.startswith(self.folders):
                return None
            lines.add((frame.f_code.co_filename, frame.f_lineno))
            return trace

        def profile(frame: Any, event: str, argument: Any) -> None:
            # Compiled code has no lines to trace, but numba tells a profiler of each call.
            if event == "call" and frame.f_code.co_filename.startswith(self.folders[0]):
                called.add(frame.f_code)

        start = time.process_time()
        sys.settrace(trace)
        sys.setprofile(profile)
        try:
            return (yield)
        finally:
            sys.settrace(None)
            sys.setprofile(None)
            lines |= {(code.co_filename, line) for code in called for *_, line in code.co_lines()}
            reached: dict[str, list[int]] = {}
            for file, line in lines:
                reached.setdefault(os.path.relpath(file), []).append(line)
            self.tests[item.nodeid] = time.process_time() - start, reached

    def pytest_sessionfinish(self) -> None:
        installed = [
            name
            for name, module in list(sys.modules.items())
            if "site-packages" in str(getattr(module, "__file__", ""))
        ]
        Path("record.json").write_text(json.dumps([self.tests, installed]))


class Chooser:
    """A pytest plugin that runs the given tests in order, each within its limit of time."""

    def __init__(self, limits: dict[str, float]) -> None:
        self.limits = limits

    def pytest_collection(self) -> None:
        # Some tests apply operators as they are imported.
        signal.setitimer(signal.ITIMER_PROF, min(self.limits.values()))

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[name] for name in self.limits if name in by_name]

    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        Path("last-test").write_text(item.nodeid)
        signal.setitimer(signal.ITIMER_PROF, self.limits[item.nodeid])


def in_a_fork(work: Callable[[], int]) -> int:
    """The exit code of some work, whose output goes to the file `log`."""
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    status = 1
    try:
        with open("log", "w") as log:
            os.dup2(log.fileno(), 1)
            os.dup2(log.fileno(), 2)
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        signal.setitimer(signal.ITIMER_PROF, 600)
        signal.alarm(1800)  # a deadlock uses no processor time
        status = work()
        sys.stdout.flush()
    finally:
        os._exit(status)


def run_tests(files: list[str], *plugins: object) -> int:
    from hypothesis import Phase, settings

    # Shrinking a failure to its simplest example would take most of the time.
    settings.register_profile("quick", phases=[Phase.explicit, Phase.generate])
    settings.load_profile("quick")
    flags = ["-xq", "-n0", "--tb=line", "--basetemp=temporary", "-p", "no:cacheprovider"]
    return pytest.main([*flags, *files], list(plugins))


def verdict(mutation: Mutation, tests: dict[str, Any]) -> str:
    def distance(name: str) -> tuple[bool, float]:
        seconds, reached = tests[name]
        return mutation.old.lineno not in reached.get(mutation.file, ()), seconds

    near = [name for name, (_, reached) in tests.items() if mutation.file in reached]
    slack = SLACK_TO_COMPILE if "kernels" in mutation.file else SLACK
    limits = {name: slack + 3 * tests[name][0] for name in sorted(near or tests, key=distance)}
    files = sorted({name.partition("::")[0] for name in limits})
    path = Path(mutation.file)
    source, times = path.read_text("utf-8"), path.stat()
    Path(cache_from_source(mutation.file)).unlink(missing_ok=True)
    Path("last-test").write_text("an import")
    path.write_text(mutated(source, mutation), "utf-8")
    try:
        if mutation.file.endswith(CACHING):
            Path("last-test").write_text(CACHE_TESTS)
            status = in_a_fork(lambda: run_tests([CACHE_TESTS]))
        else:
            status = in_a_fork(lambda: run_tests(files, Chooser(limits)))
        if not status and isinstance(mutation.old, ast.Constant):  # it may be a default argument
            status = in_a_fork(lambda: run_tests([DEFAULTS], Chooser({DEFAULTS: 60})))
    finally:
        path.write_text(source, "utf-8")
        os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))  # keeps numba's cache valid
        Path(cache_from_source(mutation.file)).unlink(missing_ok=True)
    if not status:
        return "SURVIVED"
    how = f" ({signal.strsignal(-status)})" if status < 0 else ""
    return f"caught by {Path('last-test').read_text()}{how}"


def prepare(work: Path) -> dict[str, Any]:
    """Copy the code, run its tests once, and import what they need, so that forks start warm."""
    shutil.rmtree(work / "tests", ignore_errors=True)
    for folder in ("lib", "tests"):
        bytecode = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / folder, work / folder, ignore=bytecode, dirs_exist_ok=True)
    shutil.copy(ROOT / "pyproject.toml", work)
    os.chdir(work)
    os.environ.update(PYTHONPATH=str(work / "lib"), NUMBA_CACHE_DIR=str(work / "cache"))
    os.environ.update(OPENBLAS_NUM_THREADS="1")
    sys.path.insert(0, str(work / "lib"))
    sys.dont_write_bytecode = False
    files = [*TESTS, DEFAULTS, f"--ignore={CACHE_TESTS}"]
    if not Path("cache").exists():  # numba compiles much faster when it is not traced
        in_a_fork(lambda: run_tests(files))
    if in_a_fork(lambda: run_tests(files, Recorder())):
        sys.exit(f"The tests fail with no mutation; see {work / 'log'}")
    tests, installed = json.loads(Path("record.json").read_text())
    for name in installed:
        with suppress(Exception):  # some modules can be imported only by their own package
            importlib.import_module(name)
    importlib.import_module("numba").njit(lambda x: x + 1)(1)  # loads the compiler
    gc.freeze()
    return tests


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=100, help="how many mutations to try")
    parser.add_argument("--only", type=int, nargs="+", help="try these numbers of the sample")
    parser.add_argument("--work", type=Path, default=ROOT / "build/mutations", help="for the copy")
    options = parser.parse_args()
    tests = prepare(options.work.absolute())
    mutations = all_mutations()
    random.Random(options.seed).shuffle(mutations)
    numbers, caught = options.only or range(options.count), 0
    for number in numbers:
        file, old, new = mutation = mutations[number]
        start = sum(os.times()[:4])
        result = verdict(mutation, tests)
        seconds = sum(os.times()[:4]) - start
        caught += result != "SURVIVED"
        change = f"{ast.unparse(old)}  ->  {ast.unparse(new)}"
        print(f"{number} {file}:{old.lineno}:{old.col_offset}  {change}")
        print(f"    {result}, {seconds:.1f} s", flush=True)
    print(f"Caught {caught} of {len(numbers)}, drawn from {len(mutations)} possible mutations.")


if __name__ == "__main__":
    main()
