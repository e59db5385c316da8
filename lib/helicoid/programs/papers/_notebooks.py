"""Running a notebook's code cells from the top, with no kernel. Stored outputs are not read."""

import ast
import json
import re
import sys
import types

from helicoid.plot.capture import Catcher

# These only set how Jupyter shows things, or reload modules between runs of a cell.
HARMLESS = re.compile(
    r"%(matplotlib|config|autoreload|aimport|precision)\b|%(re)?load_ext +autoreload\b|%%time\b"
)
TIMED = re.compile(r"%time +")


def run_notebook(path: str, name: str, catcher: Catcher) -> None:
    """Run each cell, and show its figures as Jupyter does. `name` is for errors."""
    cells = [
        (number, _python(text, f"{name}, cell {number}")) for number, text in _cells(path, name)
    ]
    module = sys.modules["__main__"] = types.ModuleType("__main__")
    vars(module)["display"] = catcher.display
    for number, cell in cells:
        place = f"{name}, cell {number}"
        last = cell.body.pop() if cell.body and isinstance(cell.body[-1], ast.Expr) else None
        try:
            exec(compile(cell, place, "exec", dont_inherit=True), vars(module))
            if isinstance(last, ast.Expr):
                value = compile(ast.Expression(last.value), place, "eval", dont_inherit=True)
                catcher.display(eval(value, vars(module)))
            catcher.show()
        except (Exception, SystemExit) as error:
            raise ValueError(f"{place}: {type(error).__name__}: {error}") from error


def _cells(path: str, name: str) -> list[tuple[int, str]]:
    """The code cells, numbered among all cells from 1."""
    try:
        with open(path, encoding="utf-8-sig") as file:
            notebook = json.load(file)
        language = notebook.get("metadata", {}).get("kernelspec", {}).get("language", "python")
        cells = [
            (number, "".join(cell["source"]))
            for number, cell in enumerate(notebook["cells"], 1)
            if cell["cell_type"] == "code"
        ]
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(f"{name} is not a notebook of format 4") from None
    if str(language).lower() != "python":
        raise ValueError(f"{name} is written in {language}, not in Python")
    return cells


def _python(text: str, place: str) -> ast.Module:
    """Parse a cell. A line is a magic only if Python stops there: % may also be an operator."""
    lines = text.split("\n")
    while True:
        try:
            return ast.parse("\n".join(lines), place)
        except SyntaxError as error:
            at = min(error.lineno or 1, len(lines)) - 1
            line = lines[at].lstrip()
            indent = lines[at].removesuffix(line)
            if HARMLESS.match(line):
                lines[at] = f"{indent}pass"
            elif TIMED.match(line):
                lines[at] = indent + TIMED.sub("", line, 1)
            elif magic := re.match(r"(?:[\w, ]+= *)?([%!]\S*)", line):
                raise ValueError(f"{place}: {magic[1]} needs Jupyter; write it in Python") from None
            else:
                raise ValueError(f"{place}, line {at + 1}: {error.msg}") from None
