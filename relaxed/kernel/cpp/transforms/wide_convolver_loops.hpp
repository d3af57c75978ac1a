// The loops of WideConvolver around its transforms. They take a vector of terms at a time.

using Primes = std::vector<WideConvolver::Prime>;

// Fills the lower half of a row of `length` for each prime, with residues in [0, 2p).
void load_limbs(const Primes& primes, Span from, size_t width, u32* to, size_t length) {
    u32 digits[2 * MAX_WIDTH][LANES];
    for (size_t at = 0; at < length / 2; at += LANES) {
        checkpoint(primes.size() * width * 8);
        for (size_t lane = 0, i = at * width; lane < LANES; ++lane) {
            for (size_t j = 0; j < width; ++j, ++i) {
                u64 limb = i < from.size ? from[i] : 0;
                digits[2 * j][lane] = u32(limb), digits[2 * j + 1][lane] = u32(limb >> 32);
            }
        }
        u32* row = to + at;
        for (const WideConvolver::Prime& prime : primes) {
            Vec p = splat(prime.value), total = {};
            for (size_t j = 0; j < 2 * width; ++j) {
                Factor power = splat_factor(prime.powers[j].value, prime.powers[j].quotient);
                total = shrink(total + mul(load(digits[j]), power, p), p + p);
            }
            store(row, total), row += length;
        }
    }
}

// out[i] = addend[i] + the residue mod m that has the residues[i + k stride] mod the primes.
void lift_limbs(const WideModulus& modulus, const Primes& primes, const u64* weights, const u32* residues,
                size_t stride, size_t count, u64* out, const u64* addend) {
    const size_t width = modulus.width(), rows = primes.size() + 1;
    Buffer<u64> digits(rows * LANES);
    for (size_t at = 0; at < count; at += LANES) {
        checkpoint(LANES * rows * width);
        Wide first_sum = splat_word(u64(1) << (WideConvolver::POINT - 1)), second_sum = first_sum;
        u64* row = digits.data();
        for (size_t k = 0; k < primes.size(); ++k, row += LANES) {
            const WideConvolver::Prime& prime = primes[k];
            Vec p = splat(prime.value), reciprocal = splat(u32(prime.reciprocal));
            Factor scale = splat_factor(prime.scale.value, prime.scale.quotient);
            Wide first, second;
            widen(shrink(mul(load(residues + k * stride + at), scale, p), p), first, second);
            store(row, first), store(row + WORDS, second);
            first_sum += mul_even(Vec(first), reciprocal), second_sum += mul_even(Vec(second), reciprocal);
        }
        store(row, first_sum >> WideConvolver::POINT), store(row + WORDS, second_sum >> WideConvolver::POINT);
        for (size_t lane = 0; lane < LANES; ++lane, out += width) {
            u64 number[MAX_WIDTH + 2];
            u128 sum = 0;
            for (size_t j = 0; j < width; ++j, sum >>= 64) {
                if (addend) sum += *addend++;
                for (size_t k = 0; k < rows; ++k)
                    sum += u128(digits[k * LANES + lane]) * weights[j * rows + k];
                number[j] = u64(sum);
            }
            number[width] = u64(sum);
            modulus.reduce(number, width + 1, out);
        }
    }
}
