"""The pieces of work in a run. Bound to its arguments by `task`, each can go to any worker."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from trussopt_gui.search import grouping, paper
from trussopt_gui.search.aim import Aim, Target
from trussopt_gui.search.bench import Bench, Outcome, Task, archive_size
from trussopt_gui.search.designs import Designs, join, normalised
from trussopt_gui.search.epoch import Populations, Pulse
from trussopt_gui.search.local import Local
from trussopt_gui.search.moves import Moves
from trussopt_gui.search.problem import SizingProblem
from trussopt_gui.search.teams import Teams, around, scattered

RESIZINGS = 30
RIDGE = 3e-4
"""Two designs are in one optimum if the design halfway between is worse than their mean by less than this share."""
SAMPLES = 60
"""Of the convergence history, over a budget."""


def task(work: Callable[..., Outcome], seed: tuple[int, ...], *arguments: Any) -> Task:
    return partial(_perform, work, seed, arguments)


def _perform(
    work: Callable[..., Outcome], seed: tuple[int, ...], arguments: tuple, problem: SizingProblem, pulse: Pulse
) -> Outcome:
    with np.errstate(all="ignore"):
        return work(Bench(problem, pulse, seed), *arguments)


def begin(bench: Bench, resize: bool) -> Outcome:
    """The size of each objective, and first designs: the drawn one, and what repeated resizing makes of it."""
    problem = bench.problem
    sizes = problem.growth > 0
    extremes = [np.where(sizes, bound, problem.drawn) for bound in (problem.upper, problem.lower)]
    starts = np.array([problem.drawn, *extremes, problem.snap(bench.rng.uniform(problem.lower, problem.upper))])
    first = resized = bench.evaluate(starts)
    x = starts[:3]
    for _ in range(RESIZINGS if resize else 0):
        if not len(x := (new := problem.resized(x))[(new != x).any(axis=1)]):
            break
        resized = bench.evaluate(x)
    if resize:  # a first, rough front: the last of those with all its sizes scaled, or all but the least
        last = resized.best(resized.objectives[:, 0]).x[0]
        steps = np.append(np.geomspace(1e-4, 0.05, 10), np.linspace(0.1, 4, 40))[:, None] * problem.growth
        bench.evaluate(problem.snap(last + np.vstack([steps, steps * (last > problem.lower)])))
    typical = first.take(first.violation.argsort(kind="stable")[:1]).objectives[0]
    return bench.outcome(typical=np.where(typical > 0, typical, 1.0))


def enumerate_between(bench: Bench, start: int, stop: int) -> Outcome:
    """A stretch of all the designs there are."""
    shape = (bench.problem.upper + 1).astype(int)
    for at in range(start, stop, 8192):
        x, rest = np.empty((min(8192, stop - at), len(shape))), np.arange(at, min(at + 8192, stop))
        for gene, size in enumerate(shape):
            rest, x[:, gene] = np.divmod(rest, size)
        bench.evaluate(x)
    return bench.outcome()


def evolve_teams(
    bench: Bench, targets: Target, populations: Populations, rows: int, until: int, budget: int, all_in_one: bool
) -> Outcome:
    """Up to `until` evaluations for each aim, and never past `budget`. New populations may come with `centres`."""
    problem, aims = bench.problem, len(targets.weights)
    before = int(populations.get("spent", 0))
    if "centres" in populations:
        populations = {"genes": around(problem, bench.rng, populations["centres"], rows)}
    elif not populations:
        populations = {"genes": scattered(problem, bench.rng, aims, rows)}
    teams, trace = Teams(bench, targets, all_in_one, populations), []

    def spent() -> int:
        return before + bench.evaluations // aims

    while spent() < until and spent() + teams.generation_size(spent() / budget) <= budget:
        sample = spent() * SAMPLES // budget
        teams.generation(spent() / budget)
        if spent() * SAMPLES // budget > sample:
            trace.append([spent(), *teams.trace()])
    if over := spent() + teams.generation_size(spent() / budget) > budget:
        teams.spend(budget - spent())
    return bench.outcome(
        **teams.populations(),
        spent=np.array(budget if over else spent()),
        converged=np.array(teams.converged()),
        elites=teams.x[:, 0],
        trace=np.array(trace).reshape(-1, 1 + len(problem.parts) + len(problem.shared)),
    )


def evolve_as_published(bench: Bench, aim: Aim, populations: Populations, until: int, budget: int) -> Outcome:
    before = int(populations.get("spent", 0))
    epoch = paper.advance(
        bench.problem,
        aim,
        populations or None,
        spent=before,
        until=until,
        budget=budget,
        rng=bench.rng,
        pulse=bench.pulse,
    )
    bench.keep(Designs(epoch.x, epoch.objectives, epoch.violation))
    bench.evaluations += epoch.evaluations
    samples = np.unique(epoch.trace[:, 0] * SAMPLES // budget, return_index=True)[1]
    samples = samples[epoch.trace[samples, 0] * SAMPLES // budget > before * SAMPLES // budget]
    spent = np.array(before + epoch.evaluations)
    return bench.outcome(**epoch.populations, spent=spent, converged=np.array(False), trace=epoch.trace[samples])


def blend(bench: Bench, front: Designs, count: int) -> Outcome:
    """Cross designs of the front with others near them on it, so that the stretches between the aims fill in."""
    problem, rng = bench.problem, bench.rng
    while (size := min(count - bench.evaluations, 200)) > 0:
        points, mothers = normalised(front.objectives), rng.integers(len(front), size=size)
        by_distance = np.argsort(np.linalg.norm(points[mothers, None] - points, axis=2), axis=1, kind="stable")
        fathers = by_distance[np.arange(size), rng.integers(min(len(front), 2 + len(front) // 5), size=size)]
        x = front.x[mothers] + rng.uniform(-0.2, 0.8, (size, 1)) * (front.x[fathers] - front.x[mothers])
        front = join(front, bench.evaluate(problem.snap(x))).front(archive_size(problem))
    return bench.outcome()


def finish(
    bench: Bench, target: Target, x: np.ndarray, budget: float, kicks: int, tolerance: float, astray: bool = False
) -> Outcome:
    """Settle a design, or with `astray` one some way off it, then look for a better optimum near that."""
    local = Local.towards(bench, target, budget, tolerance)
    design = local.settle(local.kicked(x) if astray else x, np.arange(len(x)))
    return bench.outcome(local.iterate(design, kicks, budget))


def fill(bench: Bench, targets: Target, pair: np.ndarray, budget: float) -> Outcome:
    """A design for each aim, on the way from one design (2, genes) to another."""
    problem, found, x = bench.problem, [], pair[0]
    count = len(targets.weights)
    for place in range(count):
        local = Local.towards(bench, targets.take(place), budget)
        between = problem.snap(x + (pair[1] - x) / (count + 1 - place))
        if problem.listed.any():
            starts = bench.evaluate(np.array([between, x, pair[1]]))
            between = starts.x[local.priced(starts).argmin()]
        found.append(local.settle(between, grouping.kept_alike(problem, between), trials=2))
        x = found[-1].x[0]
    return bench.outcome(*found)


def spread(bench: Bench, targets: Target, x: np.ndarray, rivals: Designs, budget: float) -> Outcome:
    """Carry a design's optimum along the front, from rival to rival, for as long as it beats them."""
    found, problem = [], bench.problem
    if not problem.listed.any():
        line = bench.evaluate(np.array([x, (x + rivals.x[0]) / 2, rivals.x[0]]))
        ends, middle = np.log(line.objectives[::2] + targets.floor), np.log(line.objectives[1] + targets.floor)
        if (middle - ends.mean(axis=0)).max() + line.violation[1] < RIDGE:
            return bench.outcome()
    for place in range(len(rivals)):
        local = Local.towards(bench, targets.take(place), budget)
        design = local.settle(x, grouping.kept_alike(problem, x), trials=2)
        if not local.gains(design, rivals.take([place]), 1e-4):
            break
        found.append(design)
        x = design.x[0]
    return bench.outcome(*found)


def explore(bench: Bench, designs: np.ndarray) -> Outcome:
    """Pareto local search among listed sizes: every neighbour of these designs is offered to the front."""
    moves = Moves(bench, np.arange(designs.shape[1]))
    for x in designs:
        single, near = moves.single(x), moves.near(x)
        sets = [single[:, None]]
        for size in (2, 3):
            options = single if len(single) ** size <= 2 * size * moves.most else near
            sets.append(options[moves.combined(options, size, moves.most // (size - 1))])
        bench.evaluate(np.concatenate([moves.applied(x, own) for own in sets]), x)
    return bench.outcome()


def merge_down(bench: Bench, target: Target, design: Designs, budget: float) -> Outcome:
    return bench.outcome(*grouping.merge_down(Local.towards(bench, target, budget), design))


def regroup(bench: Bench, target: Target, design: Designs, budget: float) -> Outcome:
    return bench.outcome(*grouping.regroup(Local.towards(bench, target, budget), design, budget))
