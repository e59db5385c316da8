"""Numba loops on plain arrays. Internal: use the operators and solvers built on them."""
