# Disjoint sets of numbers. `parent` leads from each to the least of its set.
from sammy_fide.solver.kernels.native cimport Ints

cdef inline int find(Ints parent, int member) noexcept nogil:
    while parent[member] != member:
        parent[member] = parent[parent[member]]
        member = parent[member]
    return member
