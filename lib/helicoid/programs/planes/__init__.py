"""Plane waves

Estimating local slopes, and working along them.
"""
