"""Start a paper of your own, whose figures `scons` builds and checks.

Example:
    helicoid init paper
"""

import shutil
from pathlib import Path
from typing import Annotated

STARTER = Path(__file__).with_name("starter")


def run(folder: Annotated[str, "where to put it; no file in it is overwritten"]) -> str:
    sources = [f for f in sorted(STARTER.rglob("*")) if f.is_file() and f.suffix != ".pyc"]
    # Packaging tools act on a file named .gitignore, so the starter's has no dot.
    names = [str(file.relative_to(STARTER)).replace("gitignore", ".gitignore") for file in sources]
    copies = {Path(folder, name): source for name, source in zip(names, sources, strict=True)}
    for copy in copies:
        if copy.exists() and copy.name != ".gitignore":
            raise ValueError(f"{copy} exists already; choose another folder")
    for copy, source in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        if not copy.exists():
            shutil.copyfile(source, copy)
    return (
        f"Started a paper in {folder}. There, run `scons` and open figs/index.html.\n"
        "`scons lock` accepts the figures; chapters/first/SConscript says how they are made."
    )
