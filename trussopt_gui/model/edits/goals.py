"""Limits and objectives."""

from typing import Any

from trussopt_gui.model.edits.checks import R, checked, known_axes, some
from trussopt_gui.model.errors import InputError
from trussopt_gui.model.objectives import title
from trussopt_gui.model.schema import BucklingLimit, CodeLimit, DisplacementLimit, Model, Objective, StressLimit

Limit = StressLimit | DisplacementLimit | BucklingLimit | CodeLimit

LIMIT_KINDS = {StressLimit: "stress", DisplacementLimit: "displacement", BucklingLimit: "buckling", CodeLimit: "code"}
"""The field of `Limits` that holds each kind."""


def add_limit(model: Model, limit: Limit) -> Model:
    """One more limit, unless the model has just that one. Where limits overlap, all hold."""
    kind = LIMIT_KINDS[type(limit)]
    return _with_limits(model, kind, tuple(dict.fromkeys((*getattr(model.limits, kind), _usable(model, limit)))))


def replace_limit(model: Model, index: int, limit: Limit) -> Model:
    """`index` counts the limits of the same kind."""
    kind = LIMIT_KINDS[type(limit)]
    return _with_limits(model, kind, _spliced(getattr(model.limits, kind), index, _usable(model, limit)))


def remove_limit(model: Model, kind: str, index: int) -> Model:
    return _with_limits(model, kind, _spliced(getattr(model.limits, kind), index))


def add_objective(model: Model, objective: Objective) -> Model:
    return model.replace(objectives=(*model.objectives, _distinct(_usable(model, objective), model.objectives)))


def replace_objective(model: Model, index: int, objective: Objective) -> Model:
    objective = _distinct(_usable(model, objective), _spliced(model.objectives, index))
    return model.replace(objectives=_spliced(model.objectives, index, objective))


def remove_objective(model: Model, index: int) -> Model:
    return model.replace(objectives=_spliced(model.objectives, index))


def _with_limits(model: Model, kind: str, entries: tuple[Any, ...]) -> Model:
    return model.replace(limits=model.limits.replace(**{kind: entries}))


def _spliced(entries: tuple[Any, ...], index: int, *new: Any) -> tuple[Any, ...]:
    if not 0 <= index < len(entries):
        raise InputError("That entry is no longer in the model. Select another.")
    return (*entries[:index], *new, *entries[index + 1 :])


def _distinct(objective: Objective, others: tuple[Objective, ...]) -> Objective:
    if objective in others:
        raise InputError(f"“{title(objective)}” is an objective already. Choose another.")
    return objective


def _usable(model: Model, record: R) -> R:
    fields = dict(record)
    if isinstance(record, Objective) and record.kind != "displacement":
        fields = {"kind": record.kind}
    if isinstance(record, StressLimit) and record.tension is None and record.compression is None:
        raise InputError("This stress limit limits nothing. Give a tension or a compression.")
    for field, among, what in (("nodes", model.nodes, "node"), ("members", model.members, "member")):
        if fields.get(field) is not None:
            fields[field] = some(fields[field], among, what)
    if fields.get("axes"):
        fields["axes"] = known_axes(model, fields["axes"])
    return checked(type(record), **fields)
