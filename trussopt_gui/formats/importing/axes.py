"""Which way a truss lies: in a plane, or in space with z up."""

import numpy as np

Y_UP = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])
"""A quarter turn about x, which takes y to z."""


def model_axes(points: np.ndarray, flat: float, up: str, notes: list[str]) -> np.ndarray:
    """(3, 2) or (3, 3): a point or force in the file, times this, is that in the model.

    `points` (nodes, 3) lie in a plane if they are within `flat` of it.
    """
    size = np.ptp(points, axis=0)
    if size[2] <= flat:
        return np.eye(3)[:, :2]
    for normal, kept, name in ((1, [0, 2], "XZ"), (0, [1, 2], "YZ")):
        if size[normal] <= flat:
            if name == "YZ" and up == "y":
                kept.reverse()
            first, second = ("xyz"[axis] for axis in kept)
            notes.append(f"It lies in the {name} plane, so it is a plane truss: {first} is its x, and {second} its y.")
            return np.eye(3)[:, kept]
    return space_axes(up, notes)


def space_axes(up: str, notes: list[str]) -> np.ndarray:
    if up == "z":
        return np.eye(3)
    notes.append("It was turned about x, so that y became z.")
    return Y_UP


def upright_plane(points: np.ndarray, flat: float) -> np.ndarray | None:
    """(3, 2): the axes of the plane through z in which all the points lie, if there is one."""
    plan = points[:, :2] - points[:, :2].mean(axis=0)
    along, across = np.linalg.svd(plan, full_matrices=False)[2]
    if np.ptp(plan @ across) > flat:
        return None
    return np.array([[*(along * np.sign(along[0])), 0], [0, 0, 1]]).T


def held_axes(held: np.ndarray, axes: np.ndarray) -> str:
    """The model's axes that are held, where `held` is by the file's."""
    return "".join(name for name, flag in zip("xyz", held @ np.abs(axes), strict=False) if flag)
