"""A command's argument parser, made from a function's signature."""

import argparse
import inspect
import re
from collections.abc import Callable
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NoReturn, Union, get_args, get_origin

SHIELD = "\0"  # keeps argparse from taking a word for a flag; no command line can hold it


class UsageError(Exception):
    """The command line does not fit the command."""


class _Parser(argparse.ArgumentParser):
    takes_formula = False

    def parse(self, words: list[str]) -> dict[str, Any]:
        """The value of each parameter. A negative number, or a formula, may start with a minus."""
        # No name in a formula starts with the o of -o.
        value = r"-(?!o|h$|-[a-z]{2}|-$|$)" if self.takes_formula else r"-\.?\d"
        shielded = [SHIELD + word if re.match(value, word) else word for word in words]
        # Python 3.11 loses an optional input that follows a flag, unless it parses them apart.
        return vars(self.parse_intermixed_args(shielded))

    def error(self, message: str) -> NoReturn:
        message = message.replace(SHIELD, "").replace(repr(SHIELD)[1:-1], "")
        raise UsageError(f"{message}; see {self.prog} --help")


def unpack(annotation: Any) -> tuple[Any, Any, str]:
    """Split an annotation into the type of one value, argparse's `nargs`, and the help."""
    help = ""
    if get_origin(annotation) is Annotated:
        annotation, help = get_args(annotation)[:2]
    if get_origin(annotation) in (Union, UnionType):
        annotation = next(kind for kind in get_args(annotation) if kind is not NoneType)
    if get_origin(annotation) is list:
        return get_args(annotation)[0], "+", help
    if get_origin(annotation) is tuple:
        return get_args(annotation)[0], len(get_args(annotation)), help
    return annotation, None, help


def make_parser(function: Callable[..., Any], name: str, description: str, piped: type) -> _Parser:
    """Positional parameters become inputs, and keyword-only ones become flags.

    A last input of the type `piped` defaults to standard input. A second text in a flag's
    annotation is a heading in the help, for that flag and those after it.
    """
    parser = _Parser(
        name,
        description=inspect.cleandoc(description),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parameters = list(inspect.signature(function, eval_str=True).parameters.values())
    inputs = [parameter for parameter in parameters if parameter.kind != parameter.KEYWORD_ONLY]
    parser.takes_formula = any(parameter.name == "formula" for parameter in inputs)
    group: Any = parser
    for parameter in parameters:
        kind, count, help = unpack(parameter.annotation)
        settings: dict[str, Any] = {"nargs": count, **_value_settings(kind, piped)}
        if parameter in inputs:
            settings["metavar"] = None if "choices" in settings else parameter.name.upper()
            if parameter.kind == parameter.VAR_POSITIONAL:
                settings.update(nargs="*", default=["-"])
            elif kind is piped and parameter is inputs[-1]:
                settings.update(nargs="?", default="-")
                help = f"{help or 'an array'}; standard input by default"
            elif parameter.default is not parameter.empty and kind is Path:
                settings.update(nargs="?", default=parameter.default)
            parser.add_argument(parameter.name, help=help.replace("%", "%%"), **settings)
            continue
        if parameter.default is parameter.empty:
            settings["required"] = True
        elif kind is bool:
            settings = {"action": "store_true"}
        else:
            settings["default"] = parameter.default
            help += "" if parameter.default is None else f" (default: {parameter.default})"
        flag = "--" + parameter.name.replace("_", "-")
        flags = ["-o", flag] if parameter.name == "output" else [flag]
        for heading in getattr(parameter.annotation, "__metadata__", ())[1:]:
            group = parser.add_argument_group(heading)
        group.add_argument(*flags, help=help.replace("%", "%%"), **settings)
    if all(parameter.name != "output" for parameter in parameters):
        parser.add_argument(
            "-o", "--output", type=_unshielded(Path), help="standard output by default"
        )
    return parser


def _value_settings(kind: Any, piped: type) -> dict[str, Any]:
    if get_origin(kind) is Literal:
        return {"type": _unshielded(type(get_args(kind)[0])), "choices": get_args(kind)}
    if kind in (int, float, str, bool):
        return {"type": _unshielded(kind)}
    return {"type": _unshielded(str if kind is piped else kind), "metavar": "FILE"}


def _unshielded(kind: Any) -> Callable[[str], Any]:
    def convert(word: str) -> Any:
        return kind(word.removeprefix(SHIELD))

    convert.__name__ = getattr(kind, "__name__", "")  # argparse names it in an error
    return convert
