from libcpp.vector cimport vector
from sammy_fide.solver.kernels.native cimport Bits, Ints, Wide, word
from sammy_fide.solver.kernels.improve.tally cimport Tally
from sammy_fide.solver.kernels.improve.weights cimport PairWeights

cdef class PairTally(Tally):
    cdef readonly PairWeights weights
    cdef word[:, ::1] wanted, sole, open, listed
    cdef vector[int] open_count, holders, partners
    cdef vector[Wide] open_list  # the pairs flagged in `listed`: all uncovered ones, and some covered since
    cdef vector[word] mask, never, single
    cdef int words

    cdef int _credit(self, int r, int a, int b, int weight) noexcept nogil
    cdef int _uncover(self, int a, int b) except -1 nogil
    cdef int _set_sole(self, int r, int a, int b, bint sole) noexcept nogil
    cdef int _fold(self, int literal, Bits wanted) noexcept nogil
    cdef int take(self, int r, int literal) except -1 nogil
    cdef int give(self, int r, int literal) except -1 nogil
    cdef int pick(self, Bits random) noexcept nogil
    cdef int raise_picked(self, int amount) except -1 nogil
    cdef int fade(self, int percent) noexcept nogil
    cdef Wide gain(self, Bits row, Ints flips, int count) noexcept nogil
    cdef Wide overlap(self, int r, Ints flips, int count) noexcept nogil
