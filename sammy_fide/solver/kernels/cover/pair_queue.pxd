cimport cython
from libcpp.vector cimport vector
from sammy_fide.solver.kernels.native cimport Bits

cdef struct Entry:
    int index
    int partner

@cython.final
cdef class PairQueue:
    cdef vector[int] first, second, blocked, heap
    cdef vector[int] place  # in the heap, or -1
    cdef vector[vector[Entry]] waiting  # by literal

    cdef int clear(self) noexcept nogil
    cdef int add(self, int a, int b, int blocked) except -1 nogil
    cdef int pop(self) noexcept nogil
    cdef int notice(self, Bits row, int literal) noexcept nogil
    cdef int _remove(self, int index) noexcept nogil
    cdef int _settle(self, int index, int at) noexcept nogil
