"""
A map from soundings
====================

A boat measures the depth of a lake at scattered places, and a few of its readings are wild. We make
a map of the lake's floor, and find out how far to trust it.
"""

# %%
# Make a survey
# -------------
# We invent the lake, so that we can check the map. It is a bowl with a hill in it. The readings
# have 0.2 m of noise, and eight of them are 60 m too deep.

import matplotlib.pyplot as plt
import numpy as np

from helicoid.methods import grid, sample


def lake(x, y):
    """The depth in metres, at x and y in kilometres."""
    bowl = 40 * np.exp(-((x - 3) ** 2 / 6 + (y - 2) ** 2 / 3))
    hill = 14 * np.exp(-((x - 3.8) ** 2 + (y - 2.3) ** 2) / 0.4)
    return bowl - hill


random = np.random.default_rng(1)
x = random.uniform(0, 6, 600)
y = random.uniform(0, 4, 600)
depth = lake(x, y) + random.normal(0, 0.2, 600)
depth[:8] += 60

place = {"xlabel": "East (km)", "ylabel": "North (km)", "aspect": "equal"}
fig, ax = plt.subplots(figsize=(6, 3.6), layout="constrained")
dots = ax.scatter(x, y, c=depth, s=14, cmap="viridis_r", vmin=0, vmax=40)
ax.set(title="The soundings", **place)
fig.colorbar(dots, label="Depth (m)", extend="max")
plt.show()

# %%
# Grid it
# -------
# ``grid`` fits a *spline in tension*: a surface like a thin elastic sheet that is pulled toward the
# readings. It chooses the tension and the smoothing by *cross-validation*. That is, it withholds
# some readings, maps the rest, and keeps the settings that best predict the withheld ones. It tries
# *kriging* in the same way, and uses that where it does as well.

result = grid(x, y, depth, spacing=0.1, region=(0, 6, 0, 4))
print(f"Tension {result.settings.tension:g}, epsilon {result.settings.epsilon:g}")
print("Readings set aside:", np.flatnonzero(result.set_aside))
print(f"Error to expect: {result.validation.rms_error:.2f} m")

# %%
# For comparison, make a second map with the same settings that trusts every reading.

trusting = grid(
    x,
    y,
    depth,
    spacing=0.1,
    region=(0, 6, 0, 4),
    tension=result.settings.tension,
    epsilon=result.settings.epsilon,
    kriging=result.kriging,
    robust=False,
)

north = result.map.coordinates(0)
east = result.map.coordinates(1)
fig, axes = plt.subplots(2, figsize=(6, 6.8), layout="constrained")
panels = {"Every reading trusted": trusting, "Wild readings (red) set aside": result}
for ax, (title, gridded) in zip(axes, panels.items(), strict=True):
    levels = np.arange(0, 41, 2.5)
    image = ax.contourf(east, north, gridded.map.values, levels, cmap="viridis_r", extend="both")
    ax.set(title=title, **place)
axes[1].plot(x[result.set_aside], y[result.set_aside], "rx")
fig.colorbar(image, ax=axes, label="Depth (m)", shrink=0.6)
plt.show()

# %%
# Check it
# --------
# ``sample`` reads a map at any points. Compare both maps with the true lake at new places. The
# error to expect, above, also holds the noise of the withheld readings, which this test does not.

new_x = random.uniform(0, 6, 1000)
new_y = random.uniform(0, 4, 1000)
errors = []
for title, gridded in panels.items():
    misfit = sample(gridded.map, new_x, new_y) - lake(new_x, new_y)
    errors.append(np.sqrt(np.mean(misfit**2)))
    print(f"{title}: RMS error {errors[-1]:.2f} m")

assert result.set_aside[:8].all()
assert errors[1] < 0.5 * errors[0]

# %%
# Try it yourself
# ---------------
# Make the wild readings only 15 m too deep. On these steep slopes they then stand out little from
# their neighbours, but most lie far off the slope, and are still set aside. Add
# ``uncertainty=True``, and draw ``result.uncertainty`` to see where the map is least sure.
#
# For a table of your own, ``helicoid grid soundings.csv -o lake.nc --plot lake.png`` does all of
# this: see "Gridding" in the manual.

# sphinx_gallery_thumbnail_number = 2
