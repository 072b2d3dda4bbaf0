// From floats to 8 bits and back. Each row has its own range, so no row depends on its batch.
#pragma once
#include <cstdint>
#include <cstring>

#include "kernels.hpp"

// A row's values are `low + step * byte`.
struct Range {
    float low, step;
};

// From the extremes of the bit patterns, which are quicker to find than those of floats: read as
// signed the highest positive float is the largest, and read as unsigned the lowest negative one.
static inline Range range_between(uint32_t low_bits, int32_t high_bits) {
    float low, high;
    std::memcpy(&low, &low_bits, sizeof low);
    std::memcpy(&high, &high_bits, sizeof high);
    return {low, std::max((high - low) / 255.f, 1e-30f)};
}

VECTORISED static Range plain_quantize_row(const float* __restrict values,
                                           uint8_t* __restrict bytes, int n) {
    int32_t high_bits = 0;
    uint32_t low_bits = 0x80000000u;
    for (int i = 0; i < n; i++) {
        uint32_t bits;
        std::memcpy(&bits, values + i, sizeof bits);
        high_bits = std::max(high_bits, int32_t(bits));
        low_bits = std::max(low_bits, bits);
    }
    const Range range = range_between(low_bits, high_bits);
    const float inverse = 1.f / range.step;
    for (int i = 0; i < n; i++) {
        const float level = (values[i] - range.low) * inverse + 0.5f;
        bytes[i] = uint8_t(int(level < 255.f ? level : 255.f));  // also for NaN
    }
    return range;
}

#ifdef IS_X86_64
FOR_AVX2 static inline __m256i avx2_levels(const float* values, __m256 low, __m256 inverse) {
    const __m256 scaled = _mm256_mul_ps(_mm256_sub_ps(_mm256_loadu_ps(values), low), inverse);
    const __m256 level = _mm256_add_ps(scaled, _mm256_set1_ps(0.5f));
    return _mm256_cvttps_epi32(_mm256_min_ps(level, _mm256_set1_ps(255.f)));
}

// The same bytes, for a multiple of 32. Compilers narrow to bytes in many more steps.
FOR_AVX2 static Range avx2_quantize_row(const float* values, uint8_t* bytes, long n) {
    __m256i highs = _mm256_setzero_si256(), lows = _mm256_set1_epi32(INT32_MIN);
    for (long i = 0; i < n; i += 16) {
        const __m256i* at = reinterpret_cast<const __m256i*>(values + i);
        const __m256i first = _mm256_loadu_si256(at), second = _mm256_loadu_si256(at + 1);
        highs = _mm256_max_epi32(highs, _mm256_max_epi32(first, second));
        lows = _mm256_max_epu32(lows, _mm256_max_epu32(first, second));
    }
    __m128i high = _mm_max_epi32(_mm256_castsi256_si128(highs), _mm256_extracti128_si256(highs, 1));
    __m128i low = _mm_max_epu32(_mm256_castsi256_si128(lows), _mm256_extracti128_si256(lows, 1));
    high = _mm_max_epi32(high, _mm_srli_si128(high, 8));
    low = _mm_max_epu32(low, _mm_srli_si128(low, 8));
    high = _mm_max_epi32(high, _mm_srli_si128(high, 4));
    low = _mm_max_epu32(low, _mm_srli_si128(low, 4));
    const Range range = range_between(uint32_t(_mm_cvtsi128_si32(low)), _mm_cvtsi128_si32(high));
    const __m256 start = _mm256_set1_ps(range.low), inverse = _mm256_set1_ps(1.f / range.step);
    const __m256i in_order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);  // packing goes by halves
    for (long i = 0; i < n; i += 32) {
        const __m256i left = _mm256_packs_epi32(avx2_levels(values + i, start, inverse),
                                                avx2_levels(values + i + 8, start, inverse));
        const __m256i right = _mm256_packs_epi32(avx2_levels(values + i + 16, start, inverse),
                                                 avx2_levels(values + i + 24, start, inverse));
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(bytes + i),
                            _mm256_permutevar8x32_epi32(_mm256_packus_epi16(left, right), in_order));
    }
#ifdef INTRINSICS_ONLY
    _mm256_zeroupper();
#endif
    return range;
}
#endif

static inline Range quantize_row(const float* values, uint8_t* bytes, int n) {
#ifdef IS_X86_64
    static const bool is_wide = has_avx2();
    if (is_wide && n % 32 == 0) return avx2_quantize_row(values, bytes, n);
#endif
    return plain_quantize_row(values, bytes, n);
}

VECTORISED static void scale_and_shift(const float* __restrict values,
                                       const float* __restrict factors,
                                       const float* __restrict shifts, float* __restrict out, int n) {
    for (int i = 0; i < n; i++) out[i] = values[i] * factors[i] + shifts[i];
}

// Of each output: what one unit of its integer weights is worth, their sum in floats, its bias.
struct Columns {
    const float *scales, *totals, *biases;
};

VECTORISED static void restore_row(const int32_t* __restrict sums, Range range, Columns columns,
                                   float* __restrict out, int n) {
    for (int i = 0; i < n; i++)
        out[i] = float(sums[i]) * columns.scales[i] * range.step +
                 (columns.totals[i] * range.low + columns.biases[i]);
}
