"""Inputs that the authors use in several chapters.

A function that takes `env` declares steps, which go to the caller's chapter.
"""

from types import SimpleNamespace

from helicoid.factory import Claim, Graph, Line, Measure, Signed, Stems

MONIC = "calc 'a / a[(x == 0) & (y == 0)]' --double"  # a 2-D filter over its leading tap


def agreement(author):
    """Makes claims that a formula has the value that it has on the author's own result."""

    def claim(what, formula, *sources, equals, within):
        text = f"{what} is {equals:,}, as in {author}'s programs."
        return Claim(text, Measure(formula, *sources), equals=equals, within=within)

    return claim


def lake_depths(env, name="depths"):
    """The soundings of the Sea of Galilee that lie below its shore, as depths."""
    cleaning = "calc 'a[a[:, 2] <= -212] * [1, 1, -1] - [0, 0, 212]' --label Depth --unit m"
    return env.Flow(name, env.Fetch("galilee"), cleaning)


def lake_mesh(env, rows, columns, margin=0):
    """Bins whose outer centres are at 198 and 212 km east, and 233 and 257 km north."""
    north, east = 24 / (rows - 1), 14 / (columns - 1)
    return env.Flow(
        f"mesh_{rows}_{margin}",
        None,
        f"mesh --shape {rows + 2 * margin} {columns + 2 * margin} --step {north} {east}"
        f" --origin {233 - margin * north} {198 - margin * east} --labels North East --units km km",
    )


def bay_area(env, first_row, rows):
    """Heights on 1600 columns across San Francisco Bay, tapered over 50 samples at each side."""
    taper = "sin(pi * minimum({0} + 1, minimum({1} - {0}, 51)) / 102) ** 2"
    step = 1 / 1200
    return env.Flow(
        "topography",
        [env.Fetch("bay_west"), env.Fetch("bay_east")],
        f"calc 'concatenate([a[:, 500:1200], b[:, :900]], axis=1)[{first_row}:{first_row + rows}]'"
        " | label --origin 0 0 --step 1 1"
        f" | calc 'a * {taper.format('x', 1600)} * {taper.format('y', rows)}'"
        f" | label --origin {37 + first_row * step} {-123 + 500 * step} --step {step} {step}"
        " --labels Latitude Longitude --units ° °",
    )


def two_boxes(env):
    """A trace of two boxes, the gather that it models, and the command that stacks that."""
    stack = "stack --velocity 1.5 --degree 0"
    offsets = env.Flow(
        "offsets", None, "mesh --shape 11 256 --step 0.6 0.016 --labels Offset Time --units km s"
    )
    boxes = "(abs(x / 0.016 - 32.5) < 10) | (abs(x / 0.016 - 148.5) < 10)"
    model = env.Flow(
        "model", offsets, f"window --index 0 | calc '0.05 * ({boxes})' --label Amplitude"
    )
    return model, env.Flow("traces", offsets, f"{stack} --model {model}"), stack


def thinning_sinusoid(env):
    """A sinusoid on 200 nodes, a table of 41 ever sparser samples, and those on nearest nodes."""
    curve = env.Flow(
        "sinusoid", None, "mesh --shape 200 | calc 'sin(0.4 * x) / 2' --label Amplitude"
    )
    samples = env.Flow(
        "samples",
        None,
        "mesh --shape 41 | calc '11 + exp(x / 10)'"
        " | calc 'stack([a / 0.4, sin(a) / 2], axis=1)' --label Amplitude",
    )
    return curve, samples, env.Flow("stems", samples, f"bin --like {curve}")


def sinusoid_panels(curve, stems):
    """The samples with and without their curve."""
    samples, frame = Stems(stems, color="C0", size=0.8), {"xlim": (-5, 204), "ylim": (-0.6, 0.6)}
    return [
        Graph([Line(curve, color="0.7"), samples], title="Sinusoid", **frame),
        Graph(samples, title="Irregular samples", **frame),
    ]


def sinusoid_claims(curve, samples, stems, agrees):
    """What those panels should bear out."""
    return [
        Claim(
            "Linear interpolation of the curve gives the samples within its error bound, 0.01.",
            Measure("../regularization/measures.py sampling-error", curve, samples),
            below=0.01,
        ),
        agrees("The sum of the stems", "nansum(a)", stems, equals=1.0194, within=1e-4),
    ]


def helix_filter(env, name, taps):
    """A filter with a leading 1, and the other taps as {(row, column): value}."""
    lags = " ".join(f"{row} {column}" for row, column in taps)
    values = " ".join(map(str, taps.values()))
    return env.Flow(name, None, f"stencil --values 1 {values} --at 0 0 {lags}")


def filter_rows(env, name, *rows):
    """The same from runs of taps, each as (row, first column, "values")."""
    taps = {
        (row, column): value
        for row, first, values in rows
        for column, value in enumerate(values.split(), first)
    }
    return helix_filter(env, name, taps)


def plane(size):
    """The command for a square of zeros."""
    return f"mesh --shape {size} {size} --labels Row Column | label --label Amplitude"


# By the size of the plane: the places of the spikes that are convolved, and of those left bare.
SPIKES = {
    20: ("6 2 2 6", "12 18 5 14"),
    30: ("9 3 3 9", "19 28 9 24"),
    40: ("7 10 2 15", "23 30 15 27"),
}


def filters_and_spikes(env, name, taps, size, both_ways=True):
    """Two copies of a filter and two spikes, after one division, and if asked the adjoint one."""
    convolved, bare = (f"spikes --at {places} --heights 1 -1" for places in SPIKES[size])
    seeds = env.Flow(f"{name}_seeds", None, f"{plane(size)} | {convolved}")
    given = env.Flow(f"{name}_given", seeds, f"convolve --filter {taps} | {bare}")
    once = env.Flow(f"{name}_once", given, f"divide --filter {taps}")
    backward = f"divide --filter {taps} --adjoint"
    twice = env.Flow(f"{name}_twice", once, backward) if both_ways else None
    return SimpleNamespace(seeds=seeds, given=given, once=once, twice=twice)


def on_helix(source, title, **settings):
    """A plane with its rows across the page, so that the helix runs like lines of text."""
    return Signed(source, title=title, ydown=True, **settings)


def division_panels(run, **settings):
    """The three stages of `filters_and_spikes`."""
    return [
        on_helix(run.given, "Two filters and two spikes", **settings),
        on_helix(run.once, "Divided by the filter", **settings),
        on_helix(run.twice, "Then by its adjoint", **settings),
    ]


def two_wave_filter(env):
    """A filter that nearly destroys plane waves of -1 and 2 columns per row."""
    return helix_filter(env, "two_waves", {(1, -1): -0.5, (1, 2): -0.9, (2, 1): 0.4})
