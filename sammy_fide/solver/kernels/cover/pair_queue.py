"""Uncovered pairs, the one that most rows reject first."""

import cython
from cython.cimports.sammy_fide.solver.kernels.cover.pair_queue import Entry
from cython.cimports.sammy_fide.solver.kernels.native import Bits, has


@cython.cclass
class PairQueue:
    """A binary heap of pair indices. It counts rejecting rows, not accepting ones, so a new row changes nothing."""

    def __init__(self, num_literals: int) -> None:
        self.waiting.resize(num_literals)

    def clear(self) -> cython.int:
        for i in range(self.first.size()):
            self.waiting[self.first[i]].clear()
            self.waiting[self.second[i]].clear()
        self.first.clear()
        self.second.clear()
        self.blocked.clear()
        self.heap.clear()
        self.place.clear()

    def add(self, a: cython.int, b: cython.int, blocked: cython.int) -> cython.int:
        entry = cython.declare(Entry)
        entry.index, entry.partner = self.first.size(), b
        self.waiting[a].push_back(entry)
        entry.partner = a
        self.waiting[b].push_back(entry)
        self.first.push_back(a)
        self.second.push_back(b)
        self.blocked.push_back(blocked)
        self.place.push_back(0)
        self.heap.push_back(entry.index)
        return self._settle(entry.index, self.heap.size() - 1)

    def pop(self) -> cython.int:
        index: cython.int = self.heap[0]
        self._remove(index)
        return index

    def notice(self, row: Bits, literal: cython.int) -> cython.int:
        """The row is about to get this literal: drop the pairs that this covers, and promote those that it blocks."""
        for sign in range(2):
            entries: cython.pointer[Entry] = self.waiting[literal ^ sign].data()
            count: cython.int = self.waiting[literal ^ sign].size()
            i: cython.int = 0
            while i < count:
                index: cython.int = entries[i].index
                if self.place[index] < 0:
                    count -= 1
                    entries[i] = entries[count]
                    self.waiting[literal ^ sign].pop_back()
                    continue
                if sign and not has(row, entries[i].partner ^ 1):
                    self.blocked[index] += 1
                    self._settle(index, self.place[index])
                elif not sign and has(row, entries[i].partner):
                    self._remove(index)
                i += 1

    def _remove(self, index: cython.int) -> cython.int:
        at: cython.int = self.place[index]
        last: cython.int = self.heap.back()
        self.heap.pop_back()
        self.place[index] = -1
        if last == index:
            return 0
        size: cython.int = self.heap.size()
        while 2 * at + 1 < size:  # the gap sinks to a leaf, from which the last entry rises
            child: cython.int = 2 * at + 1
            if child + 1 < size and self.blocked[self.heap[child + 1]] > self.blocked[self.heap[child]]:
                child += 1
            self.heap[at] = self.heap[child]
            self.place[self.heap[at]] = at
            at = child
        return self._settle(last, at)

    def _settle(self, index: cython.int, at: cython.int) -> cython.int:
        while at and self.blocked[self.heap[(at - 1) >> 1]] < self.blocked[index]:
            self.heap[at] = self.heap[(at - 1) >> 1]
            self.place[self.heap[at]] = at
            at = (at - 1) >> 1
        self.heap[at] = index
        self.place[index] = at
