"""Rebuild and check every figure. `scons -h` lists the targets and settings."""

import sys

from helicoid.factory import Factory

env = Factory("Image estimation by example, rebuilt", look=2)
SConscript("SConscript", exports="env")
env.AlwaysBuild(env.Alias("bench", [], [[sys.executable, "tests/benchmarks/main.py"]]))
env.AlwaysBuild(env.Alias("manual", [], [[sys.executable, "tools/manual.py"]]))
env.Finish()
