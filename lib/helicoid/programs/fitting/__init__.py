"""Fitting a grid

Binning, interpolation and its inverse, with settings that you give.
"""
