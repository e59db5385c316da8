"""The `helicoid` command. It imports only the subcommand that is asked for."""

import gc
import importlib
import io
import sys

import helicoid
from helicoid.programs.machinery import topics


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
    known = topics.subcommands()
    if name in ("-h", "--help") or (name == "help" and rest in ([], ["-h"], ["--help"])):
        print(topics.overview())
        return 0
    if name == "--version":
        print(f"helicoid {helicoid.__version__}")
        return 0
    if name == "help":
        return _help(rest[0])
    if name not in known:
        return _refuse(f"there is no command {name!r}", name, list(known))
    from helicoid.programs.machinery.command import run_command

    module = importlib.import_module(known[name])
    return run_command(module.run, f"helicoid {name}", module.__doc__ or "", rest)


def _help(subject: str) -> int:
    known = topics.subcommands()
    if subject.lower() in topics.TOPICS:
        print(topics.listing(subject.lower()))
        return 0
    if subject in known:
        return main([subject, "--help"])
    return _refuse(f"there is no topic or command {subject!r}", subject, [*topics.TOPICS, *known])


def _refuse(fault: str, word: str, choices: list[str]) -> int:
    import difflib

    close = difflib.get_close_matches(word.lower(), choices, 1)
    hint = f"did you mean {close[0]}?" if close else "see helicoid --help"
    print(f"helicoid: {fault}; {hint}", file=sys.stderr)
    return 2
