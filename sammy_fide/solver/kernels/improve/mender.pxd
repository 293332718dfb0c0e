cimport cython
from libcpp.vector cimport vector
from sammy_fide.solver.kernels.native cimport Bits, Ints, Wide, word
from sammy_fide.solver.kernels.propagator cimport Propagator

@cython.final
cdef class Mender:
    cdef Propagator clauses
    cdef word[:, ::1] closure
    cdef vector[word] row, locked
    cdef vector[int] found, broken
    cdef vector[int] flips  # the first `count` are the literals made true
    cdef int count, num_literals
    cdef Ints loss
    cdef Py_ssize_t stride
    cdef Wide cost  # the summed loss of the flips
    cdef readonly Wide ticks

    cdef int force(self, Bits row, Bits forced, Ints loss, Py_ssize_t stride) noexcept nogil
    cdef Wide _loss(self, int literal) noexcept nogil
    cdef int _flip_listed(self, int end) noexcept nogil
    cdef bint mend(self, Bits forced, Bits locks, Wide limit, Bits random) except -1 nogil
    cdef int _cheapest(self, int clause, Bits random, Ints options) noexcept nogil
