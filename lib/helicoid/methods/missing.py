"""A path by which the chapters of version 0.1 import, and so scripts copied from them."""

from helicoid.methods.basic.missing import split_known

__all__ = ["split_known"]
