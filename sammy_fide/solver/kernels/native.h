// Bit operations, random numbers, and the run-time choice of vector instructions for vector_loops.h.
// SAMMY_SIMD=portable|avx2|avx512 caps that choice.
#pragma once
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#ifdef _MSC_VER
#include <intrin.h>
#endif
#if defined(__GNUC__) && defined(__x86_64__)
#define SAMMY_X86
#include <cpuid.h>
#include <immintrin.h>
#endif

namespace sammy {

typedef uint64_t word;
typedef std::ptrdiff_t Stride;  // words from row to row; times a row's number, it may not fit Windows' 32-bit long
enum { BLOCK = 8 };

#ifdef _MSC_VER
static inline int lowest(word bits) {
    unsigned long position;
    _BitScanForward64(&position, bits);
    return int(position);
}
#else
static inline int lowest(word bits) { return __builtin_ctzll(bits); }
#endif

// A hint that this memory will soon be read. Any address is allowed.
static inline void prefetch(const void *address) {
#ifndef _MSC_VER
    __builtin_prefetch(address);
#endif
}

static inline int popcount(word bits) {
    bits -= (bits >> 1) & 0x5555555555555555ULL;
    bits = (bits & 0x3333333333333333ULL) + ((bits >> 2) & 0x3333333333333333ULL);
    return int((((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56);
}

static inline bool has(const word *bits, unsigned at) { return (bits[at >> 6] >> (at & 63)) & 1; }
static inline void put(word *bits, unsigned at) { bits[at >> 6] |= word(1) << (at & 63); }
static inline void drop(word *bits, unsigned at) { bits[at >> 6] &= ~(word(1) << (at & 63)); }

// For bits of which several threads drop some at once.
static inline void drop_shared(word *bits, unsigned at) {
#ifdef _MSC_VER
    _InterlockedAnd64((volatile long long *)(bits + (at >> 6)), ~(1LL << (at & 63)));
#else
    __atomic_fetch_and(bits + (at >> 6), ~(word(1) << (at & 63)), __ATOMIC_RELAXED);
#endif
}

// SplitMix64 (Steele, Lea and Flood, 2014).
static inline word random_word(word *state) {
    word z = (*state += 0x9E3779B97F4A7C15ULL);
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL;
    return z ^ (z >> 31);
}
static inline int random_below(word *state, int bound) { return int(((random_word(state) >> 32) * word(bound)) >> 32); }

// A table in place of a shift, which not every instruction set can do lane by lane.
struct SingleBits {
    uint32_t of[32] = {};
    constexpr SingleBits() { for (int k = 0; k < 32; k++) of[k] = uint32_t(1) << k; }
};
static constexpr SingleBits SINGLE_BITS;

struct Loops {
    void (*or_into)(word *, const word *, long);
    void (*meet)(word *, const word *, const word *, long);
    bool (*add_new)(word *, word *, const word *);
    void (*add_chosen)(uint32_t *, const int *, const word *, long);
    bool (*lean_line)(word *, long, const word *, const word *, const word *, const word *, const word *, const word *);
    long (*count_common)(const word *, const word *, long, long);
    int (*list_common)(const word *, const word *, word, long, int *);
    int (*tally_block)(word *, const word *, int, const word *, Stride, const int *, int);
    void (*fold_rows)(word *, word *, const word *, long, const word *, Stride, const int *, int);
    bool (*fold_set)(word *, word *, const word *, long, const word *, Stride, const word *, long);
    long (*keep_rare)(word *, long, const word *, Stride, const word *, long, int);
};

#define EACH for (int k = 0; k < BLOCK; k++)

namespace portable {
#define LOOP static inline
struct Block { word w[BLOCK]; };
LOOP Block load(const word *from) { Block b; EACH b.w[k] = from[k]; return b; }
LOOP void store(word *to, Block b) { EACH to[k] = b.w[k]; }
LOOP Block operator&(Block a, Block b) { EACH a.w[k] &= b.w[k]; return a; }
LOOP Block operator|(Block a, Block b) { EACH a.w[k] |= b.w[k]; return a; }
LOOP Block operator^(Block a, Block b) { EACH a.w[k] ^= b.w[k]; return a; }
LOOP Block operator^(Block a, word b) { EACH a.w[k] ^= b; return a; }
LOOP bool any(Block b) { word all = 0; EACH all |= b.w[k]; return all != 0; }
LOOP unsigned nonzero(Block b) { unsigned mask = 0; EACH mask |= unsigned(b.w[k] != 0) << k; return mask; }
LOOP int ones(Block b) { int total = 0; EACH total += popcount(b.w[k]); return total; }
#include "vector_loops.h"
#undef LOOP
}  // namespace portable

#ifdef SAMMY_X86
namespace avx2 {
#define LOOP __attribute__((target("avx2,popcnt,bmi"))) static inline
struct Block { __m256i low, high; };
LOOP Block load(const word *p) { return {_mm256_loadu_si256((const __m256i *)p), _mm256_loadu_si256((const __m256i *)p + 1)}; }
LOOP void store(word *p, Block b) { _mm256_storeu_si256((__m256i *)p, b.low), _mm256_storeu_si256((__m256i *)p + 1, b.high); }
LOOP Block operator&(Block a, Block b) { return {a.low & b.low, a.high & b.high}; }
LOOP Block operator|(Block a, Block b) { return {a.low | b.low, a.high | b.high}; }
LOOP Block operator^(Block a, Block b) { return {a.low ^ b.low, a.high ^ b.high}; }
LOOP Block operator^(Block a, word b) { return a ^ Block{_mm256_set1_epi64x(b), _mm256_set1_epi64x(b)}; }
LOOP bool any(Block b) { return !_mm256_testz_si256(b.low | b.high, b.low | b.high); }
LOOP unsigned zeros(__m256i half) { return _mm256_movemask_pd((__m256d)_mm256_cmpeq_epi64(half, _mm256_setzero_si256())); }
LOOP unsigned nonzero(Block b) { return 0xFF ^ (zeros(b.low) | zeros(b.high) << 4); }
LOOP int ones(Block b) { word w[BLOCK]; store(w, b); int total = 0; EACH total += __builtin_popcountll(w[k]); return total; }
#include "vector_loops.h"
#undef LOOP
}  // namespace avx2

namespace avx512 {
#define LOOP __attribute__((target("avx512f,avx512vpopcntdq,popcnt,bmi"))) static inline
struct Block { __m512i all; };
LOOP Block load(const word *from) { return {_mm512_loadu_si512(from)}; }
LOOP void store(word *to, Block b) { _mm512_storeu_si512(to, b.all); }
LOOP Block operator&(Block a, Block b) { return {a.all & b.all}; }
LOOP Block operator|(Block a, Block b) { return {a.all | b.all}; }
LOOP Block operator^(Block a, Block b) { return {a.all ^ b.all}; }
LOOP Block operator^(Block a, word b) { return {a.all ^ _mm512_set1_epi64(b)}; }
LOOP unsigned nonzero(Block b) { return _mm512_test_epi64_mask(b.all, b.all); }
LOOP bool any(Block b) { return nonzero(b) != 0; }
LOOP int ones(Block b) {
    __m128i bytes = _mm512_maskz_cvtepi64_epi8(0xFF, _mm512_popcnt_epi64(b.all));
    return _mm_cvtsi128_si32(_mm_sad_epu8(bytes, _mm_setzero_si128()));
}
#include "vector_loops.h"
#undef LOOP
}  // namespace avx512
#endif
#undef EACH

// The best instructions that the CPU has and whose registers the system saves: 0 is portable, 1 AVX2 and 2 AVX-512.
// It asks the CPU itself, since __builtin_cpu_supports always says no under the compiler that builds the wheels.
static int supported_level() {
#ifdef SAMMY_X86
    const auto all = [](unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; };
    const unsigned YMM_STATE = 0x06, ZMM_STATE = 0xE6;
    unsigned a, b, c, d, saved;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !all(c, bit_OSXSAVE | bit_AVX | bit_POPCNT)) return 0;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if (!all(saved, YMM_STATE) || !__get_cpuid_count(7, 0, &a, &b, &c, &d) || !all(b, bit_AVX2 | bit_BMI)) return 0;
    return all(saved, ZMM_STATE) && all(b, bit_AVX512F) && all(c, bit_AVX512VPOPCNTDQ) ? 2 : 1;
#else
    return 0;
#endif
}

// The level in use.
static int vector_level() {
    static const int level = supported_level();  // CPUID is slow in a virtual machine
    const char *cap = std::getenv("SAMMY_SIMD");
    if (cap && !std::strcmp(cap, "portable")) return 0;
    return cap && !std::strcmp(cap, "avx2") && level > 1 ? 1 : level;
}

#ifdef SAMMY_X86
static const Loops chosen = vector_level() == 2 ? avx512::loops : vector_level() ? avx2::loops : portable::loops;
#else
static const Loops chosen = portable::loops;
#endif

}  // namespace sammy
