"""The attitude or pose that fits many measurements best."""

from framesafe.fitting._alignment import align, align_points, align_scaled
from framesafe.fitting._hand_eye import hand_eye
from framesafe.fitting._mean import mean
from framesafe.fitting._noisy_alignment import align_noisy
from framesafe.fitting._total import total

__all__ = ["align", "align_noisy", "align_points", "align_scaled", "hand_eye", "mean", "total"]
