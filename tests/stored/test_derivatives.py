"""derivatives.json and derivatives.pickle must never be written again."""

import json
import pickle
import sys
from pathlib import Path
from types import ModuleType

import numpy as np

from framesafe import ArrayPart, Displacement, Frame, Matrix, Part, State, Transform, Vector
from framesafe.frames import FRD, NED
from framesafe.interop import from_dict
from framesafe.io import Views

HERE = Path(__file__).parent


class Sighting(State):
    __module__ = "a_users_camera"

    pixel = ArrayPart(2)
    ray = Part(FRD)


DRONE = FRD.instance(7)
SPACES = {"source": Displacement.of(NED), "target": Displacement.of(Frame.named("tool"))}
# Each value, and the `kind` that it needs.
SAMPLES = [
    (Displacement(turn=Vector([1, 2, 3], DRONE), shift=Vector([[4, 5, 6]] * 2, DRONE)), None),
    (Matrix(np.arange(36).reshape(6, 6), **SPACES), None),
    (Sighting(pixel=[320, 240], ray=Vector([1, 0, 0], FRD)), Sighting),
]
VIEWS = Views(("a.jpg", "b.jpg"), Transform.planar([1, 2], 3, 0, of=FRD, relative_to=NED))


def test_dictionaries_load():
    entries = json.loads((HERE / "derivatives.json").read_text("utf-8"))
    for entry, (value, kind) in zip(entries, SAMPLES, strict=True):
        assert from_dict(entry, kind, frames={"NED": NED, "FRD": FRD}) == value


def test_the_pickle_loads(monkeypatch):
    module = ModuleType(Sighting.__module__)
    module.Sighting = Sighting
    monkeypatch.setitem(sys.modules, module.__name__, module)
    loaded = pickle.loads((HERE / "derivatives.pickle").read_bytes())
    assert loaded == [*(value for value, _ in SAMPLES), VIEWS]
