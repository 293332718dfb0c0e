cimport cython
from libcpp.vector cimport vector
from sammy_fide.solver.kernels.native cimport Bits, Ints, Wide

@cython.final
cdef class Propagator:
    cdef vector[vector[int]] implied, occurs
    cdef vector[int] arena, pushed
    cdef readonly Wide ticks

    cdef int add(self, Ints literals, int size) except -1 nogil
    cdef bint push(self, Bits row, int a, int b) except -1 nogil
    cdef bint push_all(self, Bits row, Ints literals, int count) except -1 nogil
    cdef bint _propagate(self, Bits row) except -1 nogil
    cdef int undo(self, Bits row) noexcept nogil
