"""Your own data

Commands that take files as people have them, and choose their own settings.
"""
