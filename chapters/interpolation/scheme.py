"""How a basis with a prefilter leads from samples to a function, and back."""

from matplotlib.axes import Axes

BOX = {"boxstyle": "round,pad=0.6", "facecolor": "#dcecf6", "edgecolor": "0.3"}


def draw(axes: Axes) -> None:
    boxes = [(0, 3, "Samples\nf(n)"), (8, 3, "Coefficients\nc(k)"), (4, 0, "Function\nf(x)")]
    for x, y, words in boxes:
        axes.text(x, y, words, ha="center", va="center", size=11, bbox=BOX)
    arrows = [
        ((1.1, 3.2), (6.6, 3.2), "Deconvolve by the basis", (3.85, 3.45)),
        ((6.6, 2.8), (1.1, 2.8), "Convolve with the basis", (3.85, 2.5)),
        ((7.4, 2.3), (5.1, 0.5), "Sum the basis", (7.3, 1.25)),
        ((2.9, 0.5), (0.6, 2.3), "Sample", (1.1, 1.25)),
    ]
    for start, end, words, place in arrows:
        axes.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "color": "k"})
        axes.text(*place, words, ha="center", va="center")
    axes.set(xlim=(-1.2, 9.5), ylim=(-0.8, 3.9))
