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
    cdef vector[int] flips, price, preferred, lessons
    cdef vector[word] base
    cdef Wide searched
    cdef int obstacle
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
