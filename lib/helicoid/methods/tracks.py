"""A path by which the chapters of version 0.1 import, and so scripts copied from them."""

from helicoid.methods.gridding.tracks import track_derivative, track_numbers

__all__ = ["track_derivative", "track_numbers"]
