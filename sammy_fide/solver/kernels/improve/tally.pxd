from libcpp.vector cimport vector
from sammy_fide.solver.kernels.native cimport Bits, Ints, Wide, word

cdef class Tally:
    cdef readonly int size
    cdef readonly Wide missing
    cdef readonly Wide ticks
    cdef word[:, ::1] rows, columns
    cdef int[:, ::1] loss
    cdef vector[int] picked
    cdef int num_literals

    cdef int take(self, int r, int literal) except -1 nogil
    cdef int give(self, int r, int literal) except -1 nogil
    cdef int pick(self, Bits random) noexcept nogil
    cdef int raise_picked(self, int amount) except -1 nogil
    cdef int fade(self, int percent) noexcept nogil
    cdef Wide gain(self, Bits row, Ints flips, int count) noexcept nogil
    cdef Wide overlap(self, int r, Ints flips, int count) noexcept nogil
