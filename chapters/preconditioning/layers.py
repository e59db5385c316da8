"""Five layers, with two good reflectors and three poor ones."""

from matplotlib.axes import Axes

SUMS = {3: "3 V² = a + b + c", 5: "5 V² = a + b + c + d + e"}


def draw(axes: Axes) -> None:
    axes.plot([0, 6], [0, 0], color="black")
    axes.text(6.2, 0, "surface", va="center")
    for base, name in enumerate("abcde", 1):
        axes.fill_between([0, 6], base - 1, base, color="#4f86b5", alpha=0.1 * base, linewidth=0)
        axes.text(0.3, base - 0.5, name, size=13, style="italic", va="center")
        good = base in SUMS
        axes.plot([0, 6], [base, base], "-" if good else ":", color="black", linewidth=1 + good)
        axes.text(6.2, base, f"good: {SUMS[base]}" if good else "poor", va="center")
        if good:
            axes.plot([3.3 - 0.4 * base, 3.3, 3.3 + 0.4 * base], [0, base, 0], color="#c8571b")
    axes.set(xlim=(-0.1, 10), ylim=(5.3, -0.3))
