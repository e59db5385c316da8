"""The `fill` that chooses for itself, for arrays and for files.

It tries the methods of the other folders on withheld samples, and runs the best. A method of
filling belongs with its subject; the choosing, the patches and the kriging after it belong here.
"""
