"""Every row of the plan stays. Where a row has several equally small repairs, choose those that need the fewest rows.

The search is branch and bound. A node has chosen the repairs of some rows, and keeps all repairs of the others at once.
That covers at least as much as any choice below it. So if the node needs no fewer new rows than the best plan, neither
does any such choice.
"""

from dataclasses import replace

from sammy_fide.solver.plans.trials import Kept, PlanSearch, Setting

FRUITLESS_ROUNDS = 5  # in a row, each on other changed rows, end a search that cannot branch on them all


class RepairSearch(PlanSearch):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._tied = [forms for forms in setting.plan.forms if len(forms) > 1]
        self._nodes = 0
        self.best = self.choice(self._greedy())

    def _greedy(self) -> Kept:
        """For one row after another, the repair that holds the most of what is still uncovered."""
        rows, kept = self.setting.rows, [forms[0] for forms in self.setting.plan.forms if len(forms) == 1]
        missing = self.uncovered(rows[kept])
        for forms in self._tied:
            held = self.holders(missing, rows[forms.start : forms.stop])
            best = int(held.sum(axis=0).argmax())
            kept.append(forms[best])
            missing = missing[~held[:, best]]
        return tuple(sorted(kept))

    def improve(self) -> None:
        assert self.portfolio is not None
        allowance, fruitless = self.params.trial_allowance, 0
        while fruitless < FRUITLESS_ROUNDS:
            kept, board = self.best
            self.portfolio.run(replace(self.problem, locks=board.checker.locks), board, lambda: False)
            if self.is_over() or board.size == max(len(kept), self.setting.fresh.bound):
                return
            chosen = self.rng.permutation(len(self._tied))[: self.params.branching_rows]
            free, self.undecided, self._nodes = [self._tied[number] for number in chosen], 0, 0
            self._branch([row for row in kept if not any(row in forms for forms in free)], free, allowance)
            if self.best.board is not board:
                fruitless = 0
            elif len(free) == len(self._tied) and self._may_go_on() and not self.undecided:
                return
            else:
                fruitless, allowance = fruitless + 1, allowance * self.params.trial_growth

    def _may_go_on(self) -> bool:
        is_spent = self.undecided >= self.params.open_trials or self._nodes >= self.params.decided_trials
        return not (is_spent or self.is_over())

    def _branch(self, chosen: list[int], free: list[range], allowance: float) -> None:
        """Look for a better plan that has the `chosen` rows, and one form of each of the `free` rows."""
        if not self._may_go_on():
            return
        self._nodes += 1
        kept = tuple(sorted([*chosen, *(row for forms in free for row in forms)]))
        size = len(kept) + self.best.board.size - len(self.best.kept) - 1
        if (choice := self.trial(kept, size, allowance, only_decide=bool(free))) is None:
            return
        if free:
            for row in free[0]:
                self._branch([*chosen, row], free[1:], allowance)
        elif choice.board.size <= size:
            self.adopt(choice)
