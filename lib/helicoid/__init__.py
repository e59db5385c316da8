"""Helix filters, linear operators and solvers, and a factory for reproducible figures."""

__version__ = "0.3.0"

# Each is imported on first use, so that a command starts quickly.
_PARTS = ("arrays", "helix", "io", "methods", "operators", "programs", "solvers", "synthetics")


def __getattr__(name: str) -> object:
    if name not in _PARTS:
        raise AttributeError(f"module 'helicoid' has no attribute {name!r}")
    return __import__(f"helicoid.{name}", fromlist=["__name__"])


def __dir__() -> list[str]:
    return sorted({*globals(), *_PARTS})
