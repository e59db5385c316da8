"""An error in a user's script or notebook, in one line."""

import os
import sys
import traceback

from helicoid.tracing.tracer import PACKAGE

ROOT = os.getcwd()


def explained(error: BaseException, place: str, script: str = "") -> str:
    """The line of the script, then the last line in a module of the user's own, then the cause."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [(frame.filename, frame.lineno) for frame in frames]
    cause = str(error)
    if isinstance(error, SyntaxError):
        lines, cause = [*lines, (error.filename or "", error.lineno)], error.msg
    installed = (PACKAGE, *(os.path.join(each, "") for each in (sys.prefix, sys.base_prefix)))
    own = [
        (file, line)
        for file, line in lines
        if os.path.isfile(file) and not file.startswith(installed) and "-packages" not in file
    ]
    if in_script := [line for file, line in own if file == script]:
        place += f", line {in_script[-1]}"
    if own and own[-1][0] != script:
        place += f", in {os.path.relpath(own[-1][0], ROOT)}, line {own[-1][1]}"
    return f"{place}: {type(error).__name__}: {cause}"
