"""Drawing the figures of the last release: by its own code, and by today's in the second look."""

import os
import subprocess
import sys
import tempfile

from timing import MIRROR, ROOT, Row

import release

RELEASE = "19d1d60"
# One warm process, as in a build. It draws each description that it is sent, and answers with the
# processor time of the PNG, the PDF, the frames of a movie and the record for the lock.
WORKER = """
import sys, time
from pathlib import Path
from helicoid.plot.panels import Sheet
from helicoid.plot.sheets import draw_sheet, source_loader
for line in sys.stdin:
    start = time.process_time()
    sheet = Sheet.from_json(Path(line.strip()).read_text("utf-8"))
    sheet.look = 2
    draw_sheet(sheet, source_loader(), Path(sys.argv[1], "figure.png"))
    print(time.process_time() - start, flush=True)
"""


def compare(book):
    """The two take turns, figure by figure, in a built copy of the release."""
    descriptions, times = sorted(book.glob("build/*/*.figure.json")), [0.0, 0.0]
    with tempfile.TemporaryDirectory() as scratch:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": book}
        command = [sys.executable, "-c", WORKER, scratch]
        workers = [
            subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(code / "lib")}, **pipes)
            for code in (ROOT, book)
        ]
        for description in descriptions:
            for number, worker in enumerate(workers):
                print(description, file=worker.stdin, flush=True)
                times[number] += float(worker.stdout.readline())
        for worker in workers:
            worker.communicate()
    work = f"drawing {len(descriptions)} figures in look 2, processor time"
    return Row(work, times[0], f"the release `{RELEASE}`", times[1])


def rows():
    if book := release.checkout(RELEASE):
        settings = {"PYTHONPATH": str(book / "lib"), "HELICOID_MIRROR": str(MIRROR)}
        settings = os.environ | settings | {"HELICOID_OFFLINE": "1"}
        command = [sys.executable, "-m", "SCons"]
        subprocess.run(command, cwd=book, env=settings, capture_output=True, check=True)
        yield compare(book)
