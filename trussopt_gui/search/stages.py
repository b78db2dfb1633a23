"""The course of a run, as stages. Each call of a stage runs one round of tasks, and gives the state that follows.

Nothing here depends on the clock or on the number of workers, so a seed gives the same designs everywhere, and a run
that resumes from any state ends as one that never stopped.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from trussopt_gui.search import gaps, tasks
from trussopt_gui.search.aim import Aim, Target, weight_vectors
from trussopt_gui.search.bench import ARCHIVE, Outcome, Task, archive_size, no_designs
from trussopt_gui.search.designs import Designs, distinct, join
from trussopt_gui.search.plan import EPOCH, Plan
from trussopt_gui.search.problem import SizingProblem
from trussopt_gui.search.state import State, fingerprint

FLOOR = 1e-4
"""As a share of an objective's typical size, what is added before its logarithm is taken."""
FURTHER_ROUNDS = 3
"""Of kicks from the best design at each end, for as long as they gain."""
FILLING_ROUNDS = 14
SOFTNESS = 0.08
"""Of minimax in the evolution, as a share of the front's range."""
BLENDING = 0.03
"""With no polish, the share of the budget that goes on crossing neighbours along the front."""
ROUND = 16
"""The most tasks of local search in one round."""
THINNED = 200
"""Designs reported from a front that is too large for the archive to hold whole."""
SAME = 2e-6
"""Polished designs whose objectives differ by a smaller share are one design."""

Work = tuple[Any, ...]
"""A function of `tasks`, and its arguments."""
Perform = Callable[[Sequence[Task]], list[Outcome]]


class Stage(NamedTuple):
    title: str
    step: Callable[[State], tuple[State, float]]
    """Gives the next state, and the share of the stage that is done."""
    share: float
    """Of the run's time, roughly."""


def first_state(problem: SizingProblem, plan: Plan) -> State:
    return State(plan, no_designs(problem), no_designs(problem))


def front_so_far(problem: SizingProblem, state: State) -> Designs:
    return join(state.finished, state.met).front(archive_size(problem))


def final_front(problem: SizingProblem, state: State) -> Designs:
    """Where designs were polished, a rough one stays only if it beats a polished one, or extends the front."""
    finished, met = state.finished, state.met
    if problem.listed.all() or not len(finished) or finished.violation[0]:
        front = front_so_far(problem, state)
        return front.front(THINNED) if len(front) >= ARCHIVE else front
    front = join(finished, met.take(_ahead(met, finished))).front()
    return front.take(distinct(front.objectives, SAME))


def _ahead(met: Designs, finished: Designs) -> np.ndarray:
    """For each finished design and each end, the design met that is clearly better, if there is one."""
    ratios = met.objectives[:, None] / np.maximum(finished.objectives[None], 1e-300)
    gains = np.where((ratios <= 1).all(axis=2), ratios.min(axis=2), 1)
    ends = met.objectives / np.maximum(finished.objectives.min(axis=0), 1e-300)
    both = np.where(met.violation[:, None] == 0, np.hstack([gains, ends]), 1)
    return np.unique(both.argmin(axis=0)[(both.min(axis=0) < 1 - 1e-4) & (both.min(axis=0) > 0)])


class Course:
    def __init__(self, problem: SizingProblem, plan: Plan, perform: Perform) -> None:
        self.problem, self.plan, self.perform = problem, plan, perform
        count = problem.n_objectives
        vectors = weight_vectors(count, plan.weights)
        few = plan.weights < count
        self.ends = np.eye(count) if few else vectors if count == 1 else vectors[:count]
        self.inner = vectors[len(vectors) if count == 1 else 0 if few else count :]
        blends = count > 1 and not plan.polish and plan.strategy != "paper"
        self.blends = int(BLENDING * plan.budget) * plan.weights * blends
        budget = plan.budget - self.blends // plan.weights
        self.budgets = (budget * plan.weights // (2 * count), budget // 2) if few else (budget, budget)

    def stages(self) -> list[Stage]:
        plan, several = self.plan, self.problem.n_objectives > 1
        if plan.enumerates:
            return [Stage("Solving every design", self.enumerate, 1)]
        evolving, rest = plan.expected
        ends = len(self.ends) / (len(self.ends) + len(self.inner))
        title = "Finding the ends" if several else "Evolving"
        stages = [Stage("Starting", self.begin, 0.02 * (evolving + rest))]
        stages.append(Stage(title, lambda state: self.evolve(state, False), evolving * ends))
        if plan.polish:
            stages.append(Stage("Polishing", lambda state: self.finish(state, False), rest * (0.2 if several else 1)))
        if len(self.inner):
            stages.append(Stage("Evolving", lambda state: self.evolve(state, True), evolving * (1 - ends)))
        if len(self.inner) and plan.polish:
            stages.append(Stage("Polishing", lambda state: self.finish(state, True), rest * 0.2))
        if self.blends:
            stages.append(Stage("Filling gaps", self.blend, evolving * BLENDING))
        if plan.polish and (~self.problem.counted).sum() > 1:
            stages.append(Stage("Filling gaps", self.fill, rest * 0.6))
        if plan.polish and self.problem.counted.any():
            stages.append(Stage("Grouping sizes", self.regroup, rest * 0.6))
        if plan.polish and several and self.problem.listed.all():
            stages.append(Stage("Trying neighbours", self.explore, rest * 0.4))
        return stages

    def _round(self, state: State, works: Sequence[Work]) -> tuple[State, list[Outcome]]:
        seed = (self.plan.seed, state.stage, state.round)
        outcomes = self.perform([tasks.task(work, (*seed, k), *rest) for k, (work, *rest) in enumerate(works)])
        return absorbed(self.problem, state, outcomes), outcomes

    def begin(self, state: State) -> tuple[State, float]:
        state, (outcome,) = self._round(state, [(tasks.begin, self.plan.polish or self.plan.too_large_to_polish)])
        return replace(state, arrays=outcome.carried), 1

    def enumerate(self, state: State) -> tuple[State, float]:
        total = math.prod(int(size) + 1 for size in self.problem.upper)
        cuts = np.unique(np.linspace(0, total, 2 + min(total // 20_000, ROUND)).astype(int)).tolist()
        return self._round(state, [(tasks.enumerate_between, *pair) for pair in pairwise(cuts)])[0], 1

    def _floor(self, state: State) -> np.ndarray:
        return FLOOR * state.arrays["typical"]

    def _aims(self, state: State, inner: bool) -> Aim:
        """The ends are measured against typical values, and the rest against the ranges that the ends gave."""
        if not inner:
            return Aim(self.ends, 0 * self.ends[0], state.arrays["typical"], False)
        least, most = state.arrays["ranges"]
        return Aim(self.inner, least, np.maximum(most - least, 1e-3 * most + self._floor(state)), self.plan.minimax)

    def _targets(self, state: State, inner: bool) -> Target:
        floor = self._floor(state)
        if not inner:
            return Target(self.ends, 0 * self.ends, floor)
        if not self.plan.minimax:
            return Target(self.inner / self._aims(state, True).scale, 0 * self.inner, floor, minimax=False)
        least, most = np.log(state.arrays["ranges"] + floor)
        ranges = np.maximum(most - least, 1e-3)
        if len(ranges) == 2:  # parallel lines of search, evenly spaced between the ends
            weights, origin = (self.inner > 0) / ranges, least + (1 - self.inner) * ranges
        else:
            weights, origin = self.inner / ranges, np.broadcast_to(least - 0.1 * ranges, self.inner.shape)
        return Target(weights / weights.max(axis=1, keepdims=True), origin, floor, True, SOFTNESS * ranges.min())

    def _groups(self, count: int) -> list[np.ndarray]:
        """Aims that evolve side by side in one task: enough to outweigh the cost of a call, and no more."""
        if self.plan.strategy == "paper":
            return np.array_split(np.arange(count), count)
        worthwhile = int(count * self.plan.rows * self.problem.costs.mean() / 4e-3)
        return np.array_split(np.arange(count), min(count, max(2, worthwhile - worthwhile % 2)))

    def evolve(self, state: State, inner: bool) -> tuple[State, float]:
        plan, budget = self.plan, max(self.budgets[inner], 1)
        if inner and not state.round:
            ends = self._best_for(state, self._targets(state, False))
            ranges = np.array([ends.objectives.min(axis=0), ends.objectives.max(axis=0)])
            state = replace(state, arrays=state.arrays | {"ranges": ranges, "ends": ends.x})
        aims, targets = self._aims(state, inner), self._targets(state, inner)
        groups = self._groups(len(aims.weights))
        populations = list(state.populations or [{} for _ in groups])
        if inner and not state.round and plan.strategy != "paper":
            between = self.inner @ state.arrays["ends"]
            centres = np.stack([self._best_for(state, targets).x, between], axis=1)
            populations = [{"centres": centres[group]} for group in groups]

        def active(own: dict[str, np.ndarray]) -> bool:
            return own.get("spent", 0) < budget and not (plan.stops_early and own.get("converged", False))

        epoch = EPOCH / (plan.evaluation * len(groups[0]))
        until = math.ceil(budget * (state.round + 1) / max(math.ceil(budget / epoch), 3 if plan.stops_early else 1))
        going, works = [k for k, own in enumerate(populations) if active(own)], []
        for k in going:
            if plan.strategy == "paper":
                aim = replace(aims, weights=aims.weights[k])
                works.append((tasks.evolve_as_published, aim, populations[k], until, budget))
            else:
                rest = min(plan.rows, budget), until, budget, plan.strategy == "all-in-one"
                works.append((tasks.evolve_teams, targets.take(groups[k]), populations[k], *rest))  # type: ignore[arg-type]
        state, outcomes = self._round(state, works)
        arrays = dict(state.arrays)
        for k, outcome in zip(going, outcomes, strict=True):
            populations[k] = {name: array for name, array in outcome.carried.items() if name != "trace"}
            if k == 0 and not inner:
                trace = outcome.carried["trace"]
                arrays["trace"] = np.vstack([arrays.get("trace", trace[:0]), trace])
        if any(map(active, populations)):
            return replace(state, arrays=arrays, populations=tuple(populations)), min(until / budget, 0.99)
        if plan.polish:
            arrays["elites"] = np.concatenate([own["elites"] for own in populations])
        return replace(state, arrays=arrays, populations=()), 1

    def blend(self, state: State) -> tuple[State, float]:
        rounds = math.ceil(self.blends * self.problem.costs.sum() / EPOCH)
        count = self.blends * (state.round + 1) // rounds - self.blends * state.round // rounds
        return self._round(state, [(tasks.blend, state.met, count)])[0], (state.round + 1) / rounds

    def _best_for(self, state: State, targets: Target) -> Designs:
        known = join(state.finished, state.met)
        return join(*(known.best(targets.take(k).score(known.objectives)) for k in range(len(targets.weights))))

    def finish(self, state: State, inner: bool) -> tuple[State, float]:
        """Settle each aim's elite. At the ends, settle the archive's best too, and look further."""
        plan, targets = self.plan, self._targets(state, inner)
        count = self.problem.n_objectives
        starts = [(k, x, False) for k, x in enumerate(state.arrays["elites"])]
        best = self._best_for(state, targets).take(slice(count))
        if state.round:
            starts = [(k, x, False) for k, x in enumerate(best.x)] * max(4 // count, 1)
        elif not inner:
            starts += [(k, x, False) for k, x in enumerate(best.x)]
            starts += [(k, x, True) for k, x, _ in starts[:count] * plan.restarts]
        kicks, tolerance = (plan.kicks // 6, 5e-6) if inner else (plan.kicks, 1e-8)
        works: dict[tuple, Work] = {}
        for place, (k, x, astray) in enumerate(starts):
            key = (place,) if astray or state.round else (k, x.tobytes())
            works[key] = (tasks.finish, targets.take(k), x, plan.settling, kicks, tolerance, astray)
        state = self._round(state, list(works.values()))[0]
        if inner or not self.problem.listed.any() or state.round >= FURTHER_ROUNDS or state.cost > plan.local:
            return state, 1
        after = self._best_for(state, targets).take(slice(count))
        gained = (after.objectives.diagonal() < best.objectives.diagonal() * (1 - 1e-4)) | (after.violation > 0)
        return state, 1 - 0.5 ** (state.round + 1) if gained.any() or not state.round else 1

    def _settled(self, state: State) -> Designs:
        front = front_so_far(self.problem, state) if self.problem.listed.all() else state.finished
        return front.take(front.violation == 0)

    def fill(self, state: State) -> tuple[State, float]:
        """Fill the widest gaps. Once none is left, carry each optimum past its neighbours where it beats them."""
        plan, front, floor = self.plan, self._settled(state), self._floor(state)
        if len(front) < 2 or state.round >= FILLING_ROUNDS or state.cost > plan.local:
            return state, 1
        works: dict[str, Work] = {}

        def offer(kind: str, x: np.ndarray, *work: Any) -> None:
            if (key := fingerprint(kind, x)) not in state.tried:
                works[key] = work

        pairs, widths = gaps.neighbours(front)
        # A surface needs a wider mesh than a curve, but more than two objectives may still give only a curve.
        gap = plan.gap * (1 if len(front) * plan.gap < 1.7 else {2: 1, 3: 4.5}.get(self.problem.n_objectives, 12))
        wide = [k for k in np.flatnonzero(widths > gap) if fingerprint("gap", front.x[pairs[k]]) not in state.tried]
        affordable = max(int((plan.local - state.cost) / plan.settling * (1 if self.problem.listed.any() else 5)), 2)
        spacing = max(0.93 * gap, widths[wide].sum() / affordable)
        for k in np.array(wide, dtype=int)[gaps.apart(front, pairs[wide], 0.6 * gap)][: min(4 * ROUND, affordable)]:
            pair = front.take(pairs[k])
            count = math.ceil(widths[k] / spacing) - 1 if self.problem.n_objectives == 2 and plan.minimax else 1
            shares = np.linspace(0, 1, min(max(count, 1), 8) + 2)[1:-1, None]
            low, high = np.log(pair.objectives + floor)
            targets = gaps.through(np.exp(low + shares * (high - low)) - floor, front, floor)
            if not plan.minimax:
                targets = gaps.across(pair, floor).take(None)
            offer("gap", pair.x, tasks.fill, targets, pair.x, plan.settling)
        if not self.problem.listed.all():
            for row in _ahead(state.met, front)[:ROUND] if state.round else ():
                target, x = gaps.through(state.met.objectives[row], front, floor), state.met.x[row]
                offer("rough", x, tasks.finish, target, x, plan.settling, 0, 5e-6)
            for pair in gaps.jumps(self.problem, front, gap)[: plan.jumps] if state.round and plan.minimax else ():
                for source, rival in (pair, pair[::-1]):
                    onwards = np.arange(rival, len(front)) if rival > source else np.arange(rival, -1, -1)
                    rivals = front.take(onwards[: 12 if self.problem.n_objectives == 2 else 1])
                    targets = gaps.through(rivals.objectives, front, floor)
                    offer(
                        "jump", front.x[[source, rival]], tasks.spread, targets, front.x[source], rivals, plan.settling
                    )
        if not works:
            return state, 1
        state = self._round(state, list(works.values()))[0]
        return replace(state, tried=(*state.tried, *works)), 1 - 0.3 * 0.6**state.round

    def refine(self, state: State, pair: Designs, count: int) -> tuple[State, float]:
        """Seek this many designs between two, each from its two neighbours on the front."""
        front = state.finished
        floor = FLOOR * front.objectives.max(axis=0) + 1e-300
        low, high = np.log(pair.objectives + floor)
        works: list[Work] = []
        for share in np.linspace(0, 1, count + 2)[1:-1]:
            levels = low + share * (high - low)
            target = gaps.through(np.exp(levels[None]) - floor, front, floor)
            nearest = np.argsort(target.score(front.objectives), kind="stable")[:2]
            works.append((tasks.fill, target, front.x[nearest], 2 * self.plan.settling))
            if self.problem.listed.all():
                works.append((tasks.explore, front.x[nearest]))
        if self.problem.counted.any():
            for row in range(2):
                target = gaps.through(pair.objectives[row], front, floor)
                works.append((tasks.regroup, target, pair.take([row]), 4 * self.plan.settling))
        return self._round(state, works)[0], 1

    def _untried(self, state: State, front: Designs) -> list[int]:
        tried = set(state.tried)
        return [row for row, x in enumerate(front.x) if fingerprint("", x) not in tried]

    def regroup(self, state: State) -> tuple[State, float]:
        plan, front, floor = self.plan, self._settled(state), self._floor(state)
        counts = front.objectives[:, self.problem.counted][:, 0]
        rows = sorted(self._untried(state, front), key=lambda row: counts[row])[:ROUND]
        if not rows or state.cost > plan.local:
            return state, 1
        if not state.round:
            order = np.argsort(-counts, kind="stable")
            rows = order[: 1 if self.problem.n_objectives <= 2 else ROUND].tolist()
        work = tasks.regroup if state.round else tasks.merge_down
        works = [(work, gaps.through(front.objectives[r], front, floor), front.take([r]), plan.settling) for r in rows]
        tried = [fingerprint("", front.x[row]) for row in rows if state.round]
        state = self._round(state, works)[0]
        return replace(state, tried=(*state.tried, *tried)), min(state.cost / plan.local, 0.99)

    def explore(self, state: State) -> tuple[State, float]:
        front = self._settled(state)
        rows = np.array(self._untried(state, front), dtype=int)
        if not len(rows) or state.cost > self.plan.local:
            return state, 1
        rows = rows[np.unique(np.linspace(0, len(rows) - 1, 4 * ROUND).astype(int))]
        works = [(tasks.explore, front.x[some]) for some in np.array_split(rows, min(len(rows), ROUND // 2))]
        state = self._round(state, works)[0]
        tried = (*state.tried, *(fingerprint("", x) for x in front.x[rows]))
        return replace(state, tried=tried), min(state.cost / self.plan.local, 0.99)


def absorbed(problem: SizingProblem, state: State, outcomes: Sequence[Outcome]) -> State:
    """The state with what these tasks found and spent."""
    finished = join(state.finished, *(outcome.finished for outcome in outcomes)).front(1000)
    if len(finished) and not problem.listed.all():
        finished = finished.take(distinct(finished.objectives, SAME))
    return replace(
        state,
        met=join(state.met, *(outcome.met for outcome in outcomes)).front(archive_size(problem)),
        finished=finished,
        evaluations=state.evaluations + sum(outcome.evaluations for outcome in outcomes),
        cost=state.cost + sum(outcome.cost for outcome in outcomes),
    )


def advanced(state: State, done: float) -> State:
    """The state at the start of the next round."""
    if done < 1:
        return replace(state, round=state.round + 1)
    return replace(state, stage=state.stage + 1, round=0, cost=0.0, tried=())
