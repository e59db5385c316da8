"""Grids that other programs read and write as maps."""
