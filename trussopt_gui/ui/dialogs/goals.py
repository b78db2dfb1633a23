"""Each kind of limit: how it reads in a list, and its fields. Also the displacement objective's."""

import math
from collections.abc import Callable
from itertools import combinations
from typing import Any, NamedTuple

from PySide6.QtWidgets import QWidget

from trussopt_gui.model import edits
from trussopt_gui.model.defaults import FAMILIES, span
from trussopt_gui.model.display import DisplayUnits, is_us
from trussopt_gui.model.schema import (
    BucklingLimit,
    CodeLimit,
    DisplacementLimit,
    Ids,
    Model,
    Objective,
    Record,
    StressLimit,
)
from trussopt_gui.model.steel.codes import TITLES
from trussopt_gui.model.typed import parse_deflection
from trussopt_gui.ui.dialogs.form import Fields, Form, Values
from trussopt_gui.ui.document import Document
from trussopt_gui.ui.widgets import count


def _stress_fields(fields: Fields, old: StressLimit | None) -> None:
    model = fields.document.model
    strengths = [model.materials[name].yield_strength for name in {m.material for m in model.members.values()}]
    usual = min(filter(None, strengths), default=None)
    for side in ("tension", "compression"):
        fields.quantity(side, side.capitalize(), "stress", getattr(old, side) if old else usual, empty="no limit")


def _stress_text(limit: StressLimit, display: DisplayUnits) -> str:
    if limit.tension and limit.tension == limit.compression:
        return f"Stress ≤ {display.text(limit.tension, 'stress')}"
    sides = {"tension": limit.tension, "compression": limit.compression}
    words = ", ".join(f"{side} ≤ {display.text(value, 'stress')}" for side, value in sides.items() if value)
    return words[:1].upper() + words[1:] or "Stress, with no value"


def _axes_field(fields: Fields, value: str | None, every: str) -> None:
    axes = fields.document.model.axes
    some = ["".join(subset) for size in range(1, len(axes)) for subset in combinations(axes, size)]
    choices = [(None, every), *((subset, " and ".join(subset)) for subset in some)]
    fields.choice("axes", "Direction", value and "".join(sorted(set(value))), choices)


def _displacement_fields(fields: Fields, old: DisplacementLimit | None) -> None:
    model, display = fields.document.model, fields.document.display
    start = f"{display.number(old.max, 'displacement')} {display.unit('displacement')}" if old else "span/250"
    fields.text("max", "At most", start, "A length, or a share of the span such as span/250.")
    fields.quantity("span", "Span", "length", span(model) or None, "Only for span/…", empty="")
    _axes_field(fields, old.axes if old else edits.gravity(model)[-1], "each axis")


def _buckling_fields(fields: Fields, old: BucklingLimit | None) -> None:
    tip = "k = π²·I/A². It is π/4 = 0.785 for a solid round bar, and about 4 for a tube with D/t = 11."
    fields.quantity("k", "k", "number", old.k if old else round(math.pi / 4, 3), tip)


def _code_fields(fields: Fields, old: CodeLimit | None) -> None:
    limit = old or CodeLimit(rule="aisc360" if is_us(fields.document.model.units) else "en1993")
    fields.choice("rule", "Code", limit.rule, TITLES.items())
    tip = "The buckling length is this times the member's length."
    fields.quantity("length_factor", "Length factor", "number", limit.length_factor, tip)
    tip = "The distance between braces out of the plane. It is the buckling length where it is the longer."
    fields.quantity("braced_length", "Braced length", "length", limit.braced_length, tip, empty="at every node")
    fields.quantity("max_slenderness", "Largest slenderness", "number", limit.max_slenderness, empty="no limit")
    fields.quantity("gamma_m0", "γM0", "number", limit.gamma_m0, "The partial factor for cross-sections.")
    fields.quantity("gamma_m1", "γM1", "number", limit.gamma_m1, "The partial factor for buckling.")
    fields.show_when("rule", "en1993", "gamma_m0", "gamma_m1")
    model = fields.document.model
    if any(m.area for m in model.members.values()) or any(not v.catalogue for v in model.area_variables.values()):
        tip = f"From {FAMILIES['en1993']} or {FAMILIES['aisc360']}. Step 4 offers other families."
        fields.flag("sections", "Give bare areas real sections", True, tip)


def _code_text(limit: CodeLimit, display: DisplayUnits) -> str:
    extras = [
        limit.length_factor != 1 and f"{limit.length_factor:g} × length",
        limit.braced_length and f"braced at {display.text(limit.braced_length, 'length')}",
        limit.max_slenderness and f"λ ≤ {limit.max_slenderness:g}",
    ]
    return ", ".join([TITLES[limit.rule].split(":")[0], *(extra for extra in extras if isinstance(extra, str))])


class LimitKind(NamedTuple):
    title: str
    record: type[Record]
    covers: str
    """`members` or `nodes`."""
    hint: str
    add_fields: Callable[[Fields, Any], None]
    text: Callable[[Any, DisplayUnits], str]


LIMITS = {
    "stress": LimitKind("Stress Limit", StressLimit, "members", "Both are magnitudes.", _stress_fields, _stress_text),
    "displacement": LimitKind(
        "Displacement Limit",
        DisplacementLimit,
        "nodes",
        "It is kept as a length, so it does not follow later changes of span.",
        _displacement_fields,
        lambda limit, display: (
            f"Displacement {limit.axes or 'on each axis'} ≤ {display.text(limit.max, 'displacement')}"
        ),
    ),
    "buckling": LimitKind(
        "Euler Buckling",
        BucklingLimit,
        "members",
        "Limits compressive stress to k·E·A/L², with k = π²·I/A² of the shape: 0.785 for a solid round bar.",
        _buckling_fields,
        lambda limit, _: f"Euler buckling, k = {limit.k:g}",
    ),
    "code": LimitKind(
        "Code Check",
        CodeLimit,
        "members",
        "Tension yield, flexural buckling and slenderness. It needs real sections and a yield strength.",
        _code_fields,
        _code_text,
    ),
}
"""By the field of `Limits` that holds them."""


def scope_text(ids: Ids | None, covers: str) -> str:
    return f"all {covers}" if ids is None else count(len(ids), covers[:-1])


def _scope_field(fields: Fields, covers: str, old: Record | None) -> None:
    """All of them, the selected ones, or the ones it has now."""
    document = fields.document
    chosen, now = getattr(document.selection, covers), old and getattr(old, covers)
    selected = tuple(item for item in getattr(document.model, covers) if item in chosen)
    choices: list[tuple[Ids | None, str]] = [(None, f"all {covers}")]
    if now and chosen != set(now):
        choices.append((now, f"its {scope_text(now, covers)}"))
    if selected:
        choices.append((now if now and chosen == set(now) else selected, f"the {len(selected):,} selected"))
    fields.choice(covers, "For", now if old else selected or None, choices)


def limit(parent: QWidget, document: Document, key: str, index: int | None = None) -> None:
    """Edit the limit at `index` among its kind, or add one."""
    kind = LIMITS[key]
    old = None if index is None else getattr(document.model.limits, key)[index]
    form = Form(parent, document, kind.title, kind.hint)
    kind.add_fields(form.fields, old)
    _scope_field(form.fields, kind.covers, old)

    def change(model: Model, values: Values) -> Model:
        if key == "displacement":
            values["max"] = parse_deflection(values["max"], document.display, values.pop("span"))
        elif key == "buckling":
            values["rule"] = "euler"
        sections = values.pop("sections", False)
        made: Any = edits.checked(kind.record, **values)
        limited = edits.add_limit(model, made) if index is None else edits.replace_limit(model, index, made)
        return edits.follow_default_bounds(edits.use_sections(limited) if sections else limited, model)

    form.start(change)


def displacement_objective(parent: QWidget, document: Document, index: int | None = None) -> None:
    old = None if index is None else document.model.objectives[index]
    form = Form(parent, document, "Displacement Objective", "It is taken in the worst load case.")
    form.fields.choice("reduce", "Minimise", old and old.reduce, [("max", "the largest"), ("mean", "the mean")])
    _axes_field(form.fields, old.axes if old else None, "any")
    _scope_field(form.fields, "nodes", old)

    def change(model: Model, values: Values) -> Model:
        made = edits.checked(Objective, kind="displacement", **values)
        return edits.add_objective(model, made) if index is None else edits.replace_objective(model, index, made)

    form.start(change)
