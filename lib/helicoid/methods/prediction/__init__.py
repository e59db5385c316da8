"""Prediction-error filters: estimating them, and all that is done with them.

Stationary and adaptive filters, for filling, deconvolution, separating signal from noise, and
textures.
"""
