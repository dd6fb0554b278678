"""Plots what the attitudes predict over what the sensors measured. It imports Matplotlib."""

import numpy as np

from framesafe._external.extras import needs
from framesafe.diagnostics._analysis import Result
from framesafe.diagnostics._hypothesis import Hypothesis
from framesafe.diagnostics._remedy import DEGREE
from framesafe.errors import InvalidValueError

with needs("plot", "matplotlib", "plotting"):
    from matplotlib import pyplot
    from matplotlib.figure import Figure

_BLUE, _ORANGE = "#1f5fd6", "#f0a04b"
_MAX_SPACING = 1.5  # times the median; a line is broken where a window was left out


def draw(result: Result, figure: Figure | None) -> Figure:
    versions = {"as labelled": Hypothesis()}
    for h in result.hypotheses[:1]:
        if h.verdict != "consistent" or h.offset or h.fitted_up is not None:
            versions["mended" if len(result.hypotheses) == 1 else "explanation 1"] = h
    columns = [
        (f"{name}, {version}", quantity, test.signals.windows, np.array(test.curves(h)) / unit)
        for name, quantity, unit, test in (
            ("Gyro", "rate (deg/s)", DEGREE, result.gyro),
            ("Accelerometer", "direction of up", 1.0, result.accelerometer),
        )
        if test is not None
        for version, h in versions.items()
    ]
    if not columns:
        raise InvalidValueError(f"there is nothing to draw. {' '.join(result.notes)}")
    size = (max(4.2 * len(columns), 9), 7)
    figure = figure or pyplot.figure(figsize=size, layout="constrained")
    grid = figure.subplots(3, len(columns), sharex=True, squeeze=False)
    for (title, quantity, windows, curves), axes in zip(columns, grid.T, strict=True):
        times = (windows.start + windows.stop) / 2
        breaks = np.flatnonzero(np.diff(times) > _MAX_SPACING * np.median(np.diff(times))) + 1
        times, predicted, measured = (np.insert(a, breaks, np.nan, 0) for a in (times, *curves))
        for n, ax in enumerate(axes):
            ax.plot(times, measured[:, n], color=_ORANGE, linewidth=3, label="from the sensor")
            ax.plot(times, predicted[:, n], color=_BLUE, linewidth=1, label="from the attitudes")
            ax.set_ylabel(f"{quantity}, {'xyz'[n]}")
            ax.grid(alpha=0.3)
            if n:
                ax.sharey(axes[0])
        axes[0].autoscale()
        axes[0].set_title(title)
        axes[2].set_xlabel("time (s) since the first attitude")
    figure.legend(
        handles=list(grid[0, 0].lines), loc="outside lower center", ncols=2, frameon=False
    )
    figure.suptitle(f"Verdict: {result.verdict}")
    return figure
