"""What the report and the workbook say in words: the verdict, the limits, the variables and the run."""

from collections.abc import Iterator

from trussopt_gui.formats.exporting.blocks import Cell, Paragraph, Table, Use
from trussopt_gui.formats.exporting.subject import Subject
from trussopt_gui.model.errors import listing
from trussopt_gui.model.findings import limit_entries
from trussopt_gui.model.schema import BucklingLimit, CodeLimit, DisplacementLimit, StressLimit
from trussopt_gui.model.steel import codes
from trussopt_gui.model.steel.sections import catalogue
from trussopt_gui.model.variables import shared_variables
from trussopt_gui.study.result import Result
from trussopt_gui.version import __version__

MOST_NAMES = 120


def verdict(subject: Subject) -> Paragraph:
    """Never `Feasible` where nothing was checked, and never `good` where there is a warning about the design."""
    analysis = subject.analysis
    worst = next(iter(analysis.governing(1)), None)
    where = f": {worst.limit} at {worst.on} {worst.item}{f' in {worst.case}' if worst.case else ''}" if worst else ""
    largest = f"The largest utilization is {Use(analysis.max_utilization)!s}{where}."
    if not analysis.feasible:
        return Paragraph(f"NOT FEASIBLE. {largest}", "bad")
    if not analysis.loads.any():
        return Paragraph("Not checked: the model has no loads.", "warning")
    if not any(limit_entries(subject.model)):
        return Paragraph("Not checked: the model has no limits.", "warning")
    role = "warning" if analysis.warnings or len(subject.limited) < len(analysis.members) else "good"
    return Paragraph(f"Feasible: every stated limit is met. {largest}{' Read the warnings.' * (role != 'good')}", role)


def warnings(subject: Subject) -> list[str]:
    found = [*subject.analysis.warnings]
    unlimited = [name for name in subject.model.members if name not in subject.limited]
    if unlimited and any(limit_entries(subject.model)):
        found.append(f"No limit covers the strength of these members: {listing(unlimited, 6)}.")
    if result := subject.result:
        found += result.warnings
        if result.status != "finished":
            found.append("The run was stopped early. Better designs may exist.")
    return list(dict.fromkeys(found))


def limits(subject: Subject) -> Table:
    rows = []
    for name, key, limit in limit_entries(subject.model):
        covered = getattr(limit, key)
        rows.append([name, "; ".join(_terms(subject, limit)), listing(covered, MOST_NAMES) if covered else ""])
        if covered is None:
            rows[-1][-1] = f"all {key}"
    return Table("Limits", ["Limit", "Rule", "Covers"], rows, "Where limits overlap, all of them hold.")


def _terms(subject: Subject, limit: StressLimit | DisplacementLimit | BucklingLimit | CodeLimit) -> Iterator[str]:
    text = subject.display.text
    if isinstance(limit, StressLimit):
        for side, most in (("tension", limit.tension), ("compression", limit.compression)):
            yield f"{side} ≤ {text(most, 'stress', 5)}" if most else f"{side} not limited"
    elif isinstance(limit, DisplacementLimit):
        yield from (f"|u{axis}| ≤ {text(limit.max, 'displacement', 5)}" for axis in limit.axes or subject.model.axes)
    elif isinstance(limit, BucklingLimit):
        yield f"compressive stress ≤ {limit.k:g}·E·A/L²"
    else:
        yield from (codes.TITLES[limit.rule], f"length factor {limit.length_factor:g}")
        if limit.braced_length:
            yield f"braced every {text(limit.braced_length, 'length', 5)}"
        if limit.max_slenderness:
            yield f"slenderness ≤ {limit.max_slenderness:g}"
        if limit.rule == "en1993":
            yield f"γM0 = {limit.gamma_m0:g}, γM1 = {limit.gamma_m1:g}"


def cases(subject: Subject) -> Table:
    model, analysis = subject.model, subject.analysis
    rows = []
    for name, strength, service in zip(analysis.cases, analysis.ultimate, analysis.service, strict=True):
        if name in model.combinations:
            parts = [f"{factor:g} × {case}" for case, factor in model.combinations[name].factors.items()]
        else:
            case = model.load_cases[name]
            parts = [f"loads at {len(case.loads)} node{'s' * (len(case.loads) > 1)}"] * bool(case.loads)
            parts += [f"self-weight along {case.self_weight}"] * bool(case.self_weight)
        uses = " and ".join(["strength"] * bool(strength) + ["displacement"] * bool(service))
        rows.append([name, " + ".join(parts) or "nothing", uses or "only in combinations"])
    title = "Load cases and combinations" if model.combinations else "Load cases"
    return Table(title, ["Case", "Made of", "Checked for"], rows)


def variables(subject: Subject) -> Table:
    model, text = subject.model, subject.display.text
    values, shared = subject.front().designs[subject.index].variables, shared_variables(model)
    rows = []
    for name, size in model.area_variables.items():
        if size.catalogue is not None:
            family = f" of {size.catalogue}" if isinstance(size.catalogue, str) else ""
            allowed = f"{len(catalogue(model, size.catalogue))} sections{family}"
        elif size.choices is not None:
            allowed = (
                f"{len(size.choices)} areas, {text(min(size.choices), 'area')} to {text(max(size.choices), 'area')}"
            )
        else:
            allowed = f"{text(size.min or 0, 'area')} to {text(size.max or 0, 'area')}"
        value = values[name]
        rows.append([name, value if isinstance(value, str) else text(value, "area", 5), allowed, listing(size.members)])
    for name, shape in model.shape_variables.items():
        allowed = f"{text(shape.min, 'length')} to {text(shape.max, 'length')}"
        moves = listing([f"{drive.axis} of {drive.node}" for drive in shape.drives])
        rows.append([name, text(float(values[name]), "length", 5), allowed, moves])
    for row in rows:
        row.append(listing(shared.get(row[0], ()), 6))
    return Table("Variables of this design", ["Variable", "Value", "Allowed", "Acts on", "Shared by"], rows)


def run(subject: Subject) -> Table:
    rows: list[tuple[str, Cell]] = [("Analysed by", f"trussopt {__version__}")]
    if result := subject.result:
        options = result.options
        rows += [
            ("Optimized by", f"trussopt {result.program_version}"),
            ("Seed", str(options.seed)),
            ("Strategy", options.strategy),
            ("Scalarization", options.scalarization),
            ("Effort", options.effort),
            ("Weight vectors", str(options.weights or "set by the effort")),
            ("Budget for each", f"{options.evaluations:,} evaluations" if options.evaluations else "set by the effort"),
            ("Polish", "on" if options.polish else "off"),
            ("Time limit", f"{options.time_limit:g} s" if options.time_limit else "none"),
            ("Run", f"{result.status}, after {result.evaluations:,} evaluations in {result.seconds:.1f} s"),
        ]
        if result.refinements:
            pairs = (f"{first + 1} and {second + 1}" for first, second in result.refinements)
            rows.append(("Refined between designs", ", then ".join(pairs)))
    return Table("Program and settings", (), rows, whole=True)


def command(result: Result) -> str:
    """The one that repeats a run. It holds no text of the user's."""
    options = result.options
    words = ["trussopt optimize model.truss.json"]
    for name in ("seed", "strategy", "scalarization", "effort", "weights", "evaluations"):
        if (value := getattr(options, name)) is not None:
            words.append(f"--{name} {value}")
    return " ".join(words + ["--no-polish"] * (not options.polish))
