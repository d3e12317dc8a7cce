"""Drawing one panel."""

import numpy as np
from matplotlib.figure import Figure

from lifelaws.render.panel import Panel, Series, draw_panel


def test_a_band_that_is_open_above_is_shaded_to_the_top():
    axes = Figure().subplots()
    series = Series([1, 2, 3], [1, 2, 3], band=([0.5, 1, 1], [2, 1e200, np.inf]))
    draw_panel(axes, Panel([series], "x", "y", ylim=(0, 4)), (5, 5))
    (shaded,) = axes.collections[0].get_paths()
    assert shaded.contains_point((2.9, 3.9)) and not shaded.contains_point((2.9, 0.5))
