"""The same truss in other units."""

from collections.abc import Mapping
from typing import Any

from trussopt_gui.model import schema
from trussopt_gui.model.schema import Model, Record, Units
from trussopt_gui.model.units import POWERS, in_si

QUANTITIES: Mapping[type[Record], Mapping[str, str]] = {
    Model: {"nodes": "length"},
    schema.Material: {
        "youngs_modulus": "stress",
        "density": "density",
        "yield_strength": "stress",
        "cost": "price",
        "carbon": "number",
    },
    schema.Member: {"area": "area"},
    schema.LoadCase: {"loads": "force"},
    schema.Combination: {"factors": "number"},
    schema.AreaVariable: {"min": "area", "max": "area", "choices": "area"},
    schema.Drive: {"offset": "length", "factor": "number"},
    schema.ShapeVariable: {"min": "length", "max": "length"},
    schema.StressLimit: {"tension": "stress", "compression": "stress"},
    schema.DisplacementLimit: {"max": "displacement"},
    schema.BucklingLimit: {"k": "number"},
    schema.CodeLimit: {
        "length_factor": "number",
        "braced_length": "length",
        "max_slenderness": "number",
        "gamma_m0": "number",
        "gamma_m1": "number",
    },
    schema.CustomSection: {
        "area": "area",
        "radius": "section length",
        "height": "section length",
        "width": "section length",
        "thickness": "section length",
        "effective_area": "area",
    },
}
"""The quantity of every number in a model. A test fails for a field that is missing here."""


def convert_units(model: Model, units: Units) -> Model:
    """Every number rewritten in other units, so that no physical result changes."""
    if units == model.units:
        return model
    factors = {quantity: in_si(model.units, quantity) / in_si(units, quantity) for quantity in POWERS}

    def scaled(value: Any, factor: float) -> Any:
        if isinstance(value, Record):
            quantities = QUANTITIES.get(type(value), {})
            return value.replace(**{key: scaled(item, factors[quantities.get(key, "number")]) for key, item in value})
        if isinstance(value, dict):
            return {key: scaled(item, factor) for key, item in value.items()}
        if isinstance(value, tuple):
            return tuple(scaled(item, factor) for item in value)
        return float(f"{value * factor:.15g}") if factor != 1 and value is not None else value

    return scaled(model, 1.0).replace(units=units)
