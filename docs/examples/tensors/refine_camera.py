"""Refines a camera's pose from the pixels of known points: Gauss-Newton in JAX, under `jit`."""

import jax
import jax.numpy as jnp
import numpy as np

from framesafe import Frame, Point, Transform, Vector
from framesafe.jax import array, keep, to_numpy


class World(Frame, axes="ENU"): ...


class Camera(Frame, axes="RDF"): ...


FOCAL_LENGTH = 500.0  # pixels


def project(pose: Transform[World, Camera], points: Point[World]) -> jax.Array:
    seen = array((pose @ points).xyz)
    return FOCAL_LENGTH * seen[:, :2] / seen[:, 2:]


def moved(pose: Transform[World, Camera], change: jax.Array) -> Transform[World, Camera]:
    turn, shift = Vector(keep(change[:3]), Camera), Vector(keep(change[3:]), World)
    return Transform(pose.attitude.plus(turn), pose.position + shift)


def refine(
    pose: Transform[World, Camera], points: Point[World], pixels: jax.Array
) -> Transform[World, Camera]:
    def residual(change: jax.Array) -> jax.Array:
        return (project(moved(pose, change), points) - pixels).ravel()

    zero = jnp.zeros(6)
    return moved(pose, -jnp.linalg.lstsq(jax.jacfwd(residual)(zero), residual(zero))[0])


def looking_from(x: float, y: float, z: float, at: Point[World]) -> Transform[World, Camera]:
    up = Vector([0.0, 0.0, 1.0], World)
    return Transform.look_at(eye=Point([x, y, z], World), at=at, up=up, of=Camera)


def main() -> None:
    points = Point(np.random.default_rng(0).uniform(-1, 1, (50, 3)), World)
    truth = looking_from(4.0, -3.0, 2.0, at=Point.origin(World))
    pixels = project(truth, points)
    pose = looking_from(5.0, -1.5, 1.0, at=Point([0.5, 0.5, 0.0], World))
    compiled = jax.jit(refine)
    print("step  error in degrees  in metres")
    for step in range(6):
        error = to_numpy(pose).minus(truth)
        print(f"{step:4}  {np.degrees(error.turn.norm):16.6f}  {error.shift.norm:9.6f}")
        pose = compiled(pose, points, pixels)


if __name__ == "__main__":
    main()
