"""The two surveys of this chapter, each of which serves two sections."""

from helicoid.factory import Claim, Measure, Signed

SPARSE = " Only the sparse tracks of the book's survey are public, and they replace it."


def roughening(derivative):
    return f"convolve --filter {derivative} --boundary zero | label --label Roughened"


class Sea:
    """Sea height near Madagascar, without its tilt, and a fine and a coarse mesh for it."""

    def __init__(self, env, derivative):
        self.derivative, self.roughen = derivative, roughening(derivative)
        self.passes = {
            way: env.Fetch(f"geosat_{way.lower()}") for way in ("Ascending", "Descending")
        }
        self.heights = env.Flow("heights", list(self.passes.values()), "readings.py sea-heights")
        self.shifted = env.Flow(
            "shifted", self.heights, "readings.py shift-tracks --scale 1 --seed 1"
        )
        region = "--region 38.5 71.5 -41.5 -18.5 --labels Latitude Longitude --units ° °"
        self.fine = env.Flow("fine", None, f"mesh --shape 115 165 {region}")
        self.coarse = env.Flow("coarse", None, f"mesh --shape 46 66 {region}")
        self.fold = env.Flow("fold", self.heights, f"bin --like {self.fine} --degree 1 --fold")


class Lake:
    """The soundings of the Sea of Galilee that do not read zero, and their nearly l1 map."""

    def __init__(self, env, derivative):
        self.env, self.roughen = env, roughening(derivative)
        depths = "calc 'a[a[:, 2] <= -210] * [1, 1, -1] - [0, 0, 210]' --label Depth --unit m"
        self.soundings = env.Flow("soundings", env.Fetch("galilee"), depths)
        region = "--region 198 212 233 257 --labels North East --units km km"
        self.mesh = env.Flow("lake", None, f"mesh --shape 440 280 {region}")
        self.surveyed = env.Flow(
            "surveyed", self.soundings, f"bin --like {self.mesh} --fold | smooth --radii 4"
        )
        self.fit = f"invert-tracks --like {self.mesh} --filter {derivative} --epsilon 0.3"
        self.robust_fit = f"{self.fit} --threshold 0.1"
        self.floor_l1 = env.Flow("floor_l1", self.soundings, f"{self.robust_fit} --iterations 200")
        self.rough_l1 = self.rough("rough_l1", self.floor_l1)

    def rough(self, name, floor):
        """The helix derivative of a map, where the ship went."""
        on_water = f"calc 'where(b > 1e-3, a, nan)' - {self.surveyed}"
        return self.env.Flow(name, floor, f"{self.roughen} | {on_water}")

    def is_the_floor(self, floor):
        """Zeros have no spikes and no tracks either."""
        return Claim(
            "Half of the soundings lie within 0.5 m of the map.",
            Measure("measures.py median-misfit", floor, self.soundings),
            below=0.5,
            about=floor,
        )


def floor_panel(rough, title, **settings):
    return Signed(rough, title=title, colormap="gray", limits=(-0.5, 1.2), **settings)
