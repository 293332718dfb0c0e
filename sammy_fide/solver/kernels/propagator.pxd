cimport cython
from libcpp.vector cimport vector
from sammy_fide.solver.kernels.native cimport Bits, Ints, Wide

cdef struct Occurrence:
    int clause  # where it starts in the arena
    int first   # two of its other literals, which mostly show that it needs no look
    int second

@cython.final
cdef class Propagator:
    cdef vector[vector[int]] implied
    cdef vector[vector[Occurrence]] occurs  # by literal: its long clauses
    cdef vector[int] pushed
    cdef vector[int] arena  # each long clause: its size, then its literals, the one that last satisfied it first
    cdef vector[int] suspects  # long clauses that may have become unit
    cdef readonly Wide ticks

    cdef int add(self, Ints literals, int size) except -1 nogil
    cdef bint push_all(self, Bits row, Ints literals, int count) except -1 nogil
    cdef bint push_more(self, Bits row, int literal) except -1 nogil
    cdef bint _propagate(self, Bits row, size_t start) except -1 nogil
    cdef inline int _put(self, Bits row, int literal) except -1 nogil
    cdef inline bint _settle(self, Bits row, int clause) except -1 nogil
    cdef int undo(self, Bits row, size_t keep) except -1 nogil
    cdef bint is_broken(self, Bits row, int clause) noexcept nogil
