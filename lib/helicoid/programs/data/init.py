"""Start a paper of your own, which `scons` builds and checks.

Example:
    helicoid init paper
"""

import json
import sys
from importlib import metadata
from pathlib import Path
from typing import Annotated

STARTER = Path(__file__).with_name("starter")
DOTTED = ("gitignore", "gitattributes", "github")  # packaging tools would act on them with a dot
# A folder may have these already, and keeps its own.
OPTIONAL = (".gitignore", ".gitattributes", ".github", "requirements.txt", "paper.typ")
WORKFLOW = Path(".github/workflows/paper.yml")
PINNED = ("numpy", "scipy", "numba", "h5py", "matplotlib", "pillow")


def run(folder: Annotated[str, "where to put it; no file in it is overwritten"]) -> str:
    files = {Path("requirements.txt"): _requirements().encode()}
    for source in sorted(STARTER.rglob("*")):
        if source.is_file() and source.suffix != ".pyc":
            top, *rest = source.relative_to(STARTER).parts
            files[Path(f".{top}" if top in DOTTED else top, *rest)] = source.read_bytes()
    for name in files:
        if Path(folder, name).exists() and name.parts[0] not in OPTIONAL:
            raise ValueError(f"{Path(folder, name)} exists already; choose another folder")
    version = "{}.{}".format(*sys.version_info)
    files[WORKFLOW] = files[WORKFLOW].replace(b"PYTHON_VERSION", version.encode())
    place = "this folder" if Path(folder) == Path() else folder
    lines = [f"Started a paper in {place}. There, run `scons` and open figs/index.html."]
    lines += ["`scons lock` accepts the figures; chapters/first/SConscript says how they are made."]
    for name, content in files.items():
        copy = Path(folder, name)
        copy.parent.mkdir(parents=True, exist_ok=True)
        if copy.exists():
            lines += _left_alone(copy, content.decode())
        else:
            copy.write_bytes(content)
    return "\n".join(lines)


def _left_alone(file: Path, ours: str) -> list[str]:
    """What to say of a file that was there already."""
    said = f"{file} was there, and is left alone."
    if file.suffix in (".typ", ".yml") or not file.is_file():
        return [said]
    theirs = set(map(str.strip, file.read_text("utf-8", "replace").splitlines()))
    lacking = [f"    {line}" for line in ours.splitlines() if line not in theirs]
    return [f"{said} Add these lines to it:", *lacking] if lacking else [said]


def _requirements() -> str:
    """What CI must install to get the same bits: today's versions, and Helicoid from its origin."""
    lines = ["# What CI installs. The same versions give the same bits."]
    lines += [f"{name}=={metadata.version(name)}" for name in PINNED]
    try:
        origin = json.loads(metadata.distribution("helicoid").read_text("direct_url.json") or "{}")
    except metadata.PackageNotFoundError:
        origin = {}
    address, commit = origin.get("url", ""), origin.get("vcs_info", {}).get("commit_id")
    if commit and address.startswith("https://") and "@" not in address:
        lines += [f"helicoid[paper] @ git+{address}@{commit}"]
    else:  # its bare name could bring a stranger's package
        lines += ["# Name the repository that you got Helicoid from, and remove the # below."]
        lines += ["# helicoid[paper] @ git+https://HOST/PATH@COMMIT"]
    return "\n".join(lines) + "\n"
