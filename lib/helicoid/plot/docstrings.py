"""Lets `help()` on a panel list all its settings, though each is described only once."""

import re
from inspect import cleandoc
from typing import Any, TypeVar

Kind = TypeVar("Kind", bound=type[Any])
SECTION = re.compile(r"(?<=^Parameters\n----------\n)(?:.+\n?)+", re.MULTILINE)
ENTRY = re.compile(r"^((\w+) : .*(?:\n .*)*)", re.MULTILINE)


def with_inherited_parameters(kind: Kind) -> Kind:
    """Add the parameters of a dataclass's base to its docstring, with positional ones first."""
    own, inherited = (cleandoc(each.__doc__ or "") for each in kind.__mro__[:2])
    entries: dict[str, str] = {}
    for section in SECTION.findall(own) + SECTION.findall(inherited):
        for entry, name in ENTRY.findall(section):
            entries.setdefault(name, entry)
    names = dict.fromkeys([*kind.__match_args__, *entries])
    text = "".join(f"{entries[name]}\n" for name in names if name in entries)
    kind.__doc__ = SECTION.sub(lambda _: text, own)
    return kind
