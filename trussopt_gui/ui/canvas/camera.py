"""The parallel projection between the model's space and the screen. A plane truss lies in z = 0."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trussopt_gui.model.geometry import vertical_axis
from trussopt_gui.model.schema import Model

VIEWS = {"3D": (32.0, 20.0), "Plan": (0.0, 90.0), "Front": (0.0, 0.0), "Side": (90.0, 0.0)}
"""Azimuth and elevation, in degrees."""


class Plane(NamedTuple):
    """Where the coordinate along `axis` equals `level`."""

    axis: int = 2
    level: float = 0.0

    @property
    def free(self) -> list[int]:
        return [axis for axis in range(3) if axis != self.axis]

    def through(self, point: np.ndarray) -> "Plane":
        return Plane(self.axis, float(point[self.axis]))


def in_space(point: Sequence[float]) -> np.ndarray:
    return np.array((*point, 0.0)[:3], dtype=float)


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20 ... (or their tenths) that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least * (1 - 1e-9))


@lru_cache(maxsize=16)
def _orientation(azimuth: float, elevation: float, up: int) -> tuple[np.ndarray, int | None]:
    a, e = math.radians(azimuth), math.radians(elevation)
    ca, sa, ce, se = math.cos(a), math.sin(a), math.cos(e), math.sin(e)
    rows = np.array([[ca, sa, 0], [-sa * se, ca * se, ce], [sa * ce, -ca * ce, se]]).round(14)
    if up == 1:
        rows = rows[:, [0, 2, 1]] * (1, 1, -1)
    towards = np.abs(rows[2])
    return rows, int(towards.argmax()) if towards.max() > 1 - 1e-9 else None


@dataclass
class Camera:
    width: float = 800.0
    height: float = 600.0
    centre: np.ndarray = field(default_factory=lambda: np.zeros(3))
    scale: float = 1.0
    """Pixels for one unit of length."""
    azimuth: float = 0.0
    elevation: float = 0.0
    up: int = 1

    @property
    def basis(self) -> np.ndarray:
        """Rows: to the right, upwards, and towards the viewer."""
        return _orientation(self.azimuth, self.elevation, self.up)[0]

    @property
    def facing(self) -> int | None:
        """The axis that points at the viewer, in a plan or an elevation."""
        return _orientation(self.azimuth, self.elevation, self.up)[1]

    def face(self, model: Model) -> None:
        """Take the usual view of this model."""
        self.up = vertical_axis(model)
        self.azimuth, self.elevation = VIEWS["3D" if model.dimension == 3 else "Front"]

    def along(self, vectors: np.ndarray) -> np.ndarray:
        """Directions (..., 3) as they point on the screen (..., 2), not scaled."""
        return vectors @ self.basis[:2].T * (1, -1)

    def project(self, points: np.ndarray) -> np.ndarray:
        return self.along(points - self.centre) * self.scale + (self.width / 2, self.height / 2)

    def unproject(self, pixel: np.ndarray, plane: Plane) -> np.ndarray:
        """The point of the plane under a pixel. The plane must not be seen edge-on."""
        right, up, towards = self.basis
        point = self.centre + (right * (pixel[0] - self.width / 2) - up * (pixel[1] - self.height / 2)) / self.scale
        point += towards * (plane.level - point[plane.axis]) / towards[plane.axis]
        point[plane.axis] = plane.level
        return point

    def pan(self, pixels: np.ndarray) -> None:
        right, up, _ = self.basis
        self.centre = self.centre - (right * pixels[0] - up * pixels[1]) / self.scale

    def zoom(self, factor: float, pixel: np.ndarray) -> None:
        """Zoom, keeping what is under the pixel where it is."""
        offset = pixel - (self.width / 2, self.height / 2)
        self.pan(-offset)
        self.scale = min(max(self.scale * factor, 1e-8), 1e7)
        self.pan(offset)

    def orbit(self, pixels: np.ndarray, pivot: np.ndarray) -> None:
        before = self.project(pivot)
        self.azimuth = (self.azimuth - 0.4 * pixels[0]) % 360
        self.elevation = min(max(self.elevation + 0.4 * pixels[1], -90.0), 90.0)
        self.pan(before - self.project(pivot))

    def fit(self, points: np.ndarray, margins: tuple[float, float, float, float]) -> None:
        """Fill the view with the points, inside margins at the left, top, right and bottom."""
        left, top, right, bottom = margins
        self.centre = (points.min(axis=0) + points.max(axis=0)) / 2
        flat = self.along(points - self.centre)
        room = np.maximum((self.width - left - right, self.height - top - bottom), (self.width / 3, self.height / 3))
        if (need := float((np.ptp(flat, axis=0) / np.maximum(room, 1)).max())) > 1e-12:
            self.scale = 1 / need
        middle = (flat.min(axis=0) + flat.max(axis=0)) / 2
        self.pan(np.array((left - right, top - bottom)) / 2 - middle * self.scale)
