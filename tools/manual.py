"""Build the manual in dist/manual/. Any warning is an error. Arguments go on to Sphinx.

Sphinx and its gallery write pages among their sources, so they work on a copy. The copy has the
layout of the repository, so the same links work in both.
"""

import importlib
import inspect
import os
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import main as sphinx

ROOT = Path(__file__).resolve().parents[1]
MANUAL = ROOT / "dist/manual"
FILES = ["README.md", "CONTRIBUTING.md", "LICENSE", "data/datasets.toml"]
FILES += ["docs/*.md", "docs/*.jpg", "docs/*.css"]
PACKAGES = ["operators", "helix", "solvers", "methods", "synthetics", "io", "arrays"]
PACKAGES += ["factory", "programs"]


def copy_pages(source: Path) -> None:
    for pattern in FILES:
        for path in ROOT.glob(pattern):
            copy = source / path.relative_to(ROOT)
            copy.parent.mkdir(exist_ok=True)
            shutil.copy(path, copy)
    # In the repository this link shows the folder; here it must lead to the gallery's page.
    readme = source / "README.md"
    text = readme.read_text("utf-8").replace("(docs/tutorials)", "(docs/tutorials/index.rst)")
    readme.write_text(text, "utf-8")
    shutil.copy(ROOT / "docs/conf.py", source)
    shutil.copy(ROOT / "docs/contents.rst", source / "index.rst")
    shutil.copytree(ROOT / "docs/tutorials", source / "tutorials")


def reference_page(package: str) -> str:
    """A table of a package's public names, and then the docstring of each."""
    module = importlib.import_module(package)
    names = sorted(module.__all__, key=str.lower)
    lines = [package, "=" * len(package), "", f".. automodule:: {package}", ""]
    lines += [".. autosummary::", "   :nosignatures:", "", *(f"   {name}" for name in names), ""]
    for name in names:
        if inspect.isclass(getattr(module, name)):
            lines += [f".. autoclass:: {name}", "   :members:", ""]
        else:
            lines += [f".. autofunction:: {name}", ""]
    return "\n".join(lines)


def write_reference(folder: Path) -> None:
    folder.mkdir()
    index = ["Reference", "=========", "", ".. toctree::", "   :maxdepth: 1", ""]
    for package in PACKAGES:
        (folder / f"{package}.rst").write_text(reference_page(f"helicoid.{package}"), "utf-8")
        index.append(f"   {package}")
    (folder / "index.rst").write_text("\n".join(index), "utf-8")


def main() -> int:
    # One tutorial fails a build on purpose, which must not show in the summary of a CI run.
    os.environ.pop("GITHUB_STEP_SUMMARY", None)
    shutil.rmtree(MANUAL, ignore_errors=True)
    with tempfile.TemporaryDirectory() as work:
        source = Path(work, "source")
        source.mkdir()
        copy_pages(source)
        write_reference(source / "reference")
        flags = ["--fail-on-warning", "--quiet", "--doctree-dir", f"{work}/doctrees"]
        return sphinx([*flags, *sys.argv[1:], str(source), str(MANUAL)])


if __name__ == "__main__":
    sys.exit(main())
