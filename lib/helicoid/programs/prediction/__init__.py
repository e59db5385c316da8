"""Prediction-error filters

Learning filters from the data, to fill, deconvolve and separate.
"""
