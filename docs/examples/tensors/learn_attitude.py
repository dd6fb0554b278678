"""Trains a small network in PyTorch to find a body's attitude from two directions that it sees.

The network gives six numbers: the x and y axes of the body, at any length and angle.
"""

import torch

from framesafe import DCM, Frame, Quaternion, Vector
from framesafe.torch import keep, tensor


class World(Frame, axes="ENU"): ...


class Body(Frame, axes="FLU"): ...


UP = Vector([0.0, 0.0, 1.0], World)
MAGNETIC_FIELD = Vector([0.0, 0.6, -0.8], World)


def estimate(network: torch.nn.Module, truth: Quaternion[World, Body]) -> DCM[World, Body]:
    seen = torch.cat([tensor((truth @ direction).xyz) for direction in (UP, MAGNETIC_FIELD)], -1)
    x, y = network(seen.float()).split(3, -1)
    return DCM.from_axes(x=Vector(keep(x), World), y=Vector(keep(y), World), exact="x", of=Body)


def main() -> None:
    torch.manual_seed(0)
    torch.set_num_threads(1)  # more do not help a network this small
    network = torch.nn.Sequential(
        torch.nn.Linear(6, 64),
        torch.nn.SiLU(),
        torch.nn.Linear(64, 64),
        torch.nn.SiLU(),
        torch.nn.Linear(64, 6),
    )
    optimizer = torch.optim.Adam(network.parameters(), lr=0.02)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, 600)
    print("step  mean error in degrees")
    for step in range(601):
        # Each batch is new, so the loss is also the error on unseen attitudes.
        truth = Quaternion.random(256, of=Body, relative_to=World, rng=step)
        loss = tensor(estimate(network, truth).angle_to(truth)).mean()
        if step % 100 == 0:
            print(f"{step:4}  {loss.rad2deg().item():.2f}")
        optimizer.zero_grad()
        torch.autograd.backward(loss)
        optimizer.step()
        schedule.step()


if __name__ == "__main__":
    main()
