cdef extern from "lifeline.h" nogil:
    void exit_with_parent(long parent)
