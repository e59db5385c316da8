"""Put pictures side by side on one sheet, to look at many at once.

Example:
    python tools/contact_sheet.py figs/helix/*.png --columns 2 -o sheet.png
"""

import argparse
from pathlib import Path

from PIL import Image, ImageDraw, ImageOps

GAP = 14  # pixels, which also hold a picture's name


def contact_sheet(files: list[Path], columns: int, width: int, names: bool) -> Image.Image:
    """Each picture goes to the foot of the column that is shortest so far."""
    cell, heights, placed = width // columns, [0] * columns, []
    for file in files:
        picture = Image.open(file).convert("RGB")
        picture.thumbnail((cell - GAP, cell), Image.Resampling.LANCZOS)
        column = heights.index(min(heights))
        placed.append((file, picture, column * cell, heights[column]))
        heights[column] += picture.height + GAP
    sheet = Image.new("RGB", (width, max(heights)), "white")
    for file, picture, x, y in placed:
        sheet.paste(ImageOps.pad(picture, (cell, picture.height), color="white"), (x, y + GAP))
        if names:
            ImageDraw.Draw(sheet).text((x + 2, y + 2), f"{file.parent.name}/{file.stem}", "red")
    return sheet


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("pictures", type=Path, nargs="+", help="movie frames are passed over")
    parser.add_argument("-o", "--output", required=True)
    parser.add_argument("--columns", type=int, default=2)
    parser.add_argument("--width", type=int, default=2000, help="in pixels")
    parser.add_argument("--bare", action="store_true", help="leave out the names")
    given = parser.parse_args()
    stills = [file for file in given.pictures if ".frame" not in file.name]
    contact_sheet(stills, given.columns, given.width, not given.bare).save(given.output)
