"""Arrays

Reading, cutting, labelling, computing on and drawing arrays.
"""
