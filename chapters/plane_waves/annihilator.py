"""The step that this chapter's sections share, and its check against Claerbout's programs."""

from chapters.experiments import agreement

agrees = agreement("Claerbout")


def annihilate(env, name, data, flags):
    """What is left when each patch loses its best plane, in the units of the data."""
    decon = f"../patching/decon.py local {flags}"  # its output is over the data's peak
    return env.Flow(name, data, f"{decon} | calc 'a * max(abs(b))' - {data}")


def share_left(data, residual, share, words="The share of the RMS that is left"):
    """Rounding moves the residual's RMS by about 1%."""
    within = round(share / 50, 5)
    return agrees(words, "rms(b) / rms(a)", data, residual, equals=share, within=within)
