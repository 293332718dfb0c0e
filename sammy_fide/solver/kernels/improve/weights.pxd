cimport cython
from libcpp.vector cimport vector
from sammy_fide.solver.kernels.native cimport Wide, has, word

@cython.final
cdef class PairWeights:
    cdef word[:, ::1] raised
    cdef vector[int] aliases, extra
    cdef vector[Wide] keys  # open addressing; -1 is free
    cdef int num_fixed, count

    cdef size_t _slot(self, Wide key) noexcept nogil
    cdef int add(self, int a, int b, int amount) except -1 nogil

    cdef inline int multiplicity(self, int a, int b) noexcept nogil:
        """How many of the user's pairs this one stands for."""
        if self.aliases.empty():
            return 1
        cdef int m = self.aliases[a >> 1]
        return m * self.aliases[b >> 1] if a != b else m * (m - 1) // 2 + m * self.num_fixed

    cdef inline int get(self, int a, int b) noexcept nogil:
        if not has(&self.raised[a, 0], b):
            return self.multiplicity(a, b)
        return self.multiplicity(a, b) + self.extra[self._slot((<Wide>min(a, b) << 32) + max(a, b))]
