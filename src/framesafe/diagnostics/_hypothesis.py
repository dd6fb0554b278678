"""A hypothesis about a log: a remedy, and how well the sensors agree after the remedy."""

from typing import NamedTuple

from framesafe._engine.arrays import FloatArray
from framesafe.diagnostics._remedy import Remedy, Verdict

MAX_LATENCY = 0.1  # seconds; filters and drivers commonly delay a signal by this much
TIME_FACTORS = (1e-3, 1e3, 1e-6, 1e6, 1e-9)  # between the usual units of time
MAX_SCALE_ERROR = 1.25  # two factors within this ratio count as equal, as a gyro's scale is rough


class Hypothesis(NamedTuple):
    """A misfit is 0 if its sensor was not used. The defaults say that the labels are right."""

    remedy: Remedy = Remedy()
    uses_gyro: bool = False
    gyro_misfit: float = 0.0
    accelerometer_misfit: float = 0.0
    up_is_declared: bool = False  # whether the accelerometer was compared with the world's `axes`
    fitted_up: FloatArray | None = None  # in the world frame, if up is not where it was expected
    # How much worse it fits than the best hypothesis. Noise and a poor sensor can cause up to 1.
    excess: float = 0.0

    @property
    def verdict(self) -> Verdict:
        faults = self.remedy.faults
        return faults[0] if faults else "consistent"

    @property
    def offset(self) -> float:
        return self.remedy.clock_offset

    @property
    def misfit(self) -> float:
        """The gyro is the better sensor, so its misfit is preferred."""
        return self.gyro_misfit if self.uses_gyro else self.accelerometer_misfit
