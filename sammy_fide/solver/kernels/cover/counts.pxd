from sammy_fide.solver.kernels.native cimport Bits, Ints, word

cdef int sweep_block(
    Bits block, int at, int literal, Ints holders, int count, int times, word[:, ::1] rows, word[:, ::1] columns
) except -1 nogil
