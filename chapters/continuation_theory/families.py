"""Graphs of families of curves."""

from helicoid.factory import Graph, Line


def lines(family, count, label="", first=0, **style):
    """The curves of a family, in one style and with one entry in the legend."""
    style = {"color": "C0", **style}
    return [Line(family[first + n], "" if n else label, **style) for n in range(count)]


def time_graph(marks, **settings):
    labels = {"xlabel": "Midpoint", "ylabel": "Corrected time", "aspect": 1}
    return Graph(marks, ydown=True, **labels | settings)
