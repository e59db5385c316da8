"""The parts of a project's SConscripts that declare a figure, for the gallery to show."""

import ast
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import decode_source
from pathlib import Path

LONGEST = 80
"""A loop or a function of more lines than this is shown only in part."""


class Listing:
    """A file's statements. One that is gone, or is no longer Python, has none."""

    def __init__(self, file: str) -> None:
        try:
            text = decode_source(Path(file).read_bytes())
            self.statements = list(_pieces(ast.parse(text, file)))
        except (OSError, SyntaxError, ValueError):
            text, self.statements = "", []
        self.lines = text.split("\n")
        self._starts = [statement.lineno for statement in self.statements]
        self._names = cache(_names)
        self._binders: dict[str, list[ast.stmt]] = {}
        for statement in self.statements:
            if isinstance(statement, ast.FunctionDef):
                self._binders.setdefault(statement.name, []).append(statement)
            elif isinstance(statement, ast.Assign | ast.AnnAssign):
                for name in self._names(statement)[0]:
                    self._binders.setdefault(name, []).append(statement)

    def excerpts(self, lines: Iterable[int]) -> list[tuple[int, str]]:
        """The statements at these lines, and those that set the names they use.

        Each run of neighbouring statements comes with the number of its first line.
        """
        places = (bisect_right(self._starts, line) for line in lines)
        waiting = [self.statements[place - 1] for place in places if place]
        chosen: set[ast.stmt] = set()
        while waiting:
            statement = waiting.pop()
            if statement not in chosen:
                chosen.add(statement)
                waiting += self._needed_by(statement)
        runs: list[list[int]] = []
        for start, end in sorted(map(self._span, chosen)):
            if runs and not "".join(self.lines[runs[-1][1] : start]).strip():
                runs[-1][1] = end
            else:
                runs.append([start, end])
        return [(start + 1, "\n".join(self.lines[start:end])) for start, end in runs]

    def _needed_by(self, statement: ast.stmt) -> Iterator[ast.stmt]:
        bound, used = self._names(statement)
        is_function = isinstance(statement, ast.FunctionDef)
        for name in used - bound if hasattr(statement, "body") else used:
            binders = self._binders.get(name, [])
            earlier = [each for each in binders if each.lineno < statement.lineno]
            # A function may use a name that is set below it.
            yield from earlier[-1:] or (binders[:1] if is_function else [])

    def _span(self, statement: ast.stmt) -> tuple[int, int]:
        """The slice of the lines that holds a statement, with the comments above it."""
        start = statement.lineno - 1
        while start and self.lines[start - 1].lstrip().startswith(("#", "@")):
            start -= 1
        return start, statement.end_lineno or statement.lineno


def _pieces(parent: ast.AST) -> Iterator[ast.stmt]:
    """The outermost statements that are short enough to show whole, in order."""
    for node in ast.iter_child_nodes(parent):
        if isinstance(node, ast.stmt):
            is_long = (node.end_lineno or 0) - node.lineno >= LONGEST
            yield from _pieces(node) if is_long and hasattr(node, "body") else [node]
        elif isinstance(node, ast.ExceptHandler):
            yield from _pieces(node)


def _names(statement: ast.stmt) -> tuple[set[str], set[str]]:
    """The names that a statement sets, and those that it takes from outside."""
    bound: set[str] = set()
    used: set[str] = set()
    local: set[str] = set()
    for node in ast.walk(statement):
        if isinstance(node, ast.Name):
            (bound if isinstance(node.ctx, ast.Store) else used).add(node.id)
        elif isinstance(node, ast.arg):
            local.add(node.arg)
        elif isinstance(node, ast.comprehension):
            local.update(each.id for each in ast.walk(node.target) if isinstance(each, ast.Name))
    return bound - local, used - local
