"""Running steps, and knowing when they need not run.

Each run leaves a record of all that it read. A step is up to date while the disk agrees with it.
"""
