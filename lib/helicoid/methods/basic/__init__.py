"""Small methods that the others build on.

Filling for least energy, binning, inverse interpolation, patching, medians, safe division and
unwrapping. Nothing here knows of prediction-error filters or slopes.
"""
