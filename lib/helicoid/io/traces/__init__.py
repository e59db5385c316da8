"""Files of seismic traces, SEG-Y and SU: their samples, their headers and their geometry."""
