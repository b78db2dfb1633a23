"""A single bar in a real section, for tests of the code checks."""

from trussopt_gui.formats.model_file import model_from_dict

METRIC = {"length": "mm", "force": "N", "mass": "kg"}
US = {"length": "in", "force": "kip", "mass": "lb"}


def bar(section, length, *forces, rule="en1993", strength=None, row=None, limit=None, **more):
    """Member `m`, with a load case for each axial force. In mm and N for EN, and in inches and kips for AISC.

    With `row`, the section is that row of the model's own table, `Own`.
    """
    european = rule == "en1993"
    modulus, usual, density = (210_000, 355, 7.85e-6) if european else (29_000, 50, 0.284)
    data = {
        "format": "trussopt-model",
        "version": 1,
        "units": METRIC if european else US,
        "materials": {"steel": {"youngs_modulus": modulus, "density": density, "yield_strength": strength or usual}},
        "section_tables": {"Own": {section: row}} if row else {},
        "nodes": {"a": [0, 0], "b": [length, 0]},
        "supports": {"a": "xy", "b": "y"},
        "members": {"m": {"nodes": ["a", "b"], "material": "steel", "section": f"Own {section}" if row else section}},
        "load_cases": {f"case {n}": {"loads": {"b": [force, 0]}} for n, force in enumerate(forces, 1)},
        "limits": {"code": [{"rule": rule, **(limit or {})}]},
    }
    return model_from_dict(data | more)
