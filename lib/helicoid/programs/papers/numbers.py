"""Write measured numbers and tables as text, for a manuscript to take in.

Example:
    helicoid numbers build/numbers.description.json
"""

import json
import math
import re
from pathlib import Path
from typing import Annotated, Any

from helicoid.atomic import write_whole
from helicoid.io.native import load
from helicoid.plot.panels import split_source

MOST_CELLS = 10_000
ESCAPES = {sign: f"\\{sign}" for sign in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after \\ it would start an option, as would a star
    "*": "{*}",
    "\n": " ",
    "\r": " ",
}
PREAMBLE = r"""% Written by scons. \helicoid{name} gives a number or a table.
\providecommand{\helicoid}[1]{\ifcsname helicoid:\detokenize{#1}\endcsname
  \csname helicoid:\detokenize{#1}\endcsname\else\errmessage{helicoid: no number or table is
  named \detokenize{#1}}\fi}
"""


def run(description: Annotated[Path, "what `scons` wrote of the numbers, in JSON"]) -> None:
    try:
        given = json.loads(description.read_text(encoding="utf-8"))
        items, (tex, plain, record) = given["items"], given["outputs"]
    except (KeyError, TypeError, json.JSONDecodeError):
        raise ValueError(f"{description} is not a description of numbers") from None
    texts: dict[str, Any] = {}
    values, lines = {}, [PREAMBLE]
    for item in items:
        name, cells = item["name"], _cells(item)
        rows = [[_text(cell, item, n) for n, cell in enumerate(row)] for row in cells]
        values[name] = [cell for row in cells for cell in row if not isinstance(cell, str)]
        if item["table"]:
            texts[name] = [item["header"], *rows] if item["header"] else rows
            body = _tabular(item["header"], rows, cells)
        else:
            texts[name], body = rows[0][0], _escaped(rows[0][0])
        lines.append(rf"\expandafter\def\csname helicoid:\detokenize{{{name}}}\endcsname{{{body}}}")
    write_whole(tex, "\n".join(lines) + "\n")
    write_whole(plain, json.dumps(texts, indent=1, ensure_ascii=False) + "\n")
    write_whole(record, json.dumps({name: [texts[name], values[name]] for name in texts}))


def _cells(item: dict[str, Any]) -> list[list[Any]]:
    """A number's or a table's cells, with each measure's value in its place."""
    if not item["array"]:
        return [[_value(cell, item["name"]) for cell in row] for row in item["rows"]]
    path, index = split_source(item["array"])
    values = (load(path).window(index) if index else load(path)).values
    if values.ndim not in (1, 2) or values.dtype.kind == "c" or values.size > MOST_CELLS:
        raise ValueError(
            f"the table {item['name']} needs a real 1-D or 2-D array of at most {MOST_CELLS} "
            f"cells, not {values.dtype} {values.shape}"
        )
    rows: list[list[float]] = values.reshape(len(values), -1).astype(float).tolist()
    for part in ("header", "format"):
        if isinstance(item[part], list) and len(item[part]) not in (0, len(rows[0])):
            raise ValueError(
                f"the {part} of {item['name']} does not fit its {len(rows[0])} columns"
            )
    return [["" if math.isnan(cell) else cell for cell in row] for row in rows]


def _value(cell: Any, name: str) -> Any:
    if not isinstance(cell, dict):
        return cell
    try:
        return float(Path(cell["file"]).read_text(encoding="utf-8", errors="replace"))
    except ValueError:
        raise ValueError(f"the measure of {name} did not give one number") from None


def _text(cell: Any, item: dict[str, Any], column: int) -> str:
    if isinstance(cell, str):
        return cell
    name, form = item["name"], item["format"]
    form = form if isinstance(form, str) else form[column]
    if not math.isfinite(cell):
        raise ValueError(f"{name} is {cell}, which no sentence can use")
    if re.search(r"d\}|^[^{]*d$", form):
        if cell != round(cell):
            raise ValueError(f"{name} is {cell}, and the format {form!r} is for whole numbers")
        cell = round(cell)
    return str((form.format(cell) if "{" in form else format(cell, form)) + item["mark"])


def _escaped(text: str) -> str:
    return re.sub(r"^-(?=[\d.])", r"\\ensuremath{-}", text.translate(str.maketrans(ESCAPES)))


def _tabular(header: list[str], rows: list[list[str]], cells: list[list[Any]]) -> str:
    sides = "".join(
        "l" if all(isinstance(cell, str) for cell in column) else "r"
        for column in zip(*cells, strict=True)
    )
    lines = [" & ".join(map(_escaped, row)) + r" \\" for row in [header, *rows] if row]
    lines[1:1] = [r"\hline"] if header else []
    return "\n".join([rf"\begin{{tabular}}{{{sides}}}\hline", *lines, r"\hline\end{tabular}"])
