cimport cython
from libcpp.vector cimport vector
from sammy_fide.solver.kernels.native cimport Bits, Ints, Wide, word
from sammy_fide.solver.kernels.improve.weights cimport PairWeights

@cython.final
cdef class Tally:
    cdef readonly PairWeights weights
    cdef readonly int size
    cdef readonly Wide missing
    cdef readonly Wide ticks
    cdef word[:, ::1] wanted, rows, columns, sole, open, listed
    cdef int[:, ::1] loss
    cdef vector[int] open_count, holders, partners
    cdef vector[Wide] open_list
    cdef vector[word] mask, never, single
    cdef int num_literals, words

    cdef int _credit(self, int r, int a, int b, int weight) noexcept nogil
    cdef int _uncover(self, int a, int b) except -1 nogil
    cdef int _set_sole(self, int r, int a, int b, bint sole) noexcept nogil
    cdef int _fold(self, int literal, Bits wanted) noexcept nogil
    cdef int take(self, int r, int literal) except -1 nogil
    cdef int give(self, int r, int literal) noexcept nogil
    cdef Wide pick(self, Bits random) noexcept nogil
    cdef Wide gain(self, Bits row, Ints flips, int count) noexcept nogil
    cdef Wide overlap(self, int r, Ints flips, int count) noexcept nogil
    cdef int fade(self, int percent) noexcept nogil
