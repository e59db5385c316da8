"""The soft clip at a fixed threshold."""

from helicoid.io import Field
from helicoid.programs import script
from helicoid.solvers import soft_clip


def squash(data: Field, *, threshold: float) -> Field:
    """d / √(R² + d²), which lies between -1 and 1."""
    return data.like(soft_clip(data.values / threshold, 1.0))


if __name__ == "__main__":
    script(squash)
