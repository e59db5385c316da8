"""What an archive needs installed: the exact packages, and a wheel of this Helicoid."""

import base64
import hashlib
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import helicoid
from helicoid.zips import zipped

WHEEL = "Wheel-Version: 1.0\nGenerator: helicoid\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def pins(imported: Iterable[str]) -> list[str]:
    """A requirement for Helicoid's packages, for those imported, and for all that they need."""
    owners = metadata.packages_distributions()
    waiting = ["helicoid", *(name for package in imported for name in owners.get(package, ()))]
    versions: dict[str, str] = {}
    while waiting:
        name = canonicalize_name(waiting.pop())
        installed = next(iter(metadata.distributions(name=name)), None)
        if installed and name not in versions:
            versions[name] = installed.version
            needs = map(Requirement, installed.requires or ())
            waiting += [n.name for n in needs if not n.marker or n.marker.evaluate({"extra": ""})]
    return [f"{name}=={versions[name]}" for name in sorted(versions) if name != "helicoid"]


def wheel() -> tuple[str, bytes]:
    """The name and the bytes of a wheel of the files that are running now."""
    package, version = Path(helicoid.__file__).parent, helicoid.__version__
    sources = [path for path in package.rglob("*") if path.is_file() and path.suffix != ".pyc"]
    files = {path.relative_to(package.parent).as_posix(): path.read_bytes() for path in sources}
    installed, info = metadata.distribution("helicoid"), f"helicoid-{version}.dist-info"
    about = (installed.read_text("METADATA") or "").replace(
        f"\nVersion: {installed.version}\n", f"\nVersion: {version}\n"
    )
    files |= {f"{info}/METADATA": about.encode(), f"{info}/WHEEL": WHEEL.encode()}
    for name in ("entry_points.txt", "licenses/LICENSE"):
        files[f"{info}/{name}"] = (installed.read_text(name) or "").encode()
    lines = [f"{name},sha256={_digest(files[name])},{len(files[name])}\n" for name in sorted(files)]
    files[f"{info}/RECORD"] = "".join([*lines, f"{info}/RECORD,,\n"]).encode()
    return f"helicoid-{version}-py3-none-any.whl", zipped(files)


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
