cimport cython
from libcpp.vector cimport vector
from sammy_fide.solver.kernels.native cimport Bits, Ints, Wide, word

cdef struct Watch:
    int clause
    int blocker

cdef enum:
    END = -1       # closes each clause in a flat array
    NO_REASON = -2

cdef enum:  # how `decide` ends
    REFUTED = 0
    SATISFIED = 1
    UNFINISHED = 2

cdef enum:  # how far `decide` goes
    TO_THE_END = 0
    WHILE_HOPEFUL = 1  # it stops if every preferred literal that is not required has been refuted
    PREFERRED_ONLY = 2    # it stops once each preferred literal is granted or refuted

@cython.final
cdef class Cdcl:
    cdef readonly int num_variables
    cdef readonly bint void
    cdef readonly Wide ticks
    cdef readonly Wide conflicts
    cdef unsigned char[::1] halt
    cdef vector[signed char] value  # by literal: 1 true, -1 false, 0 open
    cdef vector[int] level, reason, trail, learned, conflict, lesson, touched
    cdef vector[int] starts  # the trail's length at each decision
    cdef vector[int] arena  # each long clause: its size, then its literals, the two watched ones first
    cdef vector[int] shared  # short learned clauses, flat, until someone takes them
    cdef vector[vector[int]] implied
    cdef vector[vector[Watch]] watches
    cdef vector[char] seen
    cdef vector[char] phase  # the sign that a free variable gets
    cdef vector[int] older, newer
    cdef int head, newest
    cdef int cursor  # every variable newer than this one is assigned
    cdef public int max_learned  # long learned clauses; with more, half of them are forgotten

    cdef int add(self, Ints literals, int size) except -1 nogil
    cdef int _attach(self, Ints literals, int size) except -1 nogil
    cdef bint propagate(self) except -1 nogil
    cdef bint assume(self, int literal) except -1 nogil
    cdef bint assume_all(self, Ints literals, int count) except -1 nogil
    cdef int backtrack(self, int level) noexcept nogil
    cdef int antecedents(self, int literal, Ints single, Ints* first) noexcept nogil
    cdef int _learn(self) except -1 nogil
    cdef bint _is_redundant(self, int literal) noexcept nogil
    cdef int _bump(self, int variable) noexcept nogil
    cdef int _forget(self) except -1 nogil
    cdef int _compact(self) except -1 nogil
    cdef bint search(self, Ints preferred, int count, int required) except -1 nogil
    cdef int decide(self, Ints preferred, int count, int required, Wide ticks, int extent) except -1 nogil
    cdef int export(self, Bits row) noexcept nogil
    cdef int depth(self) noexcept nogil
    cdef inline int assign(self, int literal, int reason) except -1 nogil
