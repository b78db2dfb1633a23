"""Whether numbers make sense in their units. A wrong unit is the commonest fault in an import."""

import math
import statistics
from collections.abc import Iterator

import numpy as np

from trussopt_gui.formats.importing.outcome import size_text
from trussopt_gui.model.display import rounded
from trussopt_gui.model.geometry import coordinates
from trussopt_gui.model.schema import Model
from trussopt_gui.model.units import METRES, in_si

TRUSS_SIZES = (0.25, 1000.0)
"""Metres overall."""
MODULI = (0.5e9, 1200e9)
"""Pascals, from plastics to past carbon fibre."""
DENSITIES = (100.0, 25_000.0)
"""kg/m³"""
AREAS = (1e-6, 1.0)
"""m²"""


def size_is_plausible(metres: float) -> bool:
    return TRUSS_SIZES[0] <= metres <= TRUSS_SIZES[1]


def likely_length_unit(extent: float) -> str:
    """For a truss this many units across."""
    return "mm" if extent > 250 else "m"


def doubts(model: Model) -> Iterator[str]:
    units = model.units
    extent = float(np.ptp(coordinates(model), axis=0).max())
    if not size_is_plausible(extent * METRES[units.length]):
        size, likely = size_text([extent], units.length), likely_length_unit(extent)
        hint = f" It may be in {likely}." if size_is_plausible(extent * METRES[likely]) else ""
        yield f"The truss is {size} across, which is implausible. Check the unit of length.{hint}"
    for name, material in model.materials.items():
        modulus, density = material.youngs_modulus * in_si(units, "stress"), material.density * in_si(units, "density")
        if not MODULI[0] <= modulus <= MODULI[1]:
            yield f"Material {name} has an implausible modulus, {rounded(modulus / 1e9)} GPa. Check its unit."
        if density and not DENSITIES[0] <= density <= DENSITIES[1]:
            yield f"Material {name} has an implausible density, {rounded(density)} kg/m³. Check its unit."
        if material.yield_strength and not 1e-4 <= material.yield_strength / material.youngs_modulus <= 0.1:
            strength = rounded(material.yield_strength * in_si(units, "stress") / 1e6)
            yield f"Material {name} has an implausible yield strength for its modulus, {strength} MPa. Check the units."
    if areas := [member.area for member in model.members.values() if member.area]:
        area = statistics.median(areas)
        if not AREAS[0] <= area * in_si(units, "area") <= AREAS[1] or math.sqrt(area) > extent / 2:
            shown = rounded(area * in_si(units, "area") * 1e4)
            yield f"Members of {shown} cm² are implausible in a truss of this size. Check the units."
