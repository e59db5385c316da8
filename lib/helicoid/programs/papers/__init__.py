"""Papers

What `scons` runs to make a paper's figures, tables and manuscript.
"""
