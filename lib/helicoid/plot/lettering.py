"""The room that text takes, in inches, and numbers as text.

Widths come from the font's own table, so no renderer or version of FreeType moves a layout.
"""

import re
from functools import cache

import matplotlib as mpl
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.ft2font import LoadFlags

from helicoid.plot.panels import Math

LEADING = 1.25  # from one line to the next, in sizes of the font
DIGIT = 0.73  # the height of a digit, likewise
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Letters:
    """The font in use, at the size of a Matplotlib setting such as "axes.titlesize"."""

    def __init__(self, setting: str) -> None:
        self.font = FontProperties(size=mpl.rcParams[setting])  # type: ignore[index]
        self.size = self.font.get_size_in_points() / 72
        self.line = LEADING * self.size
        self._file = findfont(self.font)

    def width(self, text: str) -> float:
        """Of the longest line. That of mathematics is a guess."""
        if isinstance(text, Math):
            text = re.sub(r"[$^_{}]", "", re.sub(r"\\[A-Za-z]+", "m", text))
        lines = text.split("\n")
        return self.size * max(sum(_advance(self._file, each) for each in line) for line in lines)

    def height(self, text: str) -> float:
        """Of all its lines."""
        return self.line * (text.count("\n") + 1) if text else 0.0

    def wrapped(self, text: str, room: float) -> str:
        """Broken between words to fit, unless it is `Math`."""
        if isinstance(text, Math):
            return text
        lines = []
        for paragraph in text.split("\n"):
            first, *words = paragraph.split(" ")
            lines.append(first)
            for word in words:
                if self.width(f"{lines[-1]} {word}") <= room:
                    lines[-1] += f" {word}"
                else:
                    lines.append(word)
        return "\n".join(lines)


@cache
def _advance(file: str, letter: str) -> float:
    font = get_font(file)
    if not font.get_char_index(ord(letter)):
        return 1.0
    glyph = font.load_char(ord(letter), LoadFlags.NO_SCALE)
    return float(glyph.horiAdvance / font.units_per_EM)


def power_of_ten(exponent: int, factor: str = "") -> str:
    """Such as 2×10⁻⁵. Other fonts may lack raised digits, so there it is mathematics."""
    if mpl.rcParams["font.family"] == ["DejaVu Sans"] and not mpl.rcParams["text.usetex"]:
        return f"{signed(factor)}{'×' if factor else ''}10{str(exponent).translate(RAISED)}"
    times = r"{\times}" if factor else ""
    return Math(rf"$\mathdefault{{{factor}{times}10^{{{exponent}}}}}$")


def signed(number: str) -> str:
    """With a true minus sign."""
    true = mpl.rcParams["axes.unicode_minus"] and not mpl.rcParams["text.usetex"]
    return number.replace("-", "−") if true else number


def rounded(value: float, digits: int) -> str:
    """A number to so many significant digits, written out unless it is very large or small."""
    value = float(f"{value:.{digits}g}")
    return signed(re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{max(digits, 5)}g}"))
