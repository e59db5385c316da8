"""Figures drawn from descriptions. SConscripts get the panels from `helicoid.factory`."""
