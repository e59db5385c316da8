"""Change what each built figure shows, in ways that a reader would see, and count the verdicts.

Run it at the project's root after `scons`: python tools/visible_changes.py [CHAPTER ...]
Each changed figure is judged as if another Matplotlib had drawn it, and with the check on the
arrays' norms switched off, so the sketch of what is drawn must tell by itself.
"""

import json
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from PIL import Image

from helicoid.factory.checking.verdicts import verdict
from helicoid.plot.panels import Sheet, sources_of
from helicoid.plot.sheets import draw_sheet, source_loader

VISIBLE = 16  # levels of 255, in at least one pixel


def span(values):
    return np.ptp(values[np.isfinite(values)]) or 1.0


def flip(values):
    return np.flip(values)


def blob(values):
    middle = tuple(slice(n // 2, n // 2 + max(n // 50, 1)) for n in values.shape)
    values[middle] += span(values) / 3
    return values


def tail(values):
    values[..., -max(values.shape[-1] // 10, 1) :] += span(values) / 20
    return values


def shift(values):
    return np.roll(values, max(values.shape[-1] // 100, 1), axis=-1)


def changed_loader(source, change):
    """Loads sources, with one of them changed. In a table, it is the second column that changes."""
    load = source_loader()

    def loader(name):
        field = load(name)
        if name != source:
            return field
        values = np.array(field.values, np.result_type(field.values, np.float32))
        part = (slice(None), 1) if values.ndim == 2 and values.shape[1] in (2, 3) else ...
        values[part] = change(values[part].copy())
        return field.like(values)

    return loader


def trial(entry, change, scratch):
    """The verdicts on one change, as built and by the sketch alone; or None if it does not show."""
    key = f"{entry['chapter']}/{entry['name']}"
    sheet = Sheet.from_json(Path(f"build/{key}.figure.json").read_text("utf-8"))
    locked = json.loads(Path(f"build/{key}.record.json").read_text("utf-8"))
    sources = [source for panel in sheet.panels for source in sources_of(panel)]
    for source in dict.fromkeys(sources):
        record = draw_sheet(sheet, changed_loader(source, change), scratch)
        before, after = (np.asarray(Image.open(p), int) for p in (f"figs/{key}.png", scratch))
        if before.shape != after.shape or np.abs(after - before).max() >= VISIBLE:
            names = [""] * len(record["drawn"])
            alone = locked | {"versions": "others", "panels": record["panels"]}
            return verdict(record, locked, names)[0], verdict(record, alone, names)[0]
    return None


def main(chapters):
    entries = json.loads(Path("figs/report.json").read_text("utf-8"))["figures"]
    entries = [
        e
        for e in entries
        if e["data"] != "drawing" and e["chapter"] in (chapters or [e["chapter"]])
    ]
    counts, caught = Counter(), 0
    with tempfile.TemporaryDirectory() as folder:
        for entry in entries:
            results = {}
            for change in (flip, blob, tail, shift):
                try:
                    results[change.__name__] = trial(entry, change, Path(folder, "f.png"))
                except (ValueError, IndexError):  # a drawing may refuse what the change has made
                    results[change.__name__] = None
            counts.update(results.values())
            if set(results.values()) - {None} == {("changed", "changed")}:
                caught += 1
            else:
                print(entry["chapter"], entry["name"], results, flush=True)
    print(f"{caught} of {len(entries)} figures are changed by every change that shows: {counts}")
    return int(caught < len(entries))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
