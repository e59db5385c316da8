"""Judging what was built: the lock, the verdicts, the report and the gallery."""
