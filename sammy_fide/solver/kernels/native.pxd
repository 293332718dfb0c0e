# Declarations of native.h and vector_loops.h, which document each function.
from libc.stdint cimport uint64_t

ctypedef uint64_t word
ctypedef word* Bits
ctypedef int* Ints
ctypedef long long Wide

cdef extern from "native.h" namespace "sammy" nogil:
    enum: BLOCK
    int lowest(word bits)
    void prefetch(const void* address)
    int popcount(word bits)
    bint has(const word* bits, unsigned at)
    void put(word* bits, unsigned at)
    void drop(word* bits, unsigned at)
    void drop_shared(word* bits, unsigned at)
    word random_word(word* state)
    int random_below(word* state, int bound)
    int vector_level()

    void or_into "sammy::chosen.or_into"(word* target, const word* source, long length)
    void meet "sammy::chosen.meet"(word* target, const word* a, const word* b, long length)
    bint add_new "sammy::chosen.add_new"(word* target, word* news, const word* bits)
    void add_chosen "sammy::chosen.add_chosen"(
        unsigned* sums, const int* values, const word* chosen, long halves)
    bint lean_line "sammy::chosen.lean_line"(
        word* line, long length, const word* a, const word* b, const word* c, const word* d,
        const word* either, const word* other)
    long count_common "sammy::chosen.count_common"(const word* a, const word* b, long length, long limit)
    int list_common "sammy::chosen.list_common"(const word* a, const word* b, word invert, long length, int* out)
    int tally_block "sammy::chosen.tally_block"(
        word* seen, const word* wanted, int times, const word* rows, long stride, const int* chosen, int count)
    void fold_rows "sammy::chosen.fold_rows"(
        word* never, word* single, const word* wanted, long length, const word* rows, long stride,
        const int* chosen, int count)
    bint fold_set "sammy::chosen.fold_set"(
        word* never, word* single, const word* wanted, long length, const word* rows, Py_ssize_t stride,
        const word* chosen, long words)
    long keep_rare "sammy::chosen.keep_rare"(
        word* line, long length, const word* rows, Py_ssize_t stride, const word* chosen, long words, int times)

cdef inline int list_both(const word* a, const word* b, long length, int* out) noexcept nogil:
    return list_common(a, b, 0, length, out)

cdef inline int list_only(const word* a, const word* b, long length, int* out) noexcept nogil:
    """The positions in a that are not in b."""
    return list_common(a, b, ~(<word>0), length, out)

cdef inline int list_bits(const word* bits, long length, int* out) noexcept nogil:
    return list_common(bits, bits, 0, length, out)

cdef inline word* holding_all(
    word* columns, long words, const int* literals, int count, word* scratch
) noexcept nogil:
    """The rows that hold all these literals, of which there must be one. With more, the answer is in `scratch`."""
    cdef word* rows = columns + <Py_ssize_t>literals[0] * words
    cdef word* column
    for i in range(1, count):
        column = columns + <Py_ssize_t>literals[i] * words
        for k in range(words):
            scratch[k] = rows[k] & column[k]
        rows = scratch
    return rows

cdef inline bint has_all(const word* row, const int* literals, int count) noexcept nogil:
    for i in range(count):
        if not has(row, literals[i]):
            return False
    return True

cdef inline int first_common(const word* a, const word* b) noexcept nogil:
    """The first position in both. There must be one."""
    cdef int i = 0
    while not a[i] & b[i]:
        i += 1
    return 64 * i + lowest(a[i] & b[i])
