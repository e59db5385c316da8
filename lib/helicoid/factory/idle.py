"""Ending at once when nothing has changed since a build passed.

Reading the chapters takes longer than checking them. So that reading is traced like a step, and a
build that passes leaves one record of all that it rested on. The next build checks that record
before it reads any chapter. Scripts that do more than declare steps are always read.
"""

import builtins
import json
import os
import re
import sys
from collections.abc import Callable
from typing import Any

from helicoid.atomic import write_whole
from helicoid.factory.paths import Speller
from helicoid.factory.running.disk import Disk
from helicoid.factory.running.logs import Outcome, read_log
from helicoid.factory.running.packages import site_folders
from helicoid.tracing import hooks
from helicoid.tracing.looking import UNSETTLED
from helicoid.tracing.tracer import PACKAGE, TRACER

RECORD = "build/.idle"
# With these modules alone, a script knows nothing of the clock, of chance or of the network.
PURE = {"helicoid", "SCons", "collections", "dataclasses", "fractions", "functools", "glob"}
PURE |= {"importlib", "itertools", "json", "math", "os", "pathlib", "re", "shlex", "string"}
PURE |= {"sys", "textwrap", "tomllib", "types", "typing"}
IMPURE = re.compile(
    r"\b(print|input|import_module|urandom|get[acm]time) *\(|\bst_[acm]time|\bsys\.std|\bENV\b"
)
# What a build reads beside its steps' records, and what it writes at its end.
CONTEXT = ["glob:figs/*/hashes.toml", "file:data/datasets.toml", "list:data/own", "size:site_scons"]
CONTEXT += [f"env:{name}" for name in ("SCONSFLAGS", "HELICOID_MIRROR", "GITHUB_STEP_SUMMARY")]
CONTEXT += [f"code:factory/checking/templates/gallery.{end}" for end in ("html", "css", "js")]
WRITTEN = [f"file:figs/{name}" for name in ("report.json", "index.html", "junit.xml")]
WRITTEN += ["file:build/.records"]


def said_last_time(
    launch: str, environment: dict[str, str], changed: Callable[[], None]
) -> str | None:
    """What the last build printed, if this one would find and do just the same.

    Calls `changed` if the project is known to differ from that build's, so that work is likely.
    """
    try:
        with open(RECORD, encoding="utf-8") as file:
            asked, said, facts = json.load(file)
        if os.path.exists("build/.running"):
            return None
        disk = Disk(environment)
        same = all(disk.look(name) == digest for name, digest in facts.items())
        disk.save()
    except (OSError, ValueError, TypeError, AttributeError):
        return None
    if not same:
        changed()
    return str(said) if same and asked == _asked(launch) else None


class Reading:
    """Traces the SConscripts, from when it is made until `stop`."""

    def __init__(self, sconstruct: str) -> None:
        self._sconstruct, self._pure = sconstruct, True
        self._entries: list[tuple[str, ...]] = []
        self._usual_import = builtins.__import__
        TRACER.watch_here(site_folders(), self._entries.extend)
        hooks.install()
        TRACER.path("file", sconstruct)
        builtins.__import__ = self._import

    def _import(self, name: str, *arguments: Any, **options: Any) -> Any:
        module = self._usual_import(name, *arguments, **options)
        if name.partition(".")[0] not in PURE:
            asker = sys._getframe(1).f_code.co_filename
            if asker[0] != "<" and not TRACER.is_unwatched(os.path.abspath(asker)):
                own = getattr(module, "__file__", None)  # a helper is traced in its turn
                self._pure &= bool(own) and not TRACER.is_unwatched(str(own))
        return module

    def stop(self) -> None:
        """The scripts have been read."""
        builtins.__import__ = self._usual_import
        TRACER.stop()

    @property
    def files(self) -> list[str]:
        """The SConstruct, the SConscripts, and whatever else they opened."""
        return [entry[1] for entry in self._entries if entry[0] == "file"]

    def begin(self, disk: Disk) -> None:
        """Look at the locks and the catalogue before the build does, in case they are edited."""
        self._context = {name: disk.look(name) for name in CONTEXT}
        self._pure &= not os.path.exists("site_scons")

    def keep(self, launch: str, said: str, disk: Disk, facts: dict[str, str]) -> None:
        """Leave the record of a build that passed, and that rests on these facts."""
        log = "".join(f"{field}\0" for entry in self._entries for field in entry)
        seen = read_log(os.fsencode(log), Speller(), Outcome(0, ""))
        if seen.wrote or seen.hidden or not self._pure or not self._only_declares():
            return
        files = [getattr(module, "__file__", None) or "" for module in list(sys.modules.values())]
        code = [f"code:{file[len(PACKAGE) :]}" for file in files if file.startswith(PACKAGE)]
        later = [name for name in seen.reads if name.startswith(("package:", "env:"))]
        looked = {name: disk.look_afresh(name) for name in [*WRITTEN, *code, *later]}
        # The scripts come first, as they are the likeliest to be edited.
        facts = seen.reads | facts | self._context | seen.reads | looked
        if UNSETTLED not in facts.values():
            write_whole(RECORD, json.dumps([_asked(launch), said, facts]))

    def _only_declares(self) -> bool:
        """Whether nothing is computed before the Factory is made or after Finish, or printed."""
        import ast

        for path in filter(os.path.isfile, self.files):
            with open(path, encoding="utf-8", errors="replace") as file:
                if IMPURE.search(file.read(1 << 20)):
                    return False
        with open(self._sconstruct, "rb") as source:
            body = ast.parse(source.read()).body
        for statement in body:
            if isinstance(statement, ast.Import):
                pure = all(each.name.partition(".")[0] in PURE for each in statement.names)
            elif isinstance(statement, ast.ImportFrom):
                pure = (statement.module or "").partition(".")[0] in PURE
            elif isinstance(call := getattr(statement, "value", None), ast.Call):
                given = [*call.args, *(each.value for each in call.keywords)]
                made = ast.unparse(call.func).endswith("Factory")
                last = ast.unparse(body[-1]).endswith(".Finish()")
                return made and last and all(isinstance(each, ast.Constant) for each in given)
            else:
                pure = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
            if not pure:
                break
        return False


def _asked(launch: str) -> list[str]:
    return [sys.executable, sys.version, os.getcwd(), launch, *sys.argv[1:]]
