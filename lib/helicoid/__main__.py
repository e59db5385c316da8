"""`python -m helicoid` is the `helicoid` command."""

import sys

from helicoid.programs._main import launch

sys.exit(launch())
