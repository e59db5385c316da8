"""Traces at irregular places, in up to four dimensions, put on a regular grid.

Each method here is an inverse interpolation: it finds the grid that, read at the true places,
gives the traces. They differ in what they ask of that grid.
"""
