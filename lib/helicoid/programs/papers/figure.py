"""Draw a figure from the description that `scons` wrote, as PNG and as PDF beside it.

Example:
    helicoid figure build/helix/wrap.figure.json -o wrap.png
"""

import json
from pathlib import Path
from typing import Annotated

from helicoid.atomic import write_whole
from helicoid.plot.panels import Sheet
from helicoid.plot.sheets import draw_sheet, source_loader


def run(
    description: Annotated[Path, "a figure's description, in JSON"],
    *,
    output: Annotated[Path, "the PNG file; the PDF and any movie frames go beside it"],
    record: Annotated[str | None, "also write the figure's hashes and fingerprints here"] = None,
) -> None:
    sheet = Sheet.from_json(description.read_text(encoding="utf-8"))
    drawn = draw_sheet(sheet, source_loader(), output)
    if record:
        write_whole(record, json.dumps(drawn, indent=1))
