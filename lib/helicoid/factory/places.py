"""The lines of a project from which the factory is called."""

import os
import sys
from collections.abc import Iterator
from functools import cache
from types import FrameType

import SCons

Place = tuple[str, int]
"""A file, from the project's root, and a line of it."""
LIBRARIES = tuple(os.path.dirname(file) + os.sep for file in (__file__, SCons.__file__))


def callers() -> list[Place]:
    """The line that calls the factory, then those that led to it, out to the SConscript's own."""
    return [_place(frame) for frame in _frames()]


def naming(name: str) -> Place:
    """The caller that spells out a name. That of a helper function is passed in from outside."""
    frames = list(_frames())
    return _place(next((each for each in frames if name in each.f_code.co_consts), frames[-1]))


def _frames() -> Iterator[FrameType]:
    frame: FrameType | None = sys._getframe()
    while frame:
        if not frame.f_code.co_filename.startswith(LIBRARIES):
            yield frame
            if frame.f_code.co_name == "<module>":
                return
        frame = frame.f_back


def _place(frame: FrameType) -> Place:
    return _from_root(frame.f_code.co_filename), frame.f_lineno


@cache
def _from_root(file: str) -> str:
    try:
        return os.path.relpath(file).replace(os.sep, "/")
    except ValueError:  # it is on another drive
        return file
