"""The model as immutable records, shaped exactly like the model file.

Records check their own fields. Rules that span records, such as unknown nodes, are in `validation`.
The dicts inside a record are never changed in place: an edit makes new ones and calls `replace`.
"""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Vector = Annotated[tuple[Number, ...], Field(min_length=2, max_length=3)]
Axes = Annotated[str, Field(pattern="^[xyz]{1,3}$")]
Ids = tuple[str, ...]

AXES = "xyz"
REMAINDER = "(unassigned)"
"""The name of the substructure formed by members that are in no other."""


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, use_attribute_docstrings=True)

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed. The new values are trusted, not validated."""
        return self.model_copy(update=changes)


class Units(Record):
    """Every number in the model is in these units or their products."""

    length: Literal["m", "cm", "mm", "in", "ft"]
    force: Literal["N", "kN", "MN", "lbf", "kip"]
    mass: Literal["kg", "t", "lb"]


class Material(Record):
    youngs_modulus: Positive
    density: NonNegative
    yield_strength: Positive | None = None
    cost: NonNegative | None = None
    """Price of one unit of mass."""
    carbon: NonNegative | None = None
    """Mass of CO2e for one unit of mass."""
    source: str | None = None
    """Where the values come from."""


class Member(Record):
    """A pin-ended bar, with either an area or a section."""

    nodes: tuple[str, str]
    material: str
    area: Positive | None = None
    section: str | None = None


class LoadCase(Record):
    loads: dict[str, Vector] = {}
    self_weight: Literal["-x", "-y", "-z", "+x", "+y", "+z", "x", "y", "z"] | None = None
    """The direction of gravity."""


class Combination(Record):
    factors: dict[str, Number]
    state: Literal["ultimate", "service"] | None = None
    """Strength uses ultimate; displacement and compliance use service. Absent means both."""


class AreaVariable(Record):
    """One size for a group of members: between `min` and `max`, from `choices`, or from a `catalogue`."""

    members: Ids
    min: Positive | None = None
    max: Positive | None = None
    choices: tuple[Positive, ...] | None = None
    catalogue: str | Ids | None = None
    """A family of sections, or a list of section names."""


class Drive(Record):
    """Sets one coordinate to offset + factor × value."""

    node: str
    axis: Literal["x", "y", "z"]
    offset: Number = 0.0
    factor: Number = 1.0


class ShapeVariable(Record):
    min: Number
    max: Number
    drives: tuple[Drive, ...]


class StressLimit(Record):
    """Largest stress magnitudes. A side that is absent is not limited."""

    members: Ids | None = None
    tension: Positive | None = None
    compression: Positive | None = None


class DisplacementLimit(Record):
    """Bounds each listed axis separately."""

    nodes: Ids | None = None
    axes: Axes | None = None
    max: Positive


class BucklingLimit(Record):
    """Limits compressive stress to k·E·A/L²."""

    members: Ids | None = None
    rule: Literal["euler"]
    k: Positive


class CodeLimit(Record):
    """Tension yield, flexural buckling about the weakest axis, and slenderness, to a steel code."""

    members: Ids | None = None
    rule: Literal["en1993", "aisc360"]
    length_factor: Positive = 1.0
    braced_length: Positive | None = None
    """Distance between braces out of the plane. It is the buckling length where it is the longer."""
    max_slenderness: Positive | None = None
    gamma_m0: Positive = 1.0
    gamma_m1: Positive = 1.0


class Limits(Record):
    """Each entry covers its members or nodes, or all of them where that key is absent."""

    stress: tuple[StressLimit, ...] = ()
    displacement: tuple[DisplacementLimit, ...] = ()
    buckling: tuple[BucklingLimit, ...] = ()
    code: tuple[CodeLimit, ...] = ()


class Objective(Record):
    """A quantity to minimise. `nodes`, `axes` and `reduce` belong to displacement."""

    kind: Literal["mass", "displacement", "compliance", "stress", "cost", "carbon", "sections"]
    nodes: Ids | None = None
    axes: Axes | None = None
    reduce: Literal["mean", "max"] = "max"


class CustomSection(Record):
    """A row of the user's own section table, in the model's units."""

    area: Positive
    radius: Positive
    """The least radius of gyration."""
    shape: Literal["CHS", "RHS", "other"] = "other"
    height: Positive | None = None
    width: Positive | None = None
    thickness: Positive | None = None
    curve: Literal["a0", "a", "b", "c", "d"] | None = None
    """The buckling curve of EN 1993-1-1."""
    effective_area: Positive | None = None


class Model(Record):
    """A truss with its loads, partition, variables, limits and objectives."""

    format: Literal["trussopt-model"]
    version: Literal[1]
    name: str = ""
    description: str = ""
    units: Units
    materials: dict[str, Material]
    section_tables: dict[str, dict[str, CustomSection]] = {}
    """The user's own families. A section's full name is the family's, a space, and the row's."""
    nodes: dict[str, Vector]
    supports: dict[str, Axes] = {}
    members: dict[str, Member]
    load_cases: dict[str, LoadCase] = {}
    combinations: dict[str, Combination] = {}
    substructures: dict[str, Ids] = {}
    area_variables: dict[str, AreaVariable] = {}
    shape_variables: dict[str, ShapeVariable] = {}
    limits: Limits = Limits()
    objectives: tuple[Objective, ...] = ()

    @property
    def dimension(self) -> int:
        """2 for a plane truss or one with no nodes yet, 3 for a space truss."""
        return len(next(iter(self.nodes.values()), (0, 0)))

    @property
    def axes(self) -> str:
        return AXES[: self.dimension]

    def partition(self) -> dict[str, Ids]:
        """The substructures that have members, and one more for the members left out."""
        parts = {name: members for name, members in self.substructures.items() if members}
        placed = {member for members in parts.values() for member in members}
        if rest := tuple(member for member in self.members if member not in placed):
            parts[REMAINDER] = parts.get(REMAINDER, ()) + rest
        return parts
