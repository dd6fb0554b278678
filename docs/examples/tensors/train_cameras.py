"""Trains the poses of eight cameras in PyTorch, with a `DataLoader` and a checkpoint.

Each sample is a landmark, as a map has it and as one of the cameras has measured it.
"""

import io
from typing import Any

import numpy as np
import torch
from torch.utils.data import DataLoader

from framesafe import Displacement, Frame, Point, Quaternion, Transform
from framesafe.torch import keep, tensor, to


class World(Frame, axes="ENU"): ...


class Camera(Frame, axes="RDF"): ...


class Cameras(torch.nn.Module):
    """It stores plain tensors, which `torch.load` trusts, and builds its values at each call."""

    def __init__(self, guess: Transform[World, Camera]) -> None:
        super().__init__()
        matrices = guess.as_pose_matrix(of=Camera, relative_to=World)
        self.guess = torch.nn.Buffer(tensor(matrices).float())
        self.steps = torch.nn.Parameter(torch.zeros(len(guess), 6))

    def forward(self, camera: Any, measured: Point[Camera]) -> Point[World]:
        guess = Transform.from_pose_matrix(keep(self.guess), of=Camera, relative_to=World)
        poses = guess.plus(Displacement.of(Camera).from_array(keep(self.steps)))
        return poses[camera] * measured


def train(cameras: Cameras, samples: Any, epochs: int) -> None:
    loader = DataLoader(samples, 64, shuffle=True, num_workers=1, persistent_workers=True)
    optimizer = torch.optim.SGD(cameras.parameters(), lr=0.5, momentum=0.5)
    for _ in range(epochs):
        for camera, measured, mapped in loader:
            error = cameras(camera, measured) - mapped
            optimizer.zero_grad()
            torch.autograd.backward(tensor(error.dot(error)).mean())
            optimizer.step()


def main() -> None:
    torch.manual_seed(0)
    rng = np.random.default_rng(0)
    attitudes = Quaternion.random(8, of=Camera, relative_to=World, rng=rng)
    truth = Transform(attitudes, Point(rng.normal(size=(8, 3)), World))
    guess = truth.plus(Displacement.of(Camera).from_array(rng.normal(0, 0.3, (8, 6))))
    camera, seen = rng.integers(8, size=256), Point(rng.normal(size=(256, 3)), Camera)
    measured, mapped = to(seen, dtype=torch.float32), truth[camera] * seen
    samples = list(zip(camera, measured, mapped, strict=True))

    def report(stage: str, cameras: Cameras) -> None:
        print(f"{stage:7} {tensor((cameras(camera, measured) - mapped).norm).max().item():.6f}")

    print("stage   largest error in metres")
    report("start", cameras := Cameras(guess))
    train(cameras, samples, epochs=2)
    report("saved", cameras)
    torch.save(cameras.state_dict(), file := io.BytesIO())
    restored = Cameras(guess)
    restored.load_state_dict(torch.load(io.BytesIO(file.getvalue())))
    report("loaded", restored)
    train(restored, samples, epochs=10)
    report("end", restored)


if __name__ == "__main__":
    main()
