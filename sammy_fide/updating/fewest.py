"""The solutions of a formula that keep the most of some wanted literals: MaxSAT by the OLL algorithm.

All wanted literals are assumed. Each refusal gives a *core*, of which at least one literal must be lost. The core's
literals are then replaced by one that says "at most one of these is lost", and when that is itself in a core, by "at
most two", and so on (Morgado, Dodaro and Marques-Silva, 2014). Each core costs exactly one more loss. So once the
assumptions can be met, the solutions that meet them are exactly those with the fewest losses.

PySAT's RC2 does the same, but loads the formula anew for each set of wanted literals, and a plan has thousands.
"""

from sammy_fide.model.encoding.circuit import Circuit
from sammy_fide.model.formula import Formula
from sammy_fide.verifier.oracle import Clause, Job, Oracle

_SPARE_VARIABLES = 2_000  # of counters, beyond as many as the formula has, before the solver starts afresh


class FewestLosses:
    def __init__(self, formula: Formula, job: Job) -> None:
        self._formula, self._job = formula, job
        self._start()

    def _start(self) -> None:
        self.oracle = Oracle(self._formula.num_variables, self._formula.clauses, self._job)
        self._circuit = Circuit(0)  # it knows its gates, so a higher limit on a core shares those of the lower
        self._limits: dict[tuple[int, frozenset[int]], int] = {}  # kept, as many rows lose the same literals

    def demands(self, wanted: Clause) -> list[int]:
        """Literals that hold, under `oracle`, in just the solutions which lose the fewest of the wanted literals."""
        if self.oracle.fresh() > 2 * self._formula.num_variables + _SPARE_VARIABLES:
            self._start()
        # For each assumption that is a limit on a core's losses: the core, and the limit.
        assumed: dict[int, tuple[frozenset[int], int] | None] = dict.fromkeys(wanted)
        while not self.oracle.allows(list(assumed)):
            core = frozenset(self.oracle.core())
            assert core, "the formula is void"
            limits = [(own, most + 1) for own, most in filter(None, [assumed.pop(literal) for literal in core])]
            for own, most in [*limits, (core, 1)]:
                if most < len(own):
                    assumed[self._at_most(most, own)] = own, most
        return list(assumed)

    def _at_most(self, most: int, core: frozenset[int]) -> int:
        """A literal under which at most so many of the core's literals are false."""
        if (most, core) not in self._limits:
            circuit = self._circuit
            circuit.num_variables = self.oracle.fresh()
            self._limits[most, core] = -circuit.more_than(most, [-literal for literal in sorted(core)])
            while circuit.clauses:
                self.oracle.add(circuit.clauses.pop())
            while self.oracle.fresh() < circuit.num_variables:
                pass  # the circuit has taken these variables
        return self._limits[most, core]
