"""Data sets: their catalogue, and finding, downloading and checking their files."""
