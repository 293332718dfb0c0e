"""Telling the user where FeatureIDE's CNF is not the file's model, since FeatureIDE will go on to judge by that CNF.

The sample does not depend on anything here: it is always one of the file's model. So the search for dropped rules may
give up when its time is spent. What it does report is certain, because it has a configuration that shows it.
"""

import time
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from sammy_fide import Formula, Sample
from sammy_fide.gateway.origin import rule_at
from sammy_fide.wording import counted

_CPU_SECONDS = 0.2  # Small models need a hundredth of it, and on large ones it delays every first sample.
_CONFLICTS = 2_000
_ATTEMPTS = 12  # A dropped rule fails in most configurations, so few attempts find one.
_MOST_SHOWN = 8
_ROWS_AT_ONCE = 4_096

Clause = Sequence[int]


def dropped_rules(true: Formula, theirs: Formula, own_clauses: int) -> Iterator[str]:
    """A message if FeatureIDE allows what rules of the file forbid. Those own the first `own_clauses` of `true`."""
    rules = sorted(islice(_violated_rules(true, theirs, own_clauses), _MOST_SHOWN + 1))
    if rules:
        lines = [true.rules[rule].text for rule in rules[:_MOST_SHOWN]] + ["and more"] * (len(rules) > _MOST_SHOWN)
        heading = "FeatureIDE allows configurations that break these rules of the file. The sample obeys them:"
        yield "\n  ".join([heading, *lines])


def rejected_rows(sample: Sample, theirs: Formula) -> Iterator[str]:
    """A message if FeatureIDE will call configurations of the sample invalid, with a clause that it has made up."""
    rejected = 0
    culprit: Clause = ()
    for start in range(0, len(sample), _ROWS_AT_ONCE):
        table = sample.selected(start, start + _ROWS_AT_ONCE)
        everywhere = (1 << len(table)) - 1
        # For each literal, the rows in which it is false, as the bits of one number. Negative indices wrap around.
        columns = [int.from_bytes(bits.tobytes(), "little") for bits in np.packbits(table.T, axis=1, bitorder="little")]
        false_in = [0, *(everywhere ^ column for column in columns), *reversed(columns)]
        invalid = 0
        for clause in theirs.clauses:
            rows = everywhere
            for literal in clause:
                rows &= false_in[literal]
            if rows:
                invalid, culprit = invalid | rows, culprit or clause
        rejected += invalid.bit_count()
    if rejected:
        demand = " | ".join("!" * (literal < 0) + sample.features[abs(literal) - 1] for literal in culprit) or "false"
        yield (
            f"FeatureIDE will call {rejected:,} of the {counted(len(sample), 'configuration')} invalid, but the file "
            f"allows them. It misreads the model as demanding {demand}"
        )


def _violated_rules(true: Formula, theirs: Formula, own_clauses: int) -> Iterator[int]:
    variable = [0, *true.features.values()]
    clauses = [[variable[x] if x > 0 else -variable[-x] for x in clause] for clause in theirs.clauses]
    known, shared = set(map(frozenset, clauses)), set(map(abs, variable))
    suspects = [index for index in range(own_clauses) if frozenset(true.clauses[index]) not in known]
    if not (suspects and true.rules and clauses and all(clauses)):  # Without clauses, FeatureIDE has failed.
        return
    # A clause with helper variables never has a twin, so it is less suspect than one without.
    suspects.sort(key=lambda index: not shared.issuperset(map(abs, true.clauses[index])))

    with _Opponent(clauses, shared, true.num_variables) as opponent:
        deadline = time.thread_time() + _CPU_SECONDS
        done: set[int] = set()
        for index in suspects:
            if time.thread_time() > deadline:
                return
            if index not in done and (rule := rule_at(true, index)) >= 0:
                stop = true.rules[rule + 1].first_clause if rule + 1 < len(true.rules) else own_clauses
                owned = range(true.rules[rule].first_clause, stop)
                done.update(owned)
                if opponent.breaks([true.clauses[each] for each in owned], deadline):
                    yield rule


class _Opponent:
    """Looks among FeatureIDE's configurations for one that breaks a rule."""

    def __init__(self, clauses: Sequence[Clause], shared: set[int], num_variables: int) -> None:
        from pysat.solvers import Minisat22  # Most models need no solver, and loading it takes a moment.

        self._new_solver = Minisat22
        self._solver = Minisat22(bootstrap_with=[*clauses, [num_variables + 1]])  # The unit declares all variables.
        self._shared = shared
        self._top = num_variables + 1

    def __enter__(self) -> "_Opponent":
        return self

    def __exit__(self, *_: object) -> None:
        self._solver.delete()

    def breaks(self, rule: Sequence[Clause], deadline: float) -> bool:
        """Whether a configuration was found for which no values of the rule's helper variables satisfy the rule.

        If some values do, the next candidate must fail under those values. That rules out only configurations which
        obey the rule, and without helpers it leaves exactly those that break it.
        """
        features = sorted(self._shared.intersection(abs(literal) for clause in rule for literal in clause))
        searching = self._fresh()
        with self._new_solver(bootstrap_with=rule) as judge:
            for attempt in range(_ATTEMPTS):
                self._solver.set_phases([variable if attempt % 2 else -variable for variable in features])
                self._solver.conf_budget(_CONFLICTS)
                if time.thread_time() > deadline or not self._solver.solve_limited([searching]):
                    return False
                values = self._solver.get_model()
                judge.conf_budget(_CONFLICTS)
                obeyed = judge.solve_limited([values[variable - 1] for variable in features])
                if not obeyed:
                    return obeyed is not None
                self._demand_failure(rule, judge.get_model(), searching)
        return False

    def _demand_failure(self, rule: Sequence[Clause], values: Sequence[int], searching: int) -> None:
        failures = []
        for clause in rule:
            if not any(abs(x) not in self._shared and values[abs(x) - 1] == x for x in clause):
                failures.append(fails := self._fresh())
                self._solver.append_formula([[-fails, -x] for x in clause if abs(x) in self._shared])
        self._solver.add_clause([-searching, *failures])

    def _fresh(self) -> int:
        self._top += 1
        return self._top
