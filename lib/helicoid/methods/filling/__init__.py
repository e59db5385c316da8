"""The `fill` that chooses for itself, for arrays and for files.

`arrays` and `files` open their data as a volume, and `job` takes it from there: it chooses the
settings in trials on withheld samples, and fills in patches. A method of filling belongs with its
subject; the choosing, the patches and the kriging after it belong here.
"""
