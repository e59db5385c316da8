"""The commands and claims that the sections of this chapter share."""

from helicoid.factory import Claim, Measure

NEAR = "y < 5"  # the five nearest traces


def adaptive(shape, radii, estimating, filling):
    """The command for a filter's box, its smoothing, and the iterations of its two stages."""
    return (
        f"adaptive-fill --shape {shape} --radii {radii} --iterations {estimating}"
        f" --fill-iterations {filling}"
    )


def stationary(shape, filling):
    """Radii far beyond the size of the data leave one filter for all of it."""
    return adaptive(shape, "999 999", 50, filling)


def thinned(env, name, data, share, seed, also="0"):
    """Withhold a share of the traces by the authors' random numbers, and `also` those."""
    draws = env.Flow(
        f"{name}_draws", data, f"calc '0 * a[..., 0]' | noise --twister --uniform --seed {seed}"
    )
    return env.Flow(
        name, [data, draws], f"calc 'where((b[..., None] < {share}) | ({also}), nan, a)'"
    )


def mirror(count):
    """The command that puts the nearest traces in front, so that the near gap has two sides."""
    return f"calc 'concatenate([flip(a[..., :{count}, :], -2), a], -2)'"


def unmirror(like):
    return f"calc 'b[..., -shape(a)[-2]:, :]' {like} -"


def beats(
    rival_name,
    truth,
    gappy,
    filled,
    rival,
    *,
    window=":",
    whose="the adaptive filter's",
    differs="",
):
    """The claim that a fill is nearer to the withheld traces than a rival's is."""
    withheld = f"[{window}][isnan(b[{window}])]"
    score = f"snr(a{withheld}, c{withheld})"
    return Claim(
        f"On the withheld traces, {whose} signal-to-noise ratio in dB is above that of "
        f"{rival_name}.",
        Measure(score, truth, gappy, filled),
        above=Measure(score, truth, gappy, rival),
        differs=differs,
        about=None if differs else filled,
    )


def source(env):
    """How a figure of field data stands to the printed one."""
    if env.original:
        return {"experiment": "authors"}
    return {"experiment": "settings", "substitute": True}
