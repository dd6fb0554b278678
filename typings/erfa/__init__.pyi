import numpy as np
from numpy.typing import ArrayLike, NDArray

DAS2R: float
DAYSEC: float

def c2t06a(
    tta: ArrayLike, ttb: ArrayLike, uta: ArrayLike, utb: ArrayLike, xp: ArrayLike, yp: ArrayLike
) -> NDArray[np.float64]: ...
