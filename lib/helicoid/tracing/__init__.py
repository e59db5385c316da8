"""Watching what a step reads, from inside its process.

`startup/sitecustomize.py` starts the tracer in every Python that a step runs. That Python may be
another one, with no Helicoid installed, so these modules import the standard library only.
"""
