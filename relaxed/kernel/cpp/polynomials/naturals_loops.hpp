// The loop of polynomials/naturals.cpp.

// The limbs modulo a prime between 2^29 and 2^30.
void reduce_limbs(const char* __restrict bytes, size_t count, u32 prime, u64* __restrict residues) {
    for (size_t i = 0; i < count; ++i) {
        u32 limb;
        __builtin_memcpy(&limb, bytes + i * sizeof limb, sizeof limb);
        for (u32 multiple = 4; multiple; multiple /= 2) limb = std::min(limb, limb - multiple * prime);
        residues[i] = limb;
    }
}
