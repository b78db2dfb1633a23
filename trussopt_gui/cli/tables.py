"""An analysis and a result as tables for people, in the model's own units."""

from collections.abc import Callable

import numpy as np

from trussopt_gui.cli.output import headed, number, say, table
from trussopt_gui.model.display import DisplayUnits
from trussopt_gui.model.findings import limit_entries
from trussopt_gui.model.objectives import KINDS, title
from trussopt_gui.model.schema import Model
from trussopt_gui.study.analysis import Analysis
from trussopt_gui.study.decide import knee
from trussopt_gui.study.result import Result

ROUND_OFF = 1e-11
"""A value this small beside the largest of its kind is printed as 0."""


def show_analysis(analysis: Analysis) -> None:
    """The verdict comes last, where it is still on the screen."""
    model, unit = analysis.model, _units(analysis.model)
    say(_heading(model))
    for row, case in enumerate(analysis.cases):
        _show_case(analysis, row, f"{'Combination' if case in model.combinations else 'Load case'} {case}")
    if governing := analysis.governing(5):
        rows = [(g.limit, f"{g.on} {g.item}", g.case, g.utilization) for g in governing]
        table("Governing limits", ("Limit", "At", "Case", "Utilization"), rows)
    figures = [(headed("Mass", unit("mass")), analysis.mass)]
    figures += [
        figure for figure in zip(_objectives(model), analysis.objectives, strict=True) if figure[0] != figures[0][0]
    ]
    table("Summary", ("Figure", "Value"), figures)
    if not analysis.cases:
        say("\nThe structure is stable. It has no loads.")
    elif not any(limit_entries(model)):
        say("\nThe model has no limits to check.")
    else:
        verdict = "Feasible" if analysis.feasible else "NOT FEASIBLE"
        say(f"\n{verdict}: the largest utilization is {analysis.max_utilization:.7g}.")


def _show_case(analysis: Analysis, row: int, name: str) -> None:
    model, unit = analysis.model, _units(analysis.model)
    forces = _clean(analysis.forces[row])
    header = ["Member", headed("Area", unit("area")), headed("Force", unit("force")), headed("Stress", unit("stress"))]
    columns = [analysis.areas, forces, forces / analysis.areas]
    if analysis.ultimate[row] and analysis.member_utilization.any():
        header.append("Utilization")
        columns.append(_clean(analysis.member_utilization[row]))
    rows = zip(analysis.members, *(column.tolist() for column in columns), strict=True)
    table(f"{name}: members, tension positive", header, rows)
    for what, quantity, values, shown in (
        ("displacements", "displacement", analysis.displacements[row], model.nodes),
        ("reactions", "force", analysis.reactions[row], model.supports),
    ):
        vectors = zip(analysis.nodes, _clean(values).tolist(), strict=True)
        lines = [(node, *vector) for node, vector in vectors if node in shown]
        table(headed(f"{name}: {what}", unit(quantity)), ("Node", *model.axes), lines)


def show_result(result: Result) -> None:
    model, designs, unit = result.model, result.designs, _units(result.model)
    say(_heading(model))
    if designs:
        rows = [(place, *design.objectives, design.max_utilization) for place, design in enumerate(designs, 1)]
        table("Front" if len(designs) > 1 else "Best design", ("Design", *_objectives(model), "Utilization"), rows)
        picks = {knee(designs): " (knee)"} if len(designs) > 2 else {}
        picks = dict(sorted(({0: "", len(designs) - 1: ""} | picks).items()))
        header = ("Variable", *(f"Design {index + 1}{label}" for index, label in picks.items()))
        lines = []
        for name, value in designs[0].variables.items():
            quantity = "number" if isinstance(value, str) else "area" if name in model.area_variables else "length"
            lines.append((headed(name, unit(quantity)), *(designs[index].variables[name] for index in picks)))
        others = ". The other designs are in --json and in -o RESULT" if len(designs) > len(picks) else ""
        table(f"Variables{others}", header, lines)
    count = f"{len(designs)} feasible design{'' if len(designs) == 1 else 's'}"
    effort = f"{result.evaluations:,} evaluations in {number(round(result.seconds, 1))} s"
    say(f"\n{result.status.capitalize()}: {count} from {effort}, seed {result.options.seed}.")


def _units(model: Model) -> Callable[[str], str]:
    return DisplayUnits(model.units, "model").unit


def _heading(model: Model) -> str:
    kind = "plane" if model.dimension == 2 else "space"
    return f"{model.name or 'Unnamed'}: a {kind} truss, {len(model.nodes):,} nodes, {len(model.members):,} members"


def _objectives(model: Model) -> list[str]:
    return [headed(title(objective), _units(model)(KINDS[objective.kind].quantity)) for objective in model.objectives]


def _clean(values: np.ndarray) -> np.ndarray:
    return np.where(np.abs(values) < ROUND_OFF * np.abs(values).max(initial=0), 0.0, values)
