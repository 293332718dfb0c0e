"""Name the rules that make a model void or a configuration invalid."""

import time
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property

from sammy_fide.model.formula import Formula
from sammy_fide.model.rules import first_clauses
from sammy_fide.model.text import printable
from sammy_fide.verifier.oracle import Job, Oracle, run_aside

_MOST_RULES = 12  # shown of one conflict
_MOST_LITERALS = 12  # shown of one clause
_SHRINK_SECONDS = 3.0  # after which a conflict is left as small as it has become


def explain_void(formula: Formula) -> list[str]:
    """Rules of a void model that contradict each other."""
    return run_aside(lambda job: Explainer(formula, job).conflict())


class Explainer:
    """Finds minimal sets of conflicting rules, by giving each rule a switch and dropping them one by one."""

    def __init__(self, formula: Formula, job: Job) -> None:
        self._formula, self._job, self._starts = formula, job, first_clauses(formula.rules)

    def conflict(self, choices: Sequence[int] = ()) -> list[str]:
        """Rules that no configuration with these literals obeys together. There must be such rules."""
        oracle, rule_of_switch = self._switched
        switches = list(rule_of_switch)
        needed: list[int] = []
        oracle.allows([*choices, *switches])
        deadline = time.monotonic() + _SHRINK_SECONDS
        doubtful = sorted(rule_of_switch.keys() & oracle.core())
        while doubtful and time.monotonic() < deadline:
            switch = doubtful.pop()
            if oracle.allows([*choices, *needed, *doubtful]):
                needed.append(switch)
            else:
                doubtful = sorted(set(doubtful).intersection(oracle.core()))
        rules = [rule_of_switch[switch] for switch in sorted(needed + doubtful)]
        if len(rules) <= _MOST_RULES:
            return [self._text(rule) for rule in rules]
        # The tree comes first and the user's own constraints last. Both ends tell more than the middle.
        half = _MOST_RULES // 2
        gap = f"... {len(rules) - 2 * half:,} more ..."
        return [*map(self._text, rules[:half]), gap, *map(self._text, rules[-half:])]

    def rule_of(self, clause: int) -> str:
        """The rule from which the clause with this index came."""
        return self._text(self._owner(clause))

    def _owner(self, clause: int) -> int:
        """A rule is known by the index of its first clause. A clause that no rule owns is its own rule."""
        position = bisect_right(self._starts, clause)
        return self._starts[position - 1] if position else clause

    @cached_property
    def _switched(self) -> tuple[Oracle, dict[int, int]]:
        oracle = Oracle(self._formula.num_variables, (), self._job)
        switch_of_rule: dict[int, int] = {}
        for index, clause in enumerate(self._formula.clauses):
            if (rule := self._owner(index)) not in switch_of_rule:
                switch_of_rule[rule] = oracle.fresh()
            oracle.add([*clause, -switch_of_rule[rule]])
        return oracle, {switch: rule for rule, switch in switch_of_rule.items()}

    @cached_property
    def _names(self) -> dict[int, str]:
        features = list(reversed(list(self._formula.features.items())))  # so that the first alias wins
        return {-literal: f"!{name}" for name, literal in features} | {literal: name for name, literal in features}

    def _text(self, rule: int) -> str:
        if position := bisect_right(self._starts, rule):
            return self._formula.rules[position - 1].text
        clause = self._formula.clauses[rule]
        words = [self._names.get(x) or f"{'!' if x < 0 else ''}#{abs(x)}" for x in clause[:_MOST_LITERALS]]
        rest = ["..."] if len(clause) > _MOST_LITERALS else []
        return printable(f"clause {rule + 1}: {' | '.join(words + rest) or 'false'}")
