"""Write a smooth surface to the file named on the command line."""

import sys

import numpy as np

y, x = np.indices((60, 80))
# Rounding to float32 hides the last bits of sin and cos, which differ from CPU to CPU.
np.save(sys.argv[1], (np.sin(x / 9) * np.cos(y / 11)).astype(np.float32))
