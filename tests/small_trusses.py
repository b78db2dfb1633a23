"""Small models for tests of the search, in mm, N and kg."""

import numpy as np

from trussopt_gui import build

MODULUS, DENSITY, STRENGTH = 200_000, 8e-6, 200
MASS, DISPLACEMENT, SECTIONS = {"kind": "mass"}, {"kind": "displacement"}, {"kind": "sections"}
FREE = {"min": 50, "max": 5000}
STEEL = {"youngs_modulus": MODULUS, "density": DENSITY, "cost": 2, "carbon": 1.5, "yield_strength": 355}


def truss(nodes, supports, members, loads, sizes, **keys):
    """A member is named by its two nodes, as `a-b`, and a variable by its members, as `a-b c-d`."""
    return build(
        {
            "units": {"length": "mm", "force": "N", "mass": "kg"},
            "materials": {"steel": STEEL},
            "nodes": nodes,
            "supports": supports,
            "members": {name: {"nodes": name.split("-"), "material": "steel", "area": 1000} for name in members},
            "load_cases": {"main": {"loads": loads}},
            "area_variables": {name: {"members": name.split(), **size} for name, size in sizes.items()},
            "limits": {"stress": [{"tension": STRENGTH, "compression": STRENGTH}]},
            "objectives": [MASS, DISPLACEMENT],
        },
        **keys,
    )


def rods(lengths, forces, sizes=None, **keys):
    """Rods that stand apart. Rod k is member `sk-tk`, and is pulled at node `tk`."""
    nodes, supports, loads, members = {}, {}, {}, []
    for k, (length, force) in enumerate(zip(lengths, forces, strict=True)):
        nodes |= {f"s{k}": [0, 500 * k], f"t{k}": [length, 500 * k]}
        supports |= {f"s{k}": "xy", f"t{k}": "y"}
        loads[f"t{k}"] = [force, 0]
        members.append(f"s{k}-t{k}")
    return truss(nodes, supports, members, loads, sizes or dict.fromkeys(members, FREE), **keys)


def yard(size=FREE, **keys):
    """Something of everything, in three pieces.

    A braced panel is two joined substructures. A bracket shares an area and its depth with them. No variable acts
    on the third piece, a rod.
    """
    nodes = {"a": [0, 0], "b": [0, 1200], "c": [1500, 0], "d": [1500, 1000]}
    nodes |= {"e": [4000, 0], "f": [4000, 900], "g": [5200, 100], "h": [7000, 0], "i": [7800, 0]}
    parts = {"low": ["a-c", "b-c", "c-d"], "high": ["b-d", "a-d"], "bracket": ["e-g", "f-g"]}
    drives = [{"node": "b", "axis": "y"}, {"node": "f", "axis": "y", "offset": 300, "factor": 0.5}]
    usual = {
        "substructures": parts,
        "shape_variables": {"depth": {"min": 700, "max": 2000, "drives": drives}},
        "load_cases": {
            "dead": {"loads": {"c": [0, -30_000], "g": [3000, -20_000], "i": [9000, 0]}, "self_weight": "-y"},
            "wind": {"loads": {"d": [-25_000, 8000], "g": [-15_000, 4000], "i": [-4000, 0]}},
        },
    }
    supports = dict.fromkeys("abefh", "xy") | {"i": "y"}
    members = [*(member for part in parts.values() for member in part), "h-i"]
    sizes = dict.fromkeys(["a-c e-g", "b-c a-d", "b-d", "f-g"], size)
    return truss(nodes, supports, members, {}, sizes, **usual | keys)


def objectives(result):
    return np.array([design.objectives for design in result.designs])
