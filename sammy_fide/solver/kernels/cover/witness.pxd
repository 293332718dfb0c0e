cimport cython
from libcpp.vector cimport vector
from sammy_fide.solver.kernels.cdcl cimport Cdcl
from sammy_fide.solver.kernels.native cimport Bits, Ints, Wide, word
from sammy_fide.solver.kernels.propagator cimport Propagator

cdef enum:  # how `_mend` ends
    FITS = 0
    CONFLICT = 1
    STUCK = 2

@cython.final
cdef class Witnesses:
    cdef readonly Cdcl solver
    cdef readonly Propagator propagator
    cdef vector[int] preferred
    cdef vector[int] flips  # the literals that this mend has made true in the witness
    cdef vector[int] price  # by literal: the ticks of its last trial. The cheapest is tried first
    cdef vector[int] lessons  # flat clauses that it has learnt, until `take_lessons`
    cdef vector[word] base  # the witness of the empty row
    cdef Wide searched  # ticks, of searches that were not needed for an exact answer
    cdef int obstacle  # the trial literal at which a mend last got stuck. A search tries it first
    cdef public Wide free_ticks

    cdef bint begin(self, Bits row, Bits witness, Ints literals, int count) except -1 nogil
    cdef bint extend(self, Bits row, Bits witness, Ints literals, int count) except -1 nogil
    cdef bint refutes(self, int a, int b) except -1 nogil
    cdef int learn(self, Ints literals, int size) except -1 nogil
    cdef int _mend(self, Bits row, Bits witness, Ints literals, int count) except -1 nogil
    cdef int _follow(self, Bits witness, size_t start) except -1 nogil
    cdef bint _satisfy(self, Bits row, Bits witness, int clause) except -1 nogil
    cdef bint _search(self, Bits row, Bits witness, Ints literals, int count, Wide ticks) except -1 nogil
    cdef int _end_search(self) except -1 nogil
