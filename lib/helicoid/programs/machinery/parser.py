"""A command's argument parser, made from a function's signature."""

import argparse
import inspect
import re
from collections.abc import Callable
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NoReturn, Union, get_args, get_origin


class UsageError(Exception):
    """The command line does not fit the command."""


class _Parser(argparse.ArgumentParser):
    takes_formula = False

    def _parse_optional(self, word: str) -> Any:
        # A formula may start with a minus sign. No name in one starts with the o of -o.
        if self.takes_formula and re.match(r"-(?!o|h$|-[a-z]{2}|-$)", word):
            return None
        return super()._parse_optional(word)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see {self.prog} --help")


def unpack(annotation: Any) -> tuple[Any, Any, str]:
    """Split an annotation into the type of one value, argparse's `nargs`, and the help."""
    help = ""
    if get_origin(annotation) is Annotated:
        annotation, help = get_args(annotation)
    if get_origin(annotation) in (Union, UnionType):
        annotation = next(kind for kind in get_args(annotation) if kind is not NoneType)
    if get_origin(annotation) is list:
        return get_args(annotation)[0], "+", help
    if get_origin(annotation) is tuple:
        return get_args(annotation)[0], len(get_args(annotation)), help
    return annotation, None, help


def make_parser(
    function: Callable[..., Any], name: str, description: str, piped: type
) -> argparse.ArgumentParser:
    """Positional parameters become inputs, and keyword-only ones become flags.

    A last input of the type `piped` defaults to standard input.
    """
    parser = _Parser(
        name,
        description=inspect.cleandoc(description),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser._negative_number_matcher = re.compile(r"-\.?\d")  # so that -1e-3 is a value
    parameters = list(inspect.signature(function, eval_str=True).parameters.values())
    inputs = [parameter for parameter in parameters if parameter.kind != parameter.KEYWORD_ONLY]
    parser.takes_formula = any(parameter.name == "formula" for parameter in inputs)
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
        parser.add_argument(*flags, help=help.replace("%", "%%"), **settings)
    if all(parameter.name != "output" for parameter in parameters):
        parser.add_argument("-o", "--output", type=Path, help="standard output by default")
    return parser


def _value_settings(kind: Any, piped: type) -> dict[str, Any]:
    if get_origin(kind) is Literal:
        return {"type": type(get_args(kind)[0]), "choices": get_args(kind)}
    if kind in (int, float, str, bool):
        return {"type": kind}
    return {"type": str if kind is piped else kind, "metavar": "FILE"}
