"""Links that any user can make. Windows lets few of them make symbolic ones."""

import os
import sys
from contextlib import suppress
from pathlib import Path


def link(name: Path, real: Path) -> None:
    """Let a new name lead to a file or a folder.

    On Windows that may take a junction or a hard link. Where the disk has neither, the name is
    left out, and whatever needs it fails by that name.
    """
    if sys.platform == "win32":
        from _winapi import CreateJunction

        with suppress(OSError):
            name.symlink_to(real, target_is_directory=os.path.isdir(real))
        with suppress(OSError):
            if not os.path.lexists(name):
                (CreateJunction if os.path.isdir(real) else os.link)(str(real), str(name))
    else:
        name.symlink_to(real)
