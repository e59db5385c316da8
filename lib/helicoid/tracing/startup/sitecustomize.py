"""Start the tracer. The build puts this folder on PYTHONPATH, so Python runs this file first."""

import importlib.util
import os
import sys


def _start() -> None:
    here = os.path.dirname(os.path.abspath(__file__))
    sys.path[:] = [entry for entry in sys.path if entry != here]
    if sys.version_info[:2] >= (3, 8) and "HELICOID_TRACE" in os.environ:
        for stem in ("looking", "tracer", "hooks"):
            name, file = f"helicoid.tracing.{stem}", os.path.join(here, os.pardir, f"{stem}.py")
            spec = importlib.util.spec_from_file_location(name, os.path.normpath(file))
            assert spec is not None
            assert spec.loader is not None
            sys.modules[name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(sys.modules[name])
        sys.modules["helicoid.tracing.hooks"].install()
    # This file has hidden the installation's own, if there is one.
    ours = sys.modules.pop("sitecustomize")
    if importlib.util.find_spec("sitecustomize"):
        importlib.import_module("sitecustomize")
    else:
        sys.modules["sitecustomize"] = ours


_start()
