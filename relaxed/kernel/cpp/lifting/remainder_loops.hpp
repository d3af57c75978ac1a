// Chinese remaindering of many integers at once, as a matrix product with one integer in each lane.
//
// With M the product of the primes and y_i = r_i / (M / p_i) mod p_i, the integer is the sum of y_i M / p_i
// less q M, where q is the nearest integer to the sum of y_i / p_i. The digits of each M / p_i come by exact
// division as they are needed, so there is no table of them.

#include "lifting/field_loops.hpp"

// The digits that a pass finds. Each takes two vector registers.
constexpr size_t DIGITS = LANES == 16 ? 8 : 4;
// A word holds the sum of this many products of a residue and a digit.
constexpr size_t ROWS = 64;

class Remaindering {
public:
    // The primes past the first `used` only fill the last batch, and their y_i are 0.
    Remaindering(const std::vector<u32>& primes, size_t used, size_t count)
        : primes_(primes),
          used_(used),
          count_(count),
          tiles_(ceil_div(count, LANES)),
          rows_(primes.size() + 1),
          factors_(tiles_ * rows_ * LANES),
          divisions_(primes.size() / WORDS),
          columns_(tiles_) {
        std::fill_n(factors_.data(), factors_.size(), 0);
    }

    void find_factors(const std::vector<const u32*>& batches) {
        for (size_t first = 0; first < primes_.size(); first += LANES) {
            checkpoint(primes_.size() + count_ * LANES);
            Fields fields;
            fields.set_primes(&primes_[first]);
            Vec is_used = {};
            for (size_t lane = 0; lane < LANES; ++lane) is_used[lane] = first + lane < used_;
            Vec scale = fields.reciprocal(is_used != 0 ? cofactors(fields, first) : fields.one) * is_used;
            const u32* residues = batches[first / lift::BATCH] + first % lift::BATCH;
            for (size_t i = 0; i < count_; ++i) {
                u32 y[LANES], *column = factors(i / LANES, first) + i % LANES;
                store(y, fields.mul(load(residues + i * lift::BATCH), scale));
                for (size_t lane = 0; lane < LANES; ++lane) column[lane * LANES] = y[lane];
            }
            for (size_t lane = 0; lane < LANES; ++lane) {
                Division& division = divisions_[(first + lane) / WORDS];
                division.p[lane % WORDS] = fields.p[lane];
                division.inverse[lane % WORDS] = fields.inverse[lane];
                division.carry[lane % WORDS] = 0;
            }
        }
        find_quotients();
    }

    // The digits are those of M, and of -M in two's complement.
    void write(const std::vector<u32>& digits, const std::vector<u32>& negated, char* out) {
        size_t width = digits.size() / 2 * PAIR_BYTES;
        std::memset(columns_.data(), 0, tiles_ * sizeof(Columns));
        for (size_t first = 0; first < digits.size(); first += DIGITS) {
            checkpoint(rows_ * tiles_ * DIGITS / 2);
            u64 table[DIGITS][ROWS];
            for (size_t row = 0; row < rows_; row += ROWS) {
                size_t count = std::min(ROWS, rows_ - row);
                divide(&digits[first], row, std::min(ROWS, primes_.size() - row), table);
                for (size_t j = 0; row + count == rows_ && j < DIGITS; ++j)
                    table[j][count - 1] = negated[first + j];
                for (size_t tile = 0; tile < tiles_; ++tile)
                    accumulate(factors(tile, row), table, count, columns_[tile]);
            }
            for (size_t tile = 0; tile < tiles_; ++tile) emit(tile, out + first / 2 * PAIR_BYTES, width);
        }
    }

private:
    struct Division {
        Wide p, inverse, carry;
    };

    // For the even and the odd lanes of a tile: the sums for this pass's digits, and the carry out of them.
    struct Columns {
        Wide sums[2][DIGITS + 1];
    };

    u32* factors(size_t tile, size_t row) const { return factors_.data() + (tile * rows_ + row) * LANES; }

    // The forms of M / p_i, for the primes from `first` on. Several running products hide the latency.
    RELAXED_INLINE Vec cofactors(const Fields& fields, size_t first) const {
        constexpr size_t CHAINS = 4;
        Vec products[CHAINS] = {fields.one, fields.one, fields.one, fields.one};
        for (size_t i = 0; i < primes_.size(); i += CHAINS) {
            RELAXED_UNROLL
            for (size_t j = 0; j < CHAINS; ++j) {
                Vec factor = splat(i + j < used_ ? primes_[i + j] : 1);
                if (i - first < LANES) factor[i + j - first] = 1;
                products[j] = fields.mul(factor, products[j]);
            }
        }
        Vec total = fields.power(fields.radix, splat(u32(primes_.size())));
        for (Vec product : products) total = fields.mul(total, product);
        return total;
    }

    // In fixed point, each y_i / p_i is short by less than 2^-25.
    void find_quotients() {
        constexpr int POINT = 56, DROPPED = 20, KEPT = POINT - DROPPED;
        std::vector<u32> reciprocals;
        for (u32 p : primes_) reciprocals.push_back(u32((u64(1) << POINT) / p));
        for (size_t tile = 0; tile < tiles_; ++tile) {
            Wide evens = splat_word(u64(1) << (KEPT - 1)), odds = evens;
            for (size_t row = 0; row < primes_.size(); ++row) {
                Vec y = load(factors(tile, row)), reciprocal = splat(reciprocals[row]);
                evens += mul_even(y, reciprocal) >> DROPPED, odds += mul_even(odd(y), reciprocal) >> DROPPED;
            }
            store(factors(tile, primes_.size()), high_halves(evens >> (KEPT - 32), odds >> (KEPT - 32)));
        }
    }

    // The next digits of M / p_i, for `count` primes (Hensel's division).
    RELAXED_INLINE void divide(const u32* digits, size_t row, size_t count, u64 (*table)[ROWS]) {
        for (size_t j = 0; j < DIGITS; ++j) {
            Wide digit = splat_word(digits[j]);
            for (size_t i = 0; i < count; i += WORDS) {
                Division& division = divisions_[(row + i) / WORDS];
                Wide quotient = mul_even(Vec(digit - division.carry), Vec(division.inverse)) & DIGIT_MASK;
                division.carry = (mul_even(Vec(quotient), Vec(division.p)) + division.carry) >> DIGIT_BITS;
                store(&table[j][i], quotient);
            }
        }
    }

    RELAXED_INLINE static void accumulate(const u32* y, const u64 (*table)[ROWS], size_t count,
                                          Columns& columns) {
        Wide sums[2][DIGITS] = {};
        for (size_t i = 0; i < count; ++i) {
            Vec evens = load(y + i * LANES), odds = odd(evens);
            RELAXED_UNROLL
            for (size_t j = 0; j < DIGITS; ++j) {
                Vec digit = Vec(splat_word(table[j][i]));
                sums[0][j] += mul_even(evens, digit), sums[1][j] += mul_even(odds, digit);
            }
        }
        RELAXED_UNROLL
        for (size_t side = 0; side < 2; ++side) {
            RELAXED_UNROLL
            for (size_t j = 0; j < DIGITS; ++j) {
                columns.sums[side][j] += sums[side][j] & DIGIT_MASK;
                columns.sums[side][j + 1] += sums[side][j] >> DIGIT_BITS;
            }
        }
    }

    RELAXED_INLINE void emit(size_t tile, char* out, size_t width) {
        for (size_t side = 0; side < 2; ++side) {
            Wide *sums = columns_[tile].sums[side], carry = {};
            for (size_t j = 0; j < DIGITS; j += 2) {
                Wide low = sums[j] + carry, high = sums[j + 1] + (low >> DIGIT_BITS);
                u64 pairs[WORDS];
                store(pairs, (low & DIGIT_MASK) | high << DIGIT_BITS);
                for (size_t i = 0, index = tile * LANES + side; i < WORDS && index < count_; ++i, index += 2)
                    std::memcpy(out + index * width + j / 2 * PAIR_BYTES, &pairs[i], PAIR_BYTES);
                carry = high >> DIGIT_BITS;
                sums[j] = sums[j + 1] = Wide{};
            }
            sums[0] = sums[DIGITS] + carry, sums[DIGITS] = Wide{};
        }
    }

    const std::vector<u32>& primes_;
    size_t used_, count_, tiles_, rows_;
    Buffer<u32> factors_;  // For each tile of integers, a row for each y_i and one for q.
    Buffer<Division> divisions_;
    Buffer<Columns> columns_;
};

void all_remainders(const std::vector<u32>& primes, const std::vector<u32>& digits,
                    const std::vector<u32>& negated, const std::vector<const u32*>& batches, size_t count,
                    char* out) {
    std::vector<u32> whole = lift::in_whole_batches(primes);
    Remaindering remaindering(whole, primes.size(), count);
    remaindering.find_factors(batches);
    remaindering.write(digits, negated, out);
}

// The integers that share a pass over the powers of 2^32.
constexpr size_t TOGETHER = 4;

// The sums of limb i times power i. Inlined, it would keep them in memory.
__attribute__((noinline)) void weigh_limbs(const u32* const* integers, size_t limbs, const Row* powers,
                                           Sums* out) {
    Wide evens[TOGETHER] = {}, odds[TOGETHER] = {};
    for (size_t i = 0; i < limbs; ++i) {
        Vec power = powers[i].lanes;
        RELAXED_UNROLL
        for (size_t j = 0; j < TOGETHER; ++j) {
            Vec limb = splat(integers[j][i]);
            evens[j] += mul_even(limb, power), odds[j] += mul_even(limb, odd(power));
        }
    }
    RELAXED_UNROLL
    for (size_t j = 0; j < TOGETHER; ++j) out[j].evens = evens[j], out[j].odds = odds[j];
}

// With a prime in each lane.
std::vector<u64> all_small_factors(const u32* integers, size_t limbs, size_t count, std::vector<u32> primes) {
    std::vector<u64> found;
    Buffer<Row> powers(limbs + 1);
    size_t total = primes.size();
    primes.resize(total + LANES, 3);
    for (size_t first = 0; first < total; first += LANES) {
        checkpoint(count * limbs);
        Fields fields;
        fields.set_primes(&primes[first]);
        Vec power = powers[0].lanes = fields.one;
        for (size_t i = 1; i <= limbs; ++i) powers[i].lanes = power = fields.mul(power, fields.radix);
        for (size_t start = 0; start < count; start += TOGETHER) {
            Sums sums[TOGETHER];
            const u32* rows[TOGETHER];
            for (size_t j = 0; j < TOGETHER; ++j) rows[j] = integers + std::min(start + j, count - 1) * limbs;
            weigh_limbs(rows, limbs, powers.data(), sums);
            for (size_t j = 0; j < std::min(TOGETHER, count - start); ++j) {
                Vec low = high_halves(sums[j].evens << 32, sums[j].odds << 32);
                Vec high = high_halves(sums[j].evens, sums[j].odds);
                Vec residues = fields.add(fields.mul(low, fields.one), fields.mul(high, fields.radix));
                // A negative integer is its limbs less the last power.
                Vec of_multiple = rows[j][limbs - 1] >> 31 ? power : Vec{};
                for (size_t lane = 0; lane < std::min(LANES, total - first); ++lane)
                    if (residues[lane] == of_multiple[lane])
                        found.insert(found.end(), {start + j, primes[first + lane]});
            }
        }
    }
    return found;
}
