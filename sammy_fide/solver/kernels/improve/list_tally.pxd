from libcpp.vector cimport vector
from sammy_fide.solver.kernels.native cimport Bits, Ints, Wide, word
from sammy_fide.solver.kernels.improve.tally cimport Tally

cdef struct Record:
    int count    # of the rows that hold it
    int holders  # their numbers, combined by exclusive or: with a count of 1, the number of that row
    int weight
    int listed   # bit k: it is in the open list of its literal k. Bit ANYWHERE: it is in the list of all

cdef struct Entry:
    int third
    int item

cdef struct Run:  # the entries from the previous run's end on, which share their second literal
    int second
    int end

cdef enum:
    ANYWHERE = 30

cdef class ListTally(Tally):
    cdef int width
    cdef vector[int] multiplicity, open_list, found
    cdef vector[int] members  # `width` literals for each item
    cdef vector[Record] records
    cdef vector[vector[Entry]] entries  # by literal
    cdef vector[vector[Run]] runs
    cdef vector[vector[int]] open_with
    cdef int picked_item, num_found
    cdef int bonus  # what a subclass adds to each weight in its own count

    cdef Ints _literals(self, int item) noexcept nogil
    cdef int _move_row(self, int source, int target) except -1 nogil
    cdef int _gained(self, int item) noexcept nogil
    cdef int _index(self, int first) except -1 nogil
    cdef int _within(self, Bits row, int literal) noexcept nogil
    cdef int _credit(self, int r, int item, int weight) noexcept nogil
    cdef int _uncover(self, int item) except -1 nogil
    cdef int take(self, int r, int literal) except -1 nogil
    cdef int give(self, int r, int literal) except -1 nogil
    cdef int pick(self, Bits random) noexcept nogil
    cdef int raise_picked(self, int amount) except -1 nogil
    cdef int fade(self, int percent) noexcept nogil
    cdef Wide gain(self, Bits row, Ints flips, int count) noexcept nogil
