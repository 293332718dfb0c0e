// The bitset loops. native.h includes this file once per instruction set, each time in its own namespace.
// Lengths count words and are multiples of BLOCK, so the inner loops compile to whole vectors.

LOOP void or_into(word *__restrict target, const word *__restrict source, long length) {
    for (long i = 0; i < length; i += BLOCK)
        for (int k = 0; k < BLOCK; k++) target[i + k] |= source[i + k];
}

// `target`, which may be a or b, becomes a & b.
LOOP void meet(word *target, const word *a, const word *b, long length) {
    for (long i = 0; i < length; i += BLOCK) store(target + i, load(a + i) & load(b + i));
}

// Adds one block of bits to `target`, and to `news` those that it lacked. Returns whether there were any.
LOOP bool add_new(word *target, word *news, const word *bits) {
    Block before = load(target), after = before | load(bits);
    store(target, after);
    store(news, load(news) | (before ^ after));
    return any(before ^ after);
}

// Adds `values[i]` to `sums[i]` for each bit i of `chosen`. Both have 32 numbers for each of its `halves` half words.
// A sum may wrap round.
LOOP void add_chosen(uint32_t *__restrict sums, const int *__restrict values, const word *chosen, long halves) {
    for (long i = 0; i < halves; i++, sums += 32, values += 32) {
        const uint32_t bits = uint32_t(chosen[i / 2] >> (i % 2 * 32));
        if (bits)
            for (int k = 0; k < 32; k++) sums[k] += uint32_t(values[k]) & -uint32_t((bits & SINGLE_BITS.of[k]) != 0);
    }
}

// `line` becomes a & b & c & d & (either | other). Returns whether that has a bit.
LOOP bool lean_line(word *line, long length, const word *a, const word *b, const word *c, const word *d,
                    const word *either, const word *other) {
    bool found = false;
    for (long i = 0; i < length; i += BLOCK) {
        Block all = load(a + i) & load(b + i) & load(c + i) & load(d + i) & (load(either + i) | load(other + i));
        store(line + i, all);
        found |= any(all);
    }
    return found;
}

// The size of a & b. Stops at the first block that brings it to `limit` or above.
LOOP long count_common(const word *a, const word *b, long length, long limit) {
    long total = 0;
    for (long i = 0; i < length && total < limit; i += BLOCK) {
        Block both = load(a + i) & load(b + i);
        if (any(both)) total += ones(both);
    }
    return total;
}

// Writes the positions of a & (b ^ invert) to `out`, ascending, and returns how many there are.
LOOP int list_common(const word *a, const word *b, word invert, long length, int *out) {
    int count = 0;
    for (long i = 0; i < length; i += BLOCK) {
        for (unsigned used = nonzero(load(a + i) & (load(b + i) ^ invert)); used; used &= used - 1) {
            long at = i + lowest(used);
            for (word bits = a[at] & (b[at] ^ invert); bits; bits &= bits - 1) out[count++] = int(at * 64 + lowest(bits));
        }
    }
    return count;
}

// Counts up to three, per bit of one block, over the chosen rows: afterwards block t of `seen` holds the bits seen more
// than t times. Returns how many bits of `wanted` were seen fewer than `times` times.
LOOP int tally_block(word *seen, const word *wanted, int times, const word *rows, Stride stride, const int *chosen, int count) {
    Block once = load(seen), twice = load(seen + BLOCK), thrice = load(seen + 2 * BLOCK);
    for (int i = 0; i < count; i++) {
        Block row = load(rows + chosen[i] * stride);
        thrice = thrice | (twice & row);
        twice = twice | (once & row);
        once = once | row;
    }
    store(seen, once), store(seen + BLOCK, twice), store(seen + 2 * BLOCK, thrice);
    return ones(load(wanted) & (load(seen + (times - 1) * BLOCK) ^ ~word(0)));
}

// Of the bits of `wanted`, those in none of the chosen rows go to `never` and those in exactly one to `single`.
LOOP void fold_rows(word *never, word *single, const word *wanted, long length, const word *rows, Stride stride,
                    const int *chosen, int count) {
    for (long at = 0; at < length; at += BLOCK) {
        Block once = load(wanted + at) ^ ~word(0), twice = once;
        for (int i = 0; i < count && any(twice ^ ~word(0));) {
            for (int stop = count < i + 8 ? count : i + 8; i < stop; i++) {
                Block row = load(rows + chosen[i] * stride + at);
                twice = twice | (once & row);
                once = once | row;
            }
        }
        store(never + at, once ^ ~word(0));
        store(single + at, once ^ twice);
    }
}

// `fold_rows` for a set of rows, which is not listed since its first few mostly settle a block. Returns whether any
// bit went to `never` or `single`.
LOOP bool fold_set(word *never, word *single, const word *wanted, long length, const word *rows, Stride stride,
                   const word *chosen, long words) {
    bool found = false;
    for (long at = 0; at < length; at += BLOCK) {
        Block once = load(wanted + at) ^ ~word(0), twice = once;
        for (long w = 0; w < words && any(twice ^ ~word(0)); w++) {
            for (word bits = chosen[w]; bits; bits &= bits - 1) {
                Block row = load(rows + (64 * w + lowest(bits)) * stride + at);
                twice = twice | (once & row);
                once = once | row;
            }
        }
        store(never + at, once ^ ~word(0));
        store(single + at, once ^ twice);
        found |= any(twice ^ ~word(0));
    }
    return found;
}

// Clears from `line` the bits that at least `times` (1 to 16) of the rows in the set `chosen` hold, and counts the rest.
// Each bit has a four-bit counter, sliced over four blocks, which starts so that it overflows at `times`. A block is
// left as soon as all its bits have overflowed, which among frequent literals takes a few dozen rows.
LOOP long keep_rare(word *line, long length, const word *rows, Stride stride, const word *chosen, long words, int times) {
    long kept = 0;
    for (long at = 0; at < length; at += BLOCK) {
        Block left = load(line + at), none = left ^ left, digit[4];
        if (!any(left)) continue;
        for (int d = 0; d < 4; d++) digit[d] = none ^ -word((16 - times) >> d & 1);
        for (long w = 0, seen = 0; w < words; w++) {
            for (word bits = chosen[w]; bits; bits &= bits - 1) {
                Block carry = load(rows + (64 * w + lowest(bits)) * stride + at);
                if (times > 1) {
                    for (int d = 0; d < 4; d++) {
                        Block before = digit[d];
                        digit[d] = before ^ carry;
                        carry = before & carry;
                    }
                }
                left = left ^ (left & carry);
                if (++seen % 4 == 0 && !any(left)) goto done;
            }
        }
        kept += ones(left);
    done:
        store(line + at, left);
    }
    return kept;
}

static const Loops loops = {or_into,     meet,        add_new,   add_chosen, lean_line, count_common,
                            list_common, tally_block, fold_rows, fold_set,   keep_rare};
