"""Prestack

Moveout, velocity analysis, and continuation in offset and shot.
"""
