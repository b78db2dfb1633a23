"""What each kind of objective is called, and what quantity it is."""

from typing import NamedTuple

from trussopt_gui.model.schema import Objective


class Kind(NamedTuple):
    title: str
    quantity: str
    """A key of `units.POWERS`."""
    material_key: str | None = None
    """The material's factor on mass that it needs."""


KINDS = {
    "mass": Kind("Mass", "mass"),
    "displacement": Kind("Displacement", "displacement"),
    "compliance": Kind("Compliance", "energy"),
    "stress": Kind("Largest stress", "stress"),
    "cost": Kind("Cost", "number", "cost"),
    "carbon": Kind("Embodied CO₂e", "mass", "carbon"),
    "sections": Kind("Different sections", "number"),
}


def title(objective: Objective) -> str:
    """A label for an axis or a column, without the unit."""
    if objective.kind != "displacement":
        return KINDS[objective.kind].title
    axes = f" {objective.axes}" if objective.axes else ""
    nodes = objective.nodes or ()
    if len(nodes) == 1:
        return f"Displacement{axes} at {nodes[0]}"
    return f"{'Mean' if objective.reduce == 'mean' else 'Largest'}{axes} displacement"
