"""Made data

Meshes, noise, waves and earth models, to test methods on.
"""
