"""Running a function as a command: parse, read, call, write, and report errors in one line."""

import inspect
import os
import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from helicoid.atomic import replacing, write_whole
from helicoid.io.field import Field
from helicoid.io.native import from_bytes, load, save, to_bytes
from helicoid.programs.machinery.parser import UsageError, make_parser, unpack

ARRAY_SUFFIXES = ("", ".h5", ".hdf5", ".npy")


class Output:
    """A flag that names a further output. Set its `field`; it is written on success.

    Parameters
    ----------
    path : str
        The file to write.

    Examples
    --------
    >>> from helicoid.io import Field
    >>> from helicoid.programs import Output
    >>> residual = Output("residual.h5")
    >>> residual.field = Field([0.0, 0.1])
    """

    def __init__(self, path: str) -> None:
        self.path = Path(path)
        self.field: Field | None = None


def script(*functions: Callable[..., Any]) -> NoReturn:
    """Run a Python file as a command that pipes with the others, and exit.

    Parameters of type `Field` are read from files, and keyword-only parameters are flags. A `Field`
    that is returned is written as an array, and a number as text. With several functions, the first
    word of the command line chooses among them.

    Parameters
    ----------
    *functions : callable
        The functions that the file offers as commands.

    Examples
    --------
    >>> from helicoid.io import Field
    >>> from helicoid.programs import script
    >>> def scale(data: Field, *, factor: float = 2.0) -> Field:
    ...     return data.like(factor * data.values)
    >>> if __name__ == "__main__":
    ...     script(scale)
    """
    name, arguments, function = Path(sys.argv[0]).name, sys.argv[1:], functions[0]
    if len(functions) > 1:
        choices = {each.__name__.replace("_", "-"): each for each in functions}
        chosen = arguments.pop(0).replace("_", "-") if arguments else ""
        if chosen not in choices:
            sys.exit(f"{name}: the first argument must be one of {', '.join(choices)}")
        name, function = f"{name} {chosen}", choices[chosen]
    sys.exit(run_command(function, name, function.__doc__ or "", arguments))


def run_command(function: Callable[..., Any], name: str, help: str, arguments: list[str]) -> int:
    """Run, and return the exit status. HELICOID_DEBUG=1 lets errors through with a traceback."""
    try:
        _call(function, make_parser(function, name, help, Field).parse(arguments))
    except KeyboardInterrupt:
        return 130
    except (UsageError, ValueError, OSError, ArithmeticError, MemoryError) as error:
        if os.environ.get("HELICOID_DEBUG"):
            raise
        print(f"{name}: {_one_line(error)}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    return 0


def _one_line(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, MemoryError):
        return f"not enough memory. {error}".strip()
    return " ".join(str(error).split())


def _call(function: Callable[..., Any], given: dict[str, Any]) -> None:
    signature = inspect.signature(function, eval_str=True)
    output, options = given.pop("output"), {}
    inputs: list[Any] = []
    extras = [value for value in given.values() if isinstance(value, Output)]
    written = [path for path in [output, *(extra.path for extra in extras)] if path]
    if signature.return_annotation is Field:
        _check_array_output(output)
    for key, parameter in signature.parameters.items():
        value = output if key == "output" else given[key]
        kind = unpack(parameter.annotation)[0]
        if parameter.annotation == Field | Path and value != "-":
            kind = Path  # the command opens files itself, and takes arrays from a pipe
        if kind in (Field, Path) and key != "output" and value is not None:
            several = isinstance(value, list)
            values = [_input(each, kind, written) for each in (value if several else [value])]
            value = values if several else values[0]
        if parameter.kind == parameter.KEYWORD_ONLY:
            options[key] = value
        else:
            inputs += value if parameter.kind == parameter.VAR_POSITIONAL else [value]
    result = function(*inputs, **options)
    with ExitStack() as stack:
        for extra in extras:
            if extra.field is not None:
                save(stack.enter_context(replacing(extra.path)), extra.field)
        if result is not None:
            _write(result, output)


def _check_array_output(output: Path | None) -> None:
    if output is None and sys.stdout.isatty():
        raise UsageError("the result is an array; give -o FILE, or pipe it to another command")
    if output is not None and output.suffix.lower() not in ARRAY_SUFFIXES:
        raise UsageError(f"this command writes .h5 or .npy, not {output.suffix}")


def _input(name: str | Path, kind: type, written: list[Path]) -> Field | Path:
    if name == "-":
        if sys.stdin.isatty():
            raise UsageError("no input: name a file, or pipe one in")
        return from_bytes(sys.stdin.buffer.read(), "standard input")
    if os.path.exists(name) and any(path.exists() and path.samefile(name) for path in written):
        raise UsageError(f"{name} is an input; choose another name for the output")
    return load(name) if kind is Field else Path(name)


def _write(result: Field | float | str, output: Path | None) -> None:
    if isinstance(result, Field) and np.isinf(result.values).any():
        raise ValueError("the result holds infinity: a division by zero, or an overflow")
    if isinstance(result, Field) and output:
        save(output, result)
        return
    if isinstance(result, Field):
        content = to_bytes(result)
    else:
        content = f"{result if isinstance(result, str) else float(result)}\n".encode()
    if output:
        write_whole(output, content)
    else:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
