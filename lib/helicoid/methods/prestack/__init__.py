"""Methods that rest on the physics of prestack data.

The log stretch, continuation in offset and from shot to shot, and velocity analysis.
"""
