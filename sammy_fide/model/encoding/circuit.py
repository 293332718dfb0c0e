"""Gates and counting constraints as clauses.

Every helper variable is defined in both directions. So unit propagation fixes all helpers once the features are set,
and the clauses have exactly one solution for each valid configuration.
"""

from collections.abc import Sequence
from itertools import combinations
from math import comb

from sammy_fide.model.encoding import weighted

# A counting constraint is spelt out without helpers up to this many literals: at-most-one of 32, pair by pair.
MOST_PLAIN_LITERALS = 32 * 31


class Circuit:
    """A growing CNF. The variable `true` must be true in it, and serves as the constant."""

    def __init__(self, num_variables: int, true: int = 1) -> None:
        self.num_variables, self.true = num_variables, true
        self.clauses: list[list[int]] = []
        self.known_gates: dict[frozenset[int], int] = {}

    def add(self, clause: list[int]) -> None:
        """Add a clause without repeated literals, unless it always holds."""
        if len({*map(abs, clause)}) < len(clause):
            distinct = dict.fromkeys(clause)
            if any(-literal in distinct for literal in distinct):
                return
            clause = list(distinct)
        self.clauses.append(clause or [-self.true])

    def _helper(self) -> int:
        self.num_variables += 1
        return self.num_variables

    def any_of(self, literals: Sequence[int]) -> int:
        if len(literals) < 2:
            return literals[0] if literals else -self.true
        inputs = frozenset(literals)
        if inputs not in self.known_gates:
            gate = self.known_gates[inputs] = self._helper()
            self.add([-gate, *literals])
            self.clauses += [[gate, -literal] for literal in literals]
        return self.known_gates[inputs]

    def all_of(self, literals: Sequence[int]) -> int:
        return -self.any_of([-literal for literal in literals])

    def same(self, a: int, b: int) -> int:
        gate = self._helper()
        for clause in ([-gate, -a, b], [-gate, a, -b], [gate, a, b], [gate, -a, -b]):
            self.add(clause)
        return gate

    def more_than(self, count: int, literals: Sequence[int]) -> int:
        """A literal that says whether more than `count` of the literals are true."""
        return self._sorted(literals, count + 1)[count] if count < len(literals) else -self.true

    def at_most(self, count: int, literals: Sequence[int], unless: Sequence[int] = ()) -> None:
        """Require that at most `count` of the literals are true, or else one of `unless`."""
        total = len(literals)
        if count >= total:
            return
        if count < 0:
            self.add([*unless])
        elif count in (0, total - 1) or (total <= 32 and comb(total, count + 1) * (count + 1) <= MOST_PLAIN_LITERALS):
            for chosen in combinations([-literal for literal in literals], count + 1):
                self.add([*unless, *chosen])
        elif count == 1:
            earlier = literals[0]
            for position, literal in enumerate(literals[1:], 2):
                self.add([*unless, -earlier, -literal])
                if position < total:
                    earlier = self.any_of([earlier, literal])
        elif 2 * count < total:
            self.add([*unless, -self.more_than(count, literals)])
        else:
            self.add([*unless, self.more_than(total - count - 1, [-literal for literal in literals])])

    def weighs(self, weights: Sequence[int], literals: Sequence[int], bound: int) -> int:
        """A literal that says whether the true literals weigh `bound` or more, which is from 1 to their total.

        On a decision diagram, unit propagation finds every forced literal. Where that is larger than a network of
        sorters, the network takes its place; there propagation still finds every violation.
        """
        most_states = min(weighted.network_size(weights), weighted.MOST_DIAGRAM_STATES)
        if (nodes := weighted.diagram(weights, bound, most_states)) is not None:
            return self._decided(nodes, literals)
        spare = sum(weights) - bound
        if spare < bound:  # The network grows with its bound, so it may be smaller for the weight that is left out.
            clipped = [min(weight, spare + 1) for weight in weights]
            return -self._added(clipped, [-literal for literal in literals], spare + 1)
        return self._added(weights, literals, bound)

    def _decided(self, nodes: Sequence[weighted.Node], literals: Sequence[int]) -> int:
        """Taking a weight never hurts, so a node is `without or (literal and taken)`, and implies `taken`."""
        gates = [-self.true, self.true]
        for position, low, high in nodes:
            literal, without, taken = literals[position], gates[low], gates[high]
            if high == weighted.TRUE:
                gates.append(literal if low == weighted.FALSE else self.any_of([literal, without]))
            elif low == weighted.FALSE:
                gates.append(self.all_of([literal, taken]))
            else:
                gates.append(gate := self._helper())
                for clause in ([gate, -without], [gate, -literal, -taken], [-gate, taken], [-gate, literal, without]):
                    self.add(clause)
        return gates[-1]

    def _added(self, weights: Sequence[int], literals: Sequence[int], bound: int) -> int:
        """Add the weights bit by bit, with each column counted in unary: the "polynomial watchdog" encoding.

        A column sorts the literals that have its bit, and merges in every second output of the column before as its
        carry. A constant is added that makes the bound a multiple of the top bit, so that the top column alone decides.
        """
        top = max(weights).bit_length() - 1
        padding = -bound % (1 << top)
        needed = (bound + padding) >> top
        count: Sequence[int] = ()
        carry: Sequence[int] = ()
        for bit in range(top + 1):
            keep = needed << (top - bit)
            column = [literal for weight, literal in zip(weights, literals, strict=True) if weight >> bit & 1]
            count = self._merged(self._sorted(column, keep), carry, keep)
            carry = count[0 if padding >> bit & 1 else 1 :: 2]
        return count[needed - 1]

    def _sorted(self, literals: Sequence[int], keep: int) -> Sequence[int]:
        """The `keep` largest values, true first: Batcher's odd-even merge sort, cut off after each merge.

        It takes O(n log² keep) gates, and unit propagation on it enforces a bound as soon as that is reached.
        """
        if len(literals) < 2:
            return literals
        half = len(literals) // 2
        return self._merged(self._sorted(literals[:half], keep), self._sorted(literals[half:], keep), keep)

    def _merged(self, a: Sequence[int], b: Sequence[int], keep: int) -> Sequence[int]:
        if not a or not b or not keep:
            return (a or b)[:keep]
        if len(a) == len(b) == 1:
            merged, pairs, rest = [], [(a[0], b[0])], []
        else:
            even, odd = self._merged(a[::2], b[::2], keep // 2 + 1), self._merged(a[1::2], b[1::2], keep // 2)
            merged, pairs = [even[0]], list(zip(odd, even[1:], strict=False))
            rest = [*odd[len(pairs) :], *even[len(pairs) + 1 :]]
        for pair in pairs:
            merged.append(self.any_of(pair))
            if len(merged) < keep:
                merged.append(self.all_of(pair))
        return (merged + rest)[:keep]
