"""The tables of a model, a design and a front, in the subject's display units. The report and the sheets share them."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from trussopt_gui.formats.exporting.blocks import Cell, Table, Use
from trussopt_gui.formats.exporting.subject import Subject, member_sizes
from trussopt_gui.model.errors import listing
from trussopt_gui.model.geometry import coordinates
from trussopt_gui.model.objectives import KINDS, title
from trussopt_gui.study import cut_list as cutting
from trussopt_gui.study.analysis import FEASIBLE
from trussopt_gui.study.member_check import BUCKLING_UNCHECKED

ROUND_OFF = 1e-10
"""A value this small beside the largest of its kind is 0."""
MOST_NAMES = 40


def headed(subject: Subject, name: str, quantity: str) -> str:
    unit = subject.display.unit(quantity)
    return f"{name} ({unit})" if unit else name


def shown(subject: Subject, value: float | None, quantity: str) -> float | None:
    return None if value is None else float(value) * subject.display.factor(quantity)


def cleaned(values: np.ndarray, beside: np.ndarray | None = None) -> np.ndarray:
    largest = np.abs(values if beside is None else beside).max(initial=0)
    return np.where(np.abs(values) <= ROUND_OFF * largest, 0.0, values)


def objective_columns(subject: Subject) -> list[tuple[str, float]]:
    """Each objective's heading, and the factor to its displayed value."""
    kinds = [(title(objective), KINDS[objective.kind].quantity) for objective in subject.model.objectives]
    return [(headed(subject, name, quantity), subject.display.factor(quantity)) for name, quantity in kinds]


def _per_axis(subject: Subject, prefix: str, quantity: str) -> list[str]:
    return [headed(subject, f"{prefix}{axis}", quantity) for axis in subject.model.axes]


def _vector(subject: Subject, values: Iterable[float], quantity: str) -> list[Cell]:
    return [shown(subject, value, quantity) for value in values]


def _failing(uses: Iterable[float | None]) -> frozenset[int]:
    return frozenset(row for row, use in enumerate(uses) if use is not None and not use <= FEASIBLE)


def _variable_quantity(subject: Subject, name: str) -> str:
    if name in subject.model.shape_variables:
        return "length"
    return "number" if subject.model.area_variables[name].catalogue else "area"


def front(subject: Subject, *, variables: bool = True) -> Table:
    result, columns = subject.front(), objective_columns(subject)
    names = [*result.model.area_variables, *result.model.shape_variables] if variables else []
    quantities = {name: _variable_quantity(subject, name) for name in names}
    rows = []
    for index, design in enumerate(result.designs):
        values = [(design.variables[name], quantity) for name, quantity in quantities.items()]
        rows.append(
            [
                index + 1,
                *(value * factor for value, (_, factor) in zip(design.objectives, columns, strict=True)),
                Use(design.max_utilization),
                *(value if isinstance(value, str) else shown(subject, value, quantity) for value, quantity in values),
                subject.marks.get(index, ""),
            ]
        )
    header = ["Design", *(name for name, _ in columns), "Utilization"]
    header += [*(headed(subject, name, quantity) for name, quantity in quantities.items()), "Note"]
    return Table("Front", header, rows, strong=frozenset([subject.index]))


def materials(subject: Subject) -> Table:
    quantities = {"E": "stress", "Density": "density", "Yield strength": "stress", "Cost": "price"}
    rows = []
    for name, m in subject.model.materials.items():
        values = zip((m.youngs_modulus, m.density, m.yield_strength, m.cost), quantities.values(), strict=True)
        rows.append([name, *(shown(subject, value, quantity) for value, quantity in values), m.carbon, m.source])
    header = ["Material", *(headed(subject, *pair) for pair in quantities.items()), "Carbon factor", "Source"]
    return Table("Materials", header, rows)


def nodes(subject: Subject) -> Table:
    model = subject.model
    rows = [[name, *_vector(subject, at, "length"), model.supports.get(name, "")] for name, at in model.nodes.items()]
    extent = float(np.ptp(coordinates(model), axis=0).max()) if model.nodes else 0.0
    header = ["Node", *_per_axis(subject, "", "length"), "Support"]
    return Table("Nodes", header, rows, scale=shown(subject, extent, "length"))


def members(subject: Subject, *, results: bool = True) -> Table:
    """With `results`, also all that `checks` has: one table then describes a design."""
    model, analysis = subject.model, subject.analysis
    part = {member: name for name, names in model.substructures.items() for member in names}
    header = ["Member", "Start", "End", "Material", "Section", headed(subject, "Area", "area")]
    header += [headed(subject, "Length", "length"), headed(subject, "Mass", "mass"), "Substructure"]
    rows: list[Sequence[Cell]] = []
    for row, ((name, member), (area, section)) in enumerate(
        zip(model.members.items(), member_sizes(model), strict=True)
    ):
        sizes = ((area, "area"), (analysis.lengths[row], "length"), (analysis.masses[row], "mass"))
        figures = (shown(subject, value, quantity) for value, quantity in sizes)
        rows.append([name, *member.nodes, member.material, section, *figures, part.get(name, "")])
    if not results:
        return Table("Members", header, rows)
    checked = checks(subject)
    rows = [[*own, *check[1:]] for own, check in zip(rows, checked.rows, strict=True)]
    return Table("Members", [*header, *checked.header[1:]], rows, failing=checked.failing)


def checks(subject: Subject) -> Table:
    analysis = subject.analysis
    counted = cleaned(analysis.forces)[analysis.ultimate] * subject.display.factor("force")
    pulls, pushes = counted.max(axis=0, initial=0).tolist(), counted.min(axis=0, initial=0).tolist()
    rows: list[Sequence[Cell]] = []
    for name, pull, push, use in zip(analysis.members, pulls, pushes, analysis.utilization.tolist(), strict=True):
        entry = subject.governing.get(("member", name)) if use > ROUND_OFF else None
        if entry:
            passes = BUCKLING_UNCHECKED if push and name not in subject.buckling_checked else "passes"
            rows.append([name, pull, push, entry.limit, entry.case, Use(use), passes if use <= FEASIBLE else "FAILS"])
        elif name in subject.limited and not (pull or push):
            rows.append([name, pull, push, "", "", Use(0.0), "no force"])
        else:
            rows.append([name, pull, push, "", "", None, "not checked"])
    header = ["Member", headed(subject, "Tension", "force"), headed(subject, "Compression", "force")]
    header += ["Governed by", "In", "Utilization", "Verdict"]
    note = "Tension and compression are the largest in any case that is checked for strength."
    return Table("Every member", header, rows, note, failing=_failing(analysis.utilization))


def loads(subject: Subject) -> Table:
    rows = [
        [name, node, *_vector(subject, load, "force")]
        for name, case in subject.model.load_cases.items()
        for node, load in case.loads.items()
    ]
    return Table("Loads", ["Case", "Node", *_per_axis(subject, "F", "force")], rows)


def forces(subject: Subject) -> Table:
    analysis = subject.analysis
    values = (cleaned(analysis.forces) * subject.display.factor("force")).T.tolist()
    rows = [[name, *row] for name, row in zip(analysis.members, values, strict=True)] if analysis.cases else []
    header = ["Member", *(headed(subject, case, "force") for case in analysis.cases)]
    return Table("Axial forces", header, rows, "Tension is positive.")


def displacements(subject: Subject, cases: np.ndarray | None = None) -> Table:
    """`cases` is True for each one to list. Absent, all are."""
    analysis = subject.analysis
    moved = (cleaned(analysis.displacements) * subject.display.factor("displacement")).tolist()
    limited = {row for check in analysis.checks if check.on == "node" for row in check.rows.tolist()}
    rows, uses = [], []
    for i, case in enumerate(analysis.cases):
        for row, node in enumerate(analysis.nodes if cases is None or cases[i] else ()):
            uses.append(Use(analysis.node_utilization[i, row]) if analysis.service[i] and row in limited else None)
            rows.append([case, node, *moved[i][row], uses[-1]])
    header = ["Case", "Node", *_per_axis(subject, "u", "displacement"), "Utilization"]
    return Table("Displacements", header, rows, failing=_failing(uses))


def reactions(subject: Subject) -> Table:
    analysis, model = subject.analysis, subject.model
    values = (cleaned(analysis.reactions) * subject.display.factor("force")).tolist()
    held = [(row, node, model.supports[node]) for row, node in enumerate(analysis.nodes) if node in model.supports]
    rows = [
        [case, node, *(value if axis in axes else None for axis, value in zip(model.axes, of_case[row], strict=True))]
        for case, of_case in zip(analysis.cases, values, strict=True)
        for row, node, axes in held
    ]
    note = "The forces of the supports on the truss. An axis that is not held is blank."
    return Table("Reactions", ["Case", "Node", *_per_axis(subject, "R", "force")], rows, note)


def equilibrium(subject: Subject) -> Table:
    analysis = subject.analysis
    totals = cleaned(np.hstack([analysis.loads.sum(axis=1), analysis.reactions.sum(axis=1)]), 100 * analysis.loads)
    rows = [[case, *_vector(subject, row, "force")] for case, row in zip(analysis.cases, totals, strict=True)]
    header = ["Case", *_per_axis(subject, "ΣF", "force"), *_per_axis(subject, "ΣR", "force")]
    return Table("Equilibrium", header, rows, "The sums of the loads, with self-weight, and of the reactions.")


def cut_list(subject: Subject) -> Table:
    rows = [
        [
            cut.section,
            shown(subject, cut.area, "area"),
            cut.material,
            shown(subject, cut.length, "length"),
            cut.pieces,
            shown(subject, cut.total_length, "length"),
            shown(subject, cut.mass, "mass"),
            listing(cut.members, MOST_NAMES),
        ]
        for cut in cutting.cut_list(subject.analysis)
    ]
    header = ["Section", headed(subject, "Area", "area"), "Material", headed(subject, "Length", "length"), "Pieces"]
    header += [headed(subject, "Total length", "length"), headed(subject, "Mass", "mass"), "Members"]
    return Table("Cut list", header, rows, cutting.NOTE)


def totals(subject: Subject) -> Table:
    """The cut list summed for each size and material, as it is ordered."""
    stocks: dict[tuple[str | None, float, str], list[cutting.CutRow]] = {}
    for cut in cutting.cut_list(subject.analysis):
        stocks.setdefault((cut.section, cut.area, cut.material), []).append(cut)
    rows = [
        [
            section,
            shown(subject, area, "area"),
            material,
            sum(cut.pieces for cut in cuts),
            shown(subject, sum(cut.total_length for cut in cuts), "length"),
            shown(subject, sum(cut.mass for cut in cuts), "mass"),
        ]
        for (section, area, material), cuts in stocks.items()
    ]
    header = ["Section", headed(subject, "Area", "area"), "Material", "Pieces"]
    header += [headed(subject, "Total length", "length"), headed(subject, "Mass", "mass")]
    return Table("Totals by size", header, rows)


TABLES: dict[str, Callable[[Subject], Table]] = {
    "front": front,
    "members": members,
    "forces": forces,
    "displacements": displacements,
    "reactions": reactions,
    "cut-list": cut_list,
    "totals": totals,
    "nodes": nodes,
    "loads": loads,
    "materials": materials,
}
"""What a workbook has, and what a CSV file can be."""
