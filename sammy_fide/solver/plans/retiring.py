"""Rows of the plan may retire. Within a limit on the size, the search wants few builds, and then few rows.

To keep every row, and then drop the needless ones, fails: the added rows only fill the gaps, so hardly an old row
becomes needless, and the plan grows with each release. So the rows to keep are chosen first. Keeping one more never
takes more builds, so the fewest builds come with as many kept rows as the limit leaves room for. Bisection on the rows'
greedy order finds about how many that is, and trials with single rows exchanged do the rest.

A changed row costs a build just as a new one does, and covers less. It stays only where that costs nothing.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from math import comb, inf

import numpy as np
from numpy.typing import NDArray

from sammy_fide.model.errors import StoppedError
from sammy_fide.solver.bitsets import Matrix
from sammy_fide.solver.ordering import useful_order
from sammy_fide.solver.plans.trials import Choice, Kept, PlanSearch, Setting

NOISE = 2  # a row's score is multiplied by up to one more than this, so that each choice exchanges other rows
FIRST_STEPS = 4  # of the bisection for the first plan, which no strategy shrinks
CHANGED_SHARE = 0.15  # of the time is left for putting changed rows in the place of new ones


class RetiringSearch(PlanSearch):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._valid = self._in_useful_order(sorted(setting.plan.unchanged))
        self.best = self.choice((), setting.fresh.rows, complete=True)
        if self._fits_nothing:
            self.best = self.choice(tuple(sorted(self._valid[: self._limit])))
        else:
            self._bisect(0, FIRST_STEPS)

    @property
    def _limit(self) -> int:
        """`max_size`, or a quarter above a fresh sample. Unless ours is proven, another may be a little smaller."""
        fresh = self.setting.fresh
        likely = max(fresh.bound, fresh.size - 1 - fresh.size // 50)
        return self.setting.task.max_size or max(fresh.size, likely + likely // 4)

    @property
    def _fits_nothing(self) -> bool:
        return self.setting.fresh.size > self._limit

    @property
    def _unchanged(self) -> Kept:
        """The unchanged rows of the best plan."""
        return tuple(row for row in self.best.kept if row in self.setting.plan.unchanged)

    def improve(self) -> None:
        if self._fits_nothing:
            self._keep_what_covers_most()
            return
        allowance, is_late = self.params.trial_allowance, self.setting.deadlines.near_end(1 - CHANGED_SHARE)
        self._offer(self.choice((), self.setting.fresh.rows, complete=True))
        self._bisect(allowance, len(self._valid) + 1)
        changed = [forms for forms in self.setting.plan.forms if forms[0] not in self.setting.plan.unchanged]
        while not self.is_over() and not (changed and is_late()):
            before, self.undecided = self.best, 0
            self._try(self._unchanged, self.best.board.size - 1, 2 * allowance)
            builds = self.best.board.size - len(self._unchanged)
            self._try_choices(min(len(self._valid), self._limit - builds + 1), builds - 1, allowance)
            if self.best is before:
                self._try_choices(len(self._unchanged) - 1, builds, allowance, patience=1)
            if self.best is before and not self.undecided:
                break
            allowance *= self.params.trial_growth if self.best is before else 1
        self._keep_changed(changed)

    def _bisect(self, allowance: float, steps: int) -> None:
        """Find the most rows from the start of the greedy order that fit within the limit. All of them go first."""
        fitting, too_many, count = 0, len(self._valid) + 1, len(self._valid)
        while steps and count > fitting and not self.is_over():
            choice = self._try(tuple(sorted(self._valid[:count])), inf, allowance)
            assert choice is not None
            fitting, too_many = (count, too_many) if choice.board.size <= self._limit else (fitting, count)
            steps, count = steps - 1, (fitting + too_many) // 2

    def _try_choices(self, count: int, builds: int, allowance: float, patience: int | None = None) -> None:
        """Try choices of `count` unchanged rows with so many builds, until one succeeds or too many stay undecided."""
        everything, before = tuple(sorted(self._valid)), self.best
        if count < 0 or builds < self.bound(everything) - len(everything) or count + builds < self.setting.fresh.bound:
            return
        enough = self.undecided + (patience or self.params.open_trials)
        for kept in self._choices(count):
            if self.best is not before or self.undecided >= enough or self.is_over():
                return
            self._try(kept, count + builds, allowance)

    def _choices(self, count: int) -> Iterator[Kept]:
        """Sets of `count` unchanged rows: first the best plan's with likely exchanges, then all if they are few."""
        inside, seen = list(self._unchanged), set()
        outside, rows, plan = sorted(set(self._valid) - set(inside)), self.setting.rows, self.best.board.rows
        losses = self._sole_counts(plan)[[self.best.kept.index(row) for row in inside]] + 1.0
        gains = self.holders(self.uncovered(rows[inside]), rows[outside]).sum(axis=0) + 1.0
        for number in range(self.params.random_choices):
            noise, exchanged = min(number, NOISE), (number + 1) % 3 if number else 0
            staying = max(0, count - len(outside), min(count, len(inside)) - exchanged)
            scores = losses, gains
            ranked = [np.argsort(-own * (1 + noise * self.rng.random(len(own))), kind="stable") for own in scores]
            kept = [inside[i] for i in ranked[0][:staying]] + [outside[i] for i in ranked[1][: count - staying]]
            if (choice := tuple(sorted(kept))) not in seen:
                seen.add(choice)
                yield choice
        if comb(len(self._valid), count) <= self.params.decided_trials:
            yield from (choice for choice in combinations(sorted(self._valid), count) if choice not in seen)

    def _keep_changed(self, changed: list[range]) -> None:
        """Put changed rows in the place of new ones, where the plan stays complete: all at once, or else one by one."""
        allowance = self.params.trial_allowance
        if changed and not self.is_over():
            self._try(tuple(sorted([*self._unchanged, *(own[0] for own in changed)])), self.best.board.size, allowance)
        self.undecided = 0
        for forms in changed:
            for row in forms:
                if self.is_over() or self.undecided >= 2 * self.params.open_trials:
                    return
                if set(forms).isdisjoint(self.best.kept):
                    self._try(tuple(sorted([*self.best.kept, row])), self.best.board.size, allowance)

    def _try(self, kept: Kept, size: float, allowance: float) -> Choice | None:
        """A trial, whose plan loses its needless rows and may become the best."""
        if (choice := self.trial(kept, size, allowance)) is not None:
            with suppress(StoppedError):  # a halt leaves the best plan as it is
                return self._offer(choice)
        return choice

    def _offer(self, choice: Choice) -> Choice:
        choice = self._without_needless_rows(choice)
        if self._cost(choice) < self._cost(self.best):
            self.adopt(choice)
        return choice

    def _cost(self, choice: Choice) -> tuple[int, ...]:
        size, unchanged = choice.board.size, len(self.setting.plan.unchanged.intersection(choice.kept))
        return max(0, size - self._limit), size - unchanged, size, -len(choice.kept)

    def _without_needless_rows(self, choice: Choice) -> Choice:
        """The same plan without rows that it can spare, until each is the only cover of something. Builds go first.

        A row that is needed stays so when others go. The rows that a draw does not show to be needed are dropped all at
        once if that leaves nothing uncovered, and otherwise half by half.
        """
        rows = choice.board.rows
        stays = np.ones(len(rows), np.bool_)
        groups = [np.flatnonzero(self._sole_counts(rows) == 0)[::-1]]
        while groups:
            if len(group := groups.pop()):
                stays[group] = False
                if not stays.any() or len(self.uncovered(rows[stays])):
                    stays[group] = True
                    groups += np.array_split(group, 2)[::-1] if len(group) > 1 else []
        if stays.all():
            return choice
        kept = tuple(row for row, is_needed in zip(choice.kept, stays, strict=False) if is_needed)
        return self.choice(kept, rows[stays][len(kept) :], complete=True)

    def _sole_counts(self, rows: Matrix) -> NDArray[np.int64]:
        """For each row of a complete sample, how many drawn interactions it alone holds."""
        counts: NDArray[np.int64] = self.holders(self.uncovered(rows, times=2), rows).sum(axis=0)
        return counts

    def _in_useful_order(self, numbers: list[int]) -> list[int]:
        """These given rows in greedy order, and then the ones that add nothing."""
        if not numbers:
            return []
        setting, rows = self.setting, self.setting.rows[numbers]
        rest = setting.universe.remainder(setting.translation, rows, complete=False)
        order = useful_order(rows, setting.universe.cnf, rest, 0, self.problem.cnf.halt.is_set)
        return list(dict.fromkeys([*(numbers[row] for row in order), *numbers]))

    def _keep_what_covers_most(self) -> None:
        """No complete plan fits. Keep as many unchanged rows as do: the best of all choices, or of random exchanges."""
        setting, best = self.setting, self.best.kept

        def covered(kept: Kept) -> int:
            setting.deadlines.clock.charge(self.problem.goal.sweep_seconds(len(kept)))
            return setting.universe.count(setting.translation, setting.rows[list(kept)])

        def exchanges() -> Iterator[Kept]:
            for _ in range(tries):
                staying = np.delete(best, self.rng.integers(len(best))).tolist()
                yield tuple(sorted([*staying, int(self.rng.choice(sorted(set(self._valid) - set(best))))]))

        if len(best) == len(self._valid):
            return
        most, tries = covered(best), 10 * self.params.decided_trials
        are_few = comb(len(self._valid), len(best)) <= tries
        for kept in combinations(sorted(self._valid), len(best)) if are_few else exchanges():
            if self.is_over():
                break
            if (count := covered(kept)) > most:
                best, most = kept, count
        if best != self.best.kept:
            self.adopt(self.choice(best))
