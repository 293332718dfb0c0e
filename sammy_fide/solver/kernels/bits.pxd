from libcpp.vector cimport vector

cdef object to_array(vector[int] values)
