"""How this chapter estimates slopes, as Fomel's programs do, and how it draws them."""

SHAPING = "slopes --repeat 2 --tolerance 0.001 --unbounded"
ONE_SLOPE = f"{SHAPING} --iterations 20"
TWO_SLOPES = f"{SHAPING} --iterations 100 --stiffness 1.414"
SECTION_AXES = "--labels Trace Time --units '' samples"


def slope_colors(limit):
    return {"colormap": "RdBu_r", "limits": (-limit, limit), "colorbar": True}
