"""The `helicoid` command. It imports only the subcommand that is asked for."""

import difflib
import gc
import importlib
import io
import sys
from pathlib import Path

import helicoid


def subcommands() -> dict[str, Path]:
    """Each subcommand's source file, by name."""
    files = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    return {file.stem.replace("_", "-"): file for file in files}


def launch() -> int:
    """`main`, for a process that does nothing else."""
    # Importing numba makes many objects that never die. Searching them for cycles, then and at
    # exit, would take a tenth of a short command's time.
    gc.set_threshold(100_000)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a label may not suit the terminal
    status = main()
    gc.freeze()
    return status


def main(arguments: list[str] | None = None) -> int:
    """Run one subcommand, and return its exit status."""
    name, *rest = (sys.argv[1:] if arguments is None else arguments) or ["--help"]
    known = subcommands()
    if name in ("-h", "--help"):
        print(_overview(known))
        return 0
    if name == "--version":
        print(f"helicoid {helicoid.__version__}")
        return 0
    if name not in known:
        close = difflib.get_close_matches(name, known, 1)
        hint = f"did you mean {close[0]}?" if close else "see helicoid --help"
        print(f"helicoid: there is no command {name!r}; {hint}", file=sys.stderr)
        return 2
    from helicoid.programs._command import run_command

    module = importlib.import_module(f"helicoid.programs.{known[name].stem}")
    return run_command(module.run, f"helicoid {name}", module.__doc__ or "", rest)


def _overview(known: dict[str, Path]) -> str:
    width = max(map(len, known))
    lines = [
        "usage: helicoid COMMAND [INPUT] [options] [-o OUTPUT]\n",
        "Commands read a file or standard input, and write -o or standard output, so they pipe.",
        "Shapes are in NumPy's order. `helicoid COMMAND --help` gives options and an example.\n",
    ]
    for name, file in known.items():
        summary = file.read_text(encoding="utf-8").partition("\n")[0].strip('r"')
        lines.append(f"  {name:{width}}  {summary}")
    return "\n".join(lines)
