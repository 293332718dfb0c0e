"""The local search's weight for each pair. Few pairs are ever raised, so those live in a hash table."""

from typing import Any

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.sammy_fide.solver.kernels.bits import to_array
from cython.cimports.sammy_fide.solver.kernels.native import Wide, put, random_word, word

from sammy_fide.solver.kernels.bits import zeros


@cython.cclass
class PairWeights:
    def __init__(self, num_literals: int, aliases: Any = (), num_fixed: int = 0) -> None:
        """Each pair's weight starts at 1, or with `aliases` and `num_fixed` at the pair's multiplicity."""
        self.raised = zeros(num_literals, num_literals)
        self.aliases = aliases
        self.num_fixed = num_fixed
        self.keys.resize(1024, -1)
        self.extra.resize(1024)

    def raised_pairs(self) -> Any:
        """Lines of two literals and the weight that their pair has gained."""
        found = cython.declare(vector[cython.int])
        for i in range(self.keys.size()):
            if self.keys[i] >= 0:
                found.push_back(self.keys[i] >> 32)
                found.push_back(cython.cast(cython.int, self.keys[i]))
                found.push_back(self.extra[i])
        return to_array(found).reshape(-1, 3)

    def raise_all(self, pairs: cython.int[:, ::1], amounts: cython.int[::1]) -> None:
        """Add these amounts to the pairs' weights. Call it before a tally takes the weights."""
        for i in range(pairs.shape[0]):
            self.add(pairs[i, 0], pairs[i, 1], amounts[i])

    def _slot(self, key: Wide) -> cython.size_t:
        state: word = key
        slot: cython.size_t = random_word(cython.address(state)) & (self.keys.size() - 1)
        while self.keys[slot] != key and self.keys[slot] >= 0:
            slot = (slot + 1) & (self.keys.size() - 1)
        return slot

    def add(self, a: cython.int, b: cython.int, amount: cython.int) -> cython.int:
        keys = cython.declare(vector[Wide])
        extra = cython.declare(vector[cython.int])
        if 2 * self.count > cython.cast(Wide, self.keys.size()):
            keys.resize(2 * self.keys.size(), -1)
            extra.resize(keys.size())
            keys.swap(self.keys)
            extra.swap(self.extra)
            for i in range(keys.size()):
                if keys[i] >= 0:
                    self.extra[self._slot(keys[i])] = extra[i]
                    self.keys[self._slot(keys[i])] = keys[i]
        key: Wide = (cython.cast(Wide, min(a, b)) << 32) + max(a, b)
        slot: cython.size_t = self._slot(key)
        self.count += self.keys[slot] < 0
        self.keys[slot] = key
        self.extra[slot] += amount
        put(cython.address(self.raised[a, 0]), b)
        put(cython.address(self.raised[b, 0]), a)
