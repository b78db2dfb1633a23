"""A member's checks line by line, with clause, formula and numbers, so that they can be repeated by hand."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from trussopt_gui.model.display import DisplayUnits, rounded
from trussopt_gui.model.errors import InputError
from trussopt_gui.model.schema import BucklingLimit, CodeLimit, StressLimit
from trussopt_gui.model.steel import codes
from trussopt_gui.model.steel.sections import find_section
from trussopt_gui.model.steel.working import WORKINGS, Bar, CheckLine, buckling_length
from trussopt_gui.study.analysis import FEASIBLE, Analysis

__all__ = ["BUCKLING_UNCHECKED", "NOT_CHECKED", "CheckLine", "member_check", "verdict"]

NOT_CHECKED = (
    "Connections, welds, joints between hollow sections, and rupture at net sections.",
    "Bending: from loads between nodes, a member's own weight, eccentric or rigid joints.",
    "Torsional and flexural-torsional buckling, which matter for open sections.",
    "Stability of the whole truss, second-order effects, and the bracing that holds its nodes.",
    "Fatigue, vibration, fire and earthquake.",
    "A yield strength that falls with wall thickness: the material's one value is used.",
)

BUCKLING_UNCHECKED = "buckling not checked"
"""In place of `passes`, for a member in compression that no limit guards against buckling."""

Limit = TypeVar("Limit", StressLimit, BucklingLimit, CodeLimit)


def member_check(analysis: Analysis, member: str, display: DisplayUnits) -> list[CheckLine]:
    """Every limit on a member, under its largest tension and compression. The last line has its utilization."""
    if member not in analysis.model.members:
        raise InputError(f'There is no member "{member}".')
    subject = _Subject(analysis, member, analysis.members.index(member), display)
    limits = analysis.model.limits
    lines = subject.data()
    by_code, by_euler = subject.covering(limits.code), subject.covering(limits.buckling)
    for code in by_code:
        lines += subject.code(code)
    for euler in by_euler:
        lines += subject.euler(euler)
    for stress in subject.covering(limits.stress):
        lines += subject.stress(stress)
    if unguarded := subject.demand(-1) and not (by_code or by_euler):
        lines.append(_note("Buckling", "Not checked, though the member is in compression. Add a code check."))
    uses = [line.utilization for line in lines if line.utilization is not None]
    if not (uses or by_code):
        return [*lines, CheckLine("", "Utilization", "", "", "No limit applies to this member's forces.", 0.0)]
    worst = max(uses, default=0.0)
    result = verdict(worst).replace("passes", BUCKLING_UNCHECKED) if unguarded else verdict(worst)
    return [*lines, CheckLine("", "Utilization", "the largest above", "", result, worst)]


def verdict(utilization: float) -> str:
    """`0.82, passes`. One that fails gets enough digits to show that it is over 1."""
    if utilization <= FEASIBLE:
        return f"{utilization:.3f}, passes"
    return f"{rounded(utilization, 4 if utilization >= 1.001 else 7)}, FAILS"


def _note(title: str, text: str = "") -> CheckLine:
    return CheckLine("", title, "", "", text)


def _ratio(clause: str, title: str, formula: str, numbers: str, utilization: float) -> CheckLine:
    return CheckLine(clause, title, formula, numbers, verdict(utilization), utilization)


@dataclass(frozen=True)
class _Subject:
    analysis: Analysis
    name: str
    row: int
    display: DisplayUnits

    @property
    def area(self) -> float:
        return float(self.analysis.areas[self.row])

    @property
    def length(self) -> float:
        return float(self.analysis.lengths[self.row])

    def covering(self, entries: Iterable[Limit]) -> list[Limit]:
        return [entry for entry in entries if entry.members is None or self.name in entry.members]

    def worst(self, sign: int) -> tuple[float, str]:
        """The size of the largest tension (1) or compression (-1) for strength, and its case. Round-off is none."""
        forces = np.where(self.analysis.ultimate, sign * self.analysis.forces[:, self.row], 0.0)
        if forces.max(initial=0) <= 1e-12 * np.abs(self.analysis.forces).max(initial=0):
            return 0.0, ""
        return float(forces.max()), self.analysis.cases[int(forces.argmax())]

    def demand(self, sign: int) -> float:
        return self.worst(sign)[0]

    def data(self) -> list[CheckLine]:
        model, text = self.analysis.model, self.display.text
        member = model.members[self.name]
        lines = [_note("Material", member.material)]
        if member.section:
            section = find_section(model, member.section)
            radius = text(section.radius, "section length", 5)
            lines += [_note("Section", section.name), CheckLine("", "Least radius of gyration", "i", "", radius)]
        lines += [
            CheckLine("", "Area", "A", "", text(self.area, "area")),
            CheckLine("", "Length", "L", "", text(self.length, "length")),
        ]
        for sign, title, symbol in (1, "Largest tension", "Nt"), (-1, "Largest compression", "Nc"):
            force, case = self.worst(sign)
            if force:
                lines.append(CheckLine("", f"{title}, in {case}", symbol, "", text(force, "force")))
        return lines

    def code(self, limit: CodeLimit) -> list[CheckLine]:
        model = self.analysis.model
        member = model.members[self.name]
        section, material = find_section(model, member.section or ""), model.materials[member.material]
        bar = Bar(limit, section, material, self.length, self.display)
        tension, compression, slenderness = bar.resistances()
        in_tension, in_compression = WORKINGS[limit.rule]
        pull, push, lines = self.demand(1), self.demand(-1), [_note(codes.TITLES[limit.rule])]
        if pull or not push:
            numbers = f"{bar.force(pull)} / {bar.force(tension)}"
            lines += [*in_tension(bar), _ratio("", "Tension", "Nt / resistance", numbers, pull / tension)]
        if push and (why := codes.unusable(limit, section, material, model.units)):
            lines.append(CheckLine("", "Compression", "", "", f"FAILS: {why}.", push / compression))
        elif push:
            numbers = f"{bar.force(push)} / {bar.force(compression)}"
            lines += [*in_compression(bar), _ratio("", "Compression", "Nc / resistance", numbers, push / compression)]
            if section.shape == "other":
                lines.append(
                    _note("Torsional buckling", "Not checked, and it may govern a section that is not hollow.")
                )
        if limit.max_slenderness:
            if not any(line.title == "Buckling length" for line in lines):
                lines.append(buckling_length(bar, "", "Lcr"))
            numbers = f"({bar.size(bar.buckling_length)} / {bar.size(section.radius)}) / {limit.max_slenderness:g}"
            lines.append(_ratio("", "Slenderness", "(buckling length / i) / limit", numbers, slenderness))
        return lines

    def euler(self, limit: BucklingLimit) -> list[CheckLine]:
        if not (push := self.demand(-1)):
            return []
        model, text = self.analysis.model, self.display.text
        modulus = model.materials[model.members[self.name].material].youngs_modulus
        allowed = limit.k * modulus * self.area / self.length**2
        numbers = (
            f"{limit.k:g} × {text(modulus, 'stress')} × {text(self.area, 'area')} / ({text(self.length, 'length')})²"
        )
        return [
            _note("Euler buckling"),
            CheckLine("", "Buckling stress", "σE = k·E·A / L²", numbers, text(allowed, "stress")),
            self._against("Compression", "(Nc / A) / σE", push, allowed),
        ]

    def stress(self, limit: StressLimit) -> list[CheckLine]:
        sides = (
            ("Tension", "Nt", self.demand(1), limit.tension),
            ("Compression", "Nc", self.demand(-1), limit.compression),
        )
        lines = [
            self._against(title, f"({n} / A) / limit", force, most) for title, n, force, most in sides if force and most
        ]
        return [_note("Stress limit"), *lines] if lines else []

    def _against(self, title: str, formula: str, force: float, allowed: float) -> CheckLine:
        text = self.display.text
        numbers = f"({text(force, 'force')} / {text(self.area, 'area')}) / {text(allowed, 'stress')}"
        return _ratio("", title, formula, numbers, force / self.area / allowed)
