"""Helix filters, linear operators and solvers, and a factory for reproducible figures."""

__version__ = "0.1.0"
