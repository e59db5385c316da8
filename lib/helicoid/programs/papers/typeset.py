"""Make the PDF of a LaTeX or Typst manuscript, with the same bytes each time.

Example:
    helicoid typeset paper.tex -o paper.pdf
"""

import json
import sys
from pathlib import Path
from typing import Annotated

from helicoid.atomic import write_whole
from helicoid.programs.papers._bundles import latex_bundle
from helicoid.programs.papers._latex import set_by_latex
from helicoid.programs.papers._typst import typst_bundle, typst_pdf
from helicoid.zips import write_zip


def run(
    manuscript: Annotated[Path, "a .tex or .typ file, inside the working folder"],
    *,
    output: Annotated[Path, "the PDF; or a .zip of the manuscript and all that it uses"],
    rc: Annotated[Path | None, "a latexmkrc to obey, which may start any program"] = None,
    record: Annotated[Path | None, "write what is undefined here, and do not print it"] = None,
) -> None:
    kind, bundles = manuscript.suffix.lower(), output.suffix.lower() == ".zip"
    if kind not in (".tex", ".typ"):
        raise ValueError(f"{manuscript} is neither LaTeX (.tex) nor Typst (.typ)")
    if not manuscript.is_file():
        raise ValueError(f"there is no file {manuscript}")
    undefined: list[str] = []
    if kind == ".tex":
        with set_by_latex(manuscript, rc) as latex:
            made = latex_bundle(latex) if bundles else latex.pdf.read_bytes()
            undefined, warnings = latex.undefined(), list[str]()
    else:
        made, warnings = typst_bundle(manuscript) if bundles else typst_pdf(manuscript)
    if isinstance(made, bytes):
        write_whole(output, made)
    else:
        write_zip(output, made)
    if record:
        write_whole(record, json.dumps({"undefined": undefined, "warnings": warnings}))
    for line in () if record else (*undefined, *warnings):
        print(f"{manuscript}: {line}", file=sys.stderr)
