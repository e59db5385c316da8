"""A path by which the chapters of version 0.1 import, and so scripts copied from them."""

from helicoid.methods.prestack.velocity import interval_velocity

__all__ = ["interval_velocity"]
