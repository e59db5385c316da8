"""The experiments and claims that several sections of this chapter share."""

from chapters.experiments import agreement
from helicoid.factory import Claim, Measure, Section

FIT = "calc 'where(a == 0, nan, a)' | pef --shape 10 10 --iterations 40"
DIVIDE = "pef-fill --precondition"

agrees = agreement("Claerbout")


def untouched(gappy, filled, what="The fill"):
    changed = Measure("count(known(a) & (a != b))", gappy, filled)
    return Claim(f"{what} changes no known sample.", changed, equals=0, about=filled)


def from_the_data(data, error):
    """A prediction error is orthogonal to the prediction. Unrelated white noise is not."""
    return Claim(
        "The error is the part of the data that was not predicted: projected on it, the data "
        "give 1, within 0.25.",
        Measure("measures.py projection", data, error),
        equals=1,
        within=0.25,
        about=error,
    )


class Texture:
    """A training image, its filter, noise divided by that filter, and the prediction error."""

    def __init__(self, env, name, image, aspect=1):
        self.name, self.image, self.aspect = name, image, aspect
        pef = env.Flow(f"{name}_pef", image, FIT)
        white = "calc '0 * a' | noise --twister --seed 2003 --uniform --centred --scale 255"
        noise = env.Flow(f"{name}_noise", image, white)
        self.made = env.Flow(f"{name}_made", noise, f"divide --filter {pef}")
        self.error = env.Flow(f"{name}_error", image, f"convolve --filter {pef}")
        self.colour = Measure("measures.py colour", self.error)
        self.panels = [
            self.show(image, "Training image"),
            self.show(self.made, "Synthesis", label="Filtered noise"),  # of any strength
            self.show(self.error, "Prediction error", scale=self.error[10:-10, 10:-10]),
        ]

    def show(self, source, title, **settings):
        """The helix runs down the picture."""
        return Section(source, title=title, aspect=self.aspect, **settings)

    def same_spectrum(self):
        return Claim(
            "The log spectra of image and synthesis correlate above 0.9.",
            Measure("measures.py spectral-match", self.image, self.made),
            above=0.9,
            about=self.made,
        )

    def whiter(self):
        return Claim(
            "Within 4 samples of zero lag, the prediction error's autocorrelation is below "
            "the image's.",
            self.colour,
            below=Measure("measures.py colour", self.image),
            about=self.error,
        )

    def claims(self):
        """What holds for a texture that one filter describes well."""
        return [self.same_spectrum(), self.whiter(), from_the_data(self.image, self.error)]


class Hole:
    """A texture with a hole, filled with the least error, and at random."""

    def __init__(self, env, texture):
        name, self.image = texture.name, texture.image
        self.gappy = env.Flow(f"{name}_gappy", self.image, "hole.py")
        pef = env.Flow(f"{name}_gappy_pef", self.gappy, FIT)
        fill = f"{DIVIDE} --iterations 100 --filter {pef} --pad 20"
        self.filled = env.Flow(f"{name}_filled", self.gappy, fill)
        self.smooth = env.Flow(f"{name}_smooth", self.gappy, "infill --iterations 1000")
        # The authors raise the data to the strength of the noise. The picture takes that back.
        self.raised = env.Flow(
            f"{name}_raised",
            [self.gappy, texture.made, self.image],
            f"calc 'a * rms(b) / rms(c)' | {fill} --texture {texture.made}",
        )
        self.drawn = env.Flow(
            f"{name}_drawn", [self.raised, texture.made, self.image], "calc 'a * rms(c) / rms(b)'"
        )
        self.panels = [
            texture.show(self.gappy, "With a hole", scale=self.image),
            texture.show(self.filled, "Least prediction error", scale=self.image),
            texture.show(self.drawn, "A realization", scale=self.image),
        ]
        self.movie = [texture.show(self.image, "Whole"), *self.panels]

    def beats_simple_fills(self, words, depth):
        how = f"measures.py hole-snr --depth {depth}"
        ours = Measure(how, self.image, self.gappy, self.filled)
        return [
            Claim(
                f"{words}, the signal-to-noise ratio (dB) is above that of Laplacian filling.",
                ours,
                above=Measure(how, self.image, self.gappy, self.smooth),
                about=self.filled,
            ),
            Claim(
                "It is also above the 0 dB of a hole left at zero.",
                ours,
                above=0,
                about=self.filled,
            ),
        ]
