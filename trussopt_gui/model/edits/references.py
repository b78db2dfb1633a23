"""Keeping every list of ids true when nodes and members go, multiply or take other names."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from trussopt_gui.model.edits.checks import known, rekeyed, unused, without
from trussopt_gui.model.schema import Drive, Ids, Limits, Model, ShapeVariable

Heirs = Mapping[str, Ids]
"""For an id, those that take its place: none, one or several. Ids that aren't keys stay."""

SCOPES = {kind: "nodes" if kind == "displacement" else "members" for kind in Limits.model_fields}
"""For each kind of limit, the field that lists what it covers."""


def follow(ids: Iterable[str], heirs: Heirs) -> Ids:
    return tuple(dict.fromkeys(heir for name in ids for heir in heirs.get(name, (name,))))


def follow_groups(model: Model, members: Heirs) -> Model:
    """Substructures and area variables after a change of members. A variable with none left goes."""
    variables = {}
    for name, variable in model.area_variables.items():
        if ids := follow(variable.members, members):
            variables[name] = variable if ids == variable.members else variable.replace(members=ids)
    parts = {name: follow(ids, members) for name, ids in model.substructures.items()}
    return model.replace(substructures=parts, area_variables=variables)


def follow_goals(model: Model, nodes: Heirs, members: Heirs) -> Model:
    """Limits and objectives after a change of ids. One whose list empties goes: it never widens to all."""
    heirs = {"nodes": nodes, "members": members}
    limits = {kind: _scoped(getattr(model.limits, kind), field, heirs[field]) for kind, field in SCOPES.items()}
    return model.replace(limits=model.limits.replace(**limits), objectives=_scoped(model.objectives, "nodes", nodes))


def _scoped(entries: tuple[Any, ...], field: str, heirs: Heirs) -> tuple[Any, ...]:
    kept = []
    for entry in entries:
        if not heirs or (ids := getattr(entry, field)) is None:
            kept.append(entry)
        elif ids := follow(ids, heirs):
            kept.append(entry.replace(**{field: ids}))
    return tuple(kept)


def with_drives(model: Model, change: Callable[[str, Drive], Iterable[Drive]]) -> Model:
    """Each drive replaced by `change(its variable's name, drive)`. A variable with none left goes."""
    variables: dict[str, ShapeVariable] = {}
    for name, variable in model.shape_variables.items():
        if drives := tuple(new for drive in variable.drives for new in change(name, drive)):
            variables[name] = variable.replace(drives=drives)
    return model.replace(shape_variables=variables)


def dropped(model: Model, nodes: Iterable[str], members: Iterable[str]) -> Model:
    """The model without these items or any mention of them. The nodes' members must be among `members`."""
    no_nodes: Heirs = dict.fromkeys(nodes, ())
    no_members: Heirs = dict.fromkeys(members, ())
    model = model.replace(
        nodes=without(model.nodes, no_nodes),
        members=without(model.members, no_members),
        supports=without(model.supports, no_nodes),
        load_cases={name: case.replace(loads=without(case.loads, no_nodes)) for name, case in model.load_cases.items()},
    )
    model = with_drives(model, lambda _, drive: () if drive.node in no_nodes else (drive,))
    return follow_goals(follow_groups(model, no_members), no_nodes, no_members)


def renamed(model: Model, nodes: Mapping[str, str], members: Mapping[str, str]) -> Model:
    """Other ids for some nodes and members, everywhere. The new ids must not clash."""
    model = model.replace(
        nodes=rekeyed(model.nodes, nodes),
        members={
            members.get(name, name): member.replace(nodes=tuple(nodes.get(end, end) for end in member.nodes))
            for name, member in model.members.items()
        },
        supports=rekeyed(model.supports, nodes),
        load_cases={name: case.replace(loads=rekeyed(case.loads, nodes)) for name, case in model.load_cases.items()},
    )
    model = with_drives(model, lambda _, drive: (drive.replace(node=nodes.get(drive.node, drive.node)),))
    member_heirs = {old: (new,) for old, new in members.items()}
    return follow_goals(follow_groups(model, member_heirs), {old: (new,) for old, new in nodes.items()}, member_heirs)


def rename_node(model: Model, old: str, new: str) -> Model:
    return rename_all(model, {old: new}, {})


def rename_member(model: Model, old: str, new: str) -> Model:
    return rename_all(model, {}, {old: new})


def rename_all(model: Model, nodes: Mapping[str, str], members: Mapping[str, str]) -> Model:
    """New names for nodes and members at one stroke, so that they can swap."""
    if not (nodes or members):
        return model
    return renamed(model, _unclashing(nodes, model.nodes, "node"), _unclashing(members, model.members, "member"))


def _unclashing(names: Mapping[str, str], among: Mapping[str, object], what: str) -> dict[str, str]:
    taken, result = among.keys() - known(names, among, what), {}
    for old, new in names.items():
        result[old] = unused(new, taken, what)
        taken.add(result[old])
    return result


def added(before: Model, after: Model) -> tuple[Ids, Ids]:
    """The nodes and the members that an edit made."""
    return tuple(without(after.nodes, before.nodes)), tuple(without(after.members, before.members))
