"""What commands share: parsing, running, reporting, and the flags that several of them take.

No command lives here.
"""
