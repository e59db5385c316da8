"""A picture file that any program has made, as the pixels, PDF and record of a checked figure."""

import io
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image as Picture
from PIL import ImageDraw, UnidentifiedImageError

from helicoid.arrays import Array
from helicoid.plot.pictures import picture_record

DPI = 150
LARGEST = 100_000_000  # pixels
PAGE = """#set page(width: auto, height: auto, margin: 0pt, fill: white)
#set document(date: none)
#image("picture{suffix}"{width})"""


def view_of(path: Path, width: float | None, banner: str) -> tuple[Array, bytes, dict[str, Any]]:
    """The pixels, the PDF and the record. `width`, in inches, is that of the PDF."""
    suffix = path.suffix.lower()
    if suffix in (".eps", ".ps"):
        picture, pdf = _drawn(_distilled(path), ".pdf", width, path)
    elif suffix in (".pdf", ".svg"):
        picture, pdf = _drawn(path.read_bytes(), suffix, width, path)
    else:
        picture, pdf = _opened(path), b""
    if banner:
        place, size = (picture.width / 2, 2), max(10, picture.width // 40)
        ImageDraw.Draw(picture).text(place, banner, "crimson", anchor="mt", font_size=size)
    if banner or not pdf:
        file, dots = io.BytesIO(), picture.width / width if width else DPI
        picture.save(file, "pdf", resolution=dots, creationDate=None, modDate=None, quality=95)
        pdf = file.getvalue()
    pixels = np.asarray(picture)
    # With no arrays and no artists to go by, the verdict always rests on the pixels.
    record = picture_record([pixels], []) | {"arrays": "0" * 64, "panels": [], "versions": "any"}
    return pixels, pdf, record | {"titles": []}


def on_white(picture: Picture.Image) -> Picture.Image:
    """A picture as it looks on paper."""
    paper = Picture.new("RGBA", picture.size, "white")
    return Picture.alpha_composite(paper, picture.convert("RGBA")).convert("RGB")


def _opened(path: Path) -> Picture.Image:
    try:
        with Picture.open(path) as picture:
            if picture.width * picture.height > LARGEST:
                raise Picture.DecompressionBombError
            if picture.mode.startswith("I;16"):  # which Pillow would clip, and not scale
                return on_white(Picture.fromarray((np.asarray(picture) >> 8).astype(np.uint8)))
            return on_white(picture)
    except UnidentifiedImageError:
        raise ValueError(f"{path} is not a picture that can be read") from None
    except Picture.DecompressionBombError:
        raise ValueError(f"{path} has over {LARGEST:,} pixels") from None


def _drawn(content: bytes, suffix: str, width: float | None, path: Path) -> tuple[Any, bytes]:
    """Typst draws a PDF's first page, or an SVG, with the same pixels on every computer."""
    try:
        import typst
    except ImportError:
        raise ValueError(
            f"{path} needs Typst to be drawn: pip install typst, or Helicoid with its extra [paper]"
        ) from None
    with tempfile.TemporaryDirectory(prefix="helicoid-") as folder:
        Path(folder, f"picture{suffix}").write_bytes(content)
        page = Path(folder, "page.typ")
        page.write_text(PAGE.format(suffix=suffix, width=f", width: {width}in" if width else ""))
        compiler: Any = typst.Compiler(str(page), ignore_system_fonts=True)
        try:
            png = compiler.compile(format="png", ppi=2 * DPI if width else DPI)
            pdf = content if suffix == ".pdf" and not width else compiler.compile(format="pdf")
        except typst.TypstError as error:
            raise ValueError(f"{path} cannot be drawn: {error.message}") from None
    return on_white(Picture.open(io.BytesIO(png))), pdf


def _distilled(path: Path) -> bytes:
    """PostScript as a PDF, cropped to its bounding box if it is EPS."""
    program = next(filter(None, map(shutil.which, ("gs", "gswin64c"))), None)
    if not program:
        raise ValueError(f"{path} needs Ghostscript, as in `apt install ghostscript`")
    options = ["-q", "-dSAFER", "-dEPSCrop", "-sDEVICE=pdfwrite", "-sstdout=%stderr", "-o", "-"]
    options += ["-dOmitInfoDate", "-dOmitID", "-dOmitXMP", "-dAutoRotatePages=/None"]
    done = subprocess.run([program, *options, os.path.abspath(path)], capture_output=True)
    if done.returncode or not done.stdout:
        raise ValueError(f"Ghostscript cannot read {path}")
    return done.stdout
