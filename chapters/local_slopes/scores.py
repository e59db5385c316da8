"""Measures and claims that this chapter shares with the next."""

from helicoid.factory import Claim, Measure


def withheld_snr(truth, given, estimate):
    """The signal-to-noise ratio in dB, where the truth is known and was not given."""
    return Measure("snr(a[known(a) & isnan(b)], c[known(a) & isnan(b)])", truth, given, estimate)


def beats(text, truth, given, estimate, rival):
    """The claim that an estimate restores what was withheld better than its rival does."""
    ours, theirs = (withheld_snr(truth, given, each) for each in (estimate, rival))
    return Claim(text, ours, above=theirs, about=estimate)


def as_fomel(what, measure, value, share=0.001):
    """The claim that a number is the one that the author's programs give, to a share of it."""
    within = float(f"{abs(value) * share:.1g}")
    return Claim(f"{what} is as in Fomel's programs.", measure, equals=value, within=within)
