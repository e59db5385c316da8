"""The helix derivative, for this chapter's sections."""

from chapters.experiments import MONIC

LEAD = 1.791  # its leading tap


def derivative(env, name, reach, delta):
    """The causal root of δ - ∇², as the book's programs apply it: over its leading tap."""
    root = f"stencil --name helix-derivative --reach {reach} --damping {delta / 4}"
    return env.Flow(name, None, f"{root} | {MONIC}")
