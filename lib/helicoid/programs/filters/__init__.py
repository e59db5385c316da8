"""Filters

Making, factoring and applying filters whose coefficients are given.
"""
