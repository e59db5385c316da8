"""Make the PDF of a LaTeX or Typst manuscript, with the same bytes each time.

Example:
    helicoid typeset paper.tex -o paper.pdf
"""

from pathlib import Path
from typing import Annotated

from helicoid.atomic import write_whole
from helicoid.programs.papers._latex import latex_pdf
from helicoid.programs.papers._typst import typst_pdf


def run(
    manuscript: Annotated[Path, "a .tex or .typ file, inside the working folder"],
    *,
    output: Annotated[Path, "the PDF"],
) -> None:
    makers = {".tex": latex_pdf, ".typ": typst_pdf}
    if manuscript.suffix.lower() not in makers:
        raise ValueError(f"{manuscript} is neither LaTeX (.tex) nor Typst (.typ)")
    if not manuscript.is_file():
        raise ValueError(f"there is no file {manuscript}")
    write_whole(output, makers[manuscript.suffix.lower()](manuscript))
