"""The commands by topic, and the help that lists them. No command is imported for this."""

import os
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parents[1]
TOPICS: tuple[str, ...] = (
    "data",
    "arrays",
    "synthetics",
    "filters",
    "fitting",
    "prediction",
    "planes",
    "prestack",
)
TOPICS += ("papers",)
LEADING = ("grid", "sample", "fill", "info", "convert", "init")  # in the order of a first visit
WIDTH = 80


@cache
def subcommands() -> dict[str, str]:
    """Each subcommand's module, by name."""
    return {
        name: f"helicoid.programs.{topic}.{name.replace('-', '_')}"
        for topic in TOPICS
        for name in _names(topic)
    }


def overview() -> str:
    """One screen: the commands for one's own data in full, and the others by name."""
    import textwrap

    lines = ["usage: helicoid COMMAND [INPUT] [options] [-o OUTPUT]", listing(TOPICS[0]), ""]
    indent = max(map(len, TOPICS)) + 2
    for topic in TOPICS[1:]:
        lines += textwrap.wrap(
            " ".join(_names(topic)),
            WIDTH,
            initial_indent=f"{topic:{indent}}",
            subsequent_indent=" " * indent,
            break_on_hyphens=False,
        )
    return "\n".join([*lines, "", "For more: helicoid help TOPIC, or helicoid COMMAND --help"])


def listing(topic: str) -> str:
    """A topic's heading, and a line for each of its commands."""
    names = _names(topic)
    width = max(map(len, names))
    lines = [f"  {name:{width}}  {_first_line(topic, name.replace('-', '_'))}" for name in names]
    if topic != TOPICS[0]:
        lines += [
            "",
            "Commands read a file or standard input, and write -o or standard output, so",
            "they pipe. Shapes are in NumPy's order.",
        ]
    return "\n".join([f"{_first_line(topic, '__init__')}:", *lines])


def _names(topic: str) -> list[str]:
    files = [name for name in os.listdir(FOLDER / topic) if name.endswith(".py")]
    names = sorted(name[:-3].replace("_", "-") for name in files if name[0].isalpha())
    return sorted(names, key=lambda name: LEADING.index(name) if name in LEADING else len(LEADING))


def _first_line(topic: str, module: str) -> str:
    text = (FOLDER / topic / f"{module}.py").read_text(encoding="utf-8")
    return text.partition("\n")[0].removeprefix("r").strip('"')
