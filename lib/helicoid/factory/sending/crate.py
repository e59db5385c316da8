"""An archive's own account of itself: a README, and the metadata of RO-Crate 1.1."""

import json
import os
import platform
import shutil
import subprocess
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from helicoid.factory.data.fetching import Found

README = """# {title}

This archive rebuilds the figures from their data, and checks them against their stored hashes.
`figs/index.html` shows them as the authors built them.

It was made with Python {python} on {system}. Only the install needs a package index.

```sh
python{minor} -m venv .venv
. .venv/bin/activate
pip install -r {requirements} {wheel}
scons strict=1{settings}
```

On Windows, the second line is `.venv\\Scripts\\activate`. Unpack with `unzip` or a file manager,
which keep scripts executable.
"""
RESULTS = """
To start from the saved results of the slow steps, add `cache={folder} --cache-readonly`.
"""


def readme(title: str, left_out: Sequence[str], results: str, **names: str) -> bytes:
    """How to rebuild, and what the archive could not take."""
    python, system = platform.python_version(), f"{platform.system()} {platform.machine()}"
    minor, title = python.rpartition(".")[0], " ".join(title.split())
    text = README.format(title=title, python=python, minor=minor, system=system, **names)
    text += RESULTS.format(folder=results) if results else ""
    if left_out:
        text += "\n## Not in this archive\n\n"
        text += "".join(f"    {' '.join(line.split())}\n" for line in left_out)  # as plain text
    return text.encode(errors="backslashreplace")


def crate(title: str, sizes: dict[str, int], data: Iterable[Found]) -> bytes:
    """`ro-crate-metadata.json`, with each file's size, and each data set's credit."""
    files: dict[str, dict[str, Any]] = {
        name: {"@id": quote(name), "@type": "File", "name": name, "contentSize": str(sizes[name])}
        for name in sorted(sizes)
    }
    for found in data:
        dataset = found.dataset
        about = {"description": dataset.what, "creditText": dataset.credit}
        about |= {
            "license": dataset.licence,
            "url": dataset.url.replace("doi:", "https://doi.org/"),
        }
        if found.variant == "real" and found.file in files:
            files[found.file] |= {key: text for key, text in about.items() if text}
    descriptor = {
        "@id": "ro-crate-metadata.json",
        "@type": "CreativeWork",
        "conformsTo": {"@id": "https://w3id.org/ro/crate/1.1"},
        "about": {"@id": "./"},
    }
    root = {
        "@id": "./",
        "@type": "Dataset",
        "name": title,
        "description": "The sources, data and hashes from which these figures are rebuilt.",
        "datePublished": time.strftime("%Y-%m-%d", time.gmtime(_date())),
        "license": "The authors' own terms. Each data set keeps its own licence.",
        "hasPart": [{"@id": file["@id"]} for file in files.values()],
    }
    graph = [descriptor, root, *files.values()]
    whole = {"@context": "https://w3id.org/ro/crate/1.1/context", "@graph": graph}
    return json.dumps(whole, indent=1).encode()


def _date() -> float:
    """SOURCE_DATE_EPOCH, or the time of the last commit, or else that of the SConstruct."""
    seconds = os.environ.get("SOURCE_DATE_EPOCH", "")
    if not seconds.isdecimal() and shutil.which("git"):
        last = subprocess.run(["git", "log", "-1", "--format=%ct"], capture_output=True, text=True)
        seconds = last.stdout.strip()
    scripts = [path.stat().st_mtime for path in Path().glob("[Ss][Cc]onstruct*")]
    return int(seconds) if seconds.isdecimal() else max(scripts, default=0)
