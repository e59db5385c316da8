"""Maps from scattered readings, by splines in tension."""
