"""A cross-section, and the area and radius of gyration of hollow ones."""

import math
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Section:
    """A cross-section. What `sections` hands out is in the model's units."""

    name: str
    family: str
    shape: str
    """CHS, RHS (which includes square) or other."""
    area: float
    radius: float
    """The least radius of gyration."""
    height: float | None = None
    width: float | None = None
    thickness: float | None = None
    """The design wall thickness."""
    corner: float = 0.0
    """The outer corner radius."""
    hot_finished: bool = False
    curve: str | None = None
    """The buckling curve that the user's own table states."""
    effective_area: float | None = None
    """The area in compression that the user's own table states."""

    @property
    def has_walls(self) -> bool:
        """Whether enough is known to tell thin walls from stocky ones."""
        return self.shape != "other" and bool(self.height and self.width and self.thickness)

    def scaled(self, factor: float) -> "Section":
        """The same section with every length multiplied by `factor`."""
        return replace(
            self,
            area=self.area * factor**2,
            radius=self.radius * factor,
            height=self.height and self.height * factor,
            width=self.width and self.width * factor,
            thickness=self.thickness and self.thickness * factor,
            corner=self.corner * factor,
            effective_area=self.effective_area and self.effective_area * factor**2,
        )


def flats(section: Section) -> tuple[float, float]:
    """The flat widths of a rectangular section's walls. Both codes take three thicknesses off the outer size."""
    assert section.height and section.width and section.thickness
    return max(section.height - 3 * section.thickness, 0.0), max(section.width - 3 * section.thickness, 0.0)


def tube(diameter: float, thickness: float) -> tuple[float, float]:
    """The area and radius of gyration of a circular hollow section."""
    return math.pi * thickness * (diameter - thickness), math.hypot(diameter, diameter - 2 * thickness) / 4


def box(height: float, width: float, thickness: float, outer: float, inner: float) -> tuple[float, float]:
    """The area and least radius of gyration of a rectangular hollow section with these corner radii."""
    long, short = max(height, width), min(height, width)
    area, inertia = _rounded(long, short, outer)
    hole_area, hole_inertia = _rounded(long - 2 * thickness, short - 2 * thickness, inner)
    return area - hole_area, math.sqrt((inertia - hole_inertia) / (area - hole_area))


def _rounded(breadth: float, depth: float, radius: float) -> tuple[float, float]:
    """The area and second moment of a solid rectangle, less the four spandrels outside its rounded corners."""
    spandrel = (1 - math.pi / 4) * radius**2
    arm = depth / 2 - (10 - 3 * math.pi) / (12 - 3 * math.pi) * radius
    own = (1 / 3 - math.pi / 16 - 1 / (36 - 9 * math.pi)) * radius**4
    return breadth * depth - 4 * spandrel, breadth * depth**3 / 12 - 4 * (own + spandrel * arm**2)
