// The kernels for x86-64: AVX2, and AVX-512 with and without VNNI.
#pragma once
#include "product.hpp"
#include "x86.hpp"

// A transformer's weights come from main memory, so a tile asks for those of the next columns.
// Past the last columns that is harmless, since a prefetch cannot fault.
static inline void prefetch(const void* weights, size_t ahead) {
    _mm_prefetch(reinterpret_cast<const char*>(uintptr_t(weights) + ahead), _MM_HINT_T1);
}

FOR_AVX2 static inline void avx2_add(__m256i& sums, __m256i values, __m256i weights) {
    const __m256i pairs = _mm256_maddubs_epi16(values, weights);
    const __m256i fours = _mm256_madd_epi16(pairs, _mm256_set1_epi16(1));
#ifdef INTRINSICS_ONLY
    sums = _mm256_add_epi32(sums, fours);
#else  // with the intrinsic, GCC copies every sum to another register and back
    asm("vpaddd %1, %0, %0" : "+x"(sums) : "x"(fours));
#endif
}

// One row's sums for a panel.
struct Avx2Row {
    __m256i left, right;

    FOR_AVX2 void add(const uint8_t* inputs, __m256i left_weights, __m256i right_weights) {
        const __m256i values = _mm256_set1_epi32(four_bytes(inputs));
        avx2_add(left, values, left_weights);
        avx2_add(right, values, right_weights);
    }

    FOR_AVX2 void store(int32_t* out) const {
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), left);
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(out) + 1, right);
    }
};

// R is 0, 1, ... for each row. Every compiler unrolls a pack, and so keeps the sums in registers.
template <int... R>
FOR_AVX2 static void avx2_tile(const Product& p, int row, int column) {
    const size_t inputs = p.inputs, outputs = p.outputs;
    const uint8_t* rows = p.rows + row * inputs;
    const __m256i* panel = reinterpret_cast<const __m256i*>(p.weights + column * inputs);
    Avx2Row sums[sizeof...(R)] = {};
    size_t k = 0;
    do {
        const __m256i left = _mm256_loadu_si256(panel), right = _mm256_loadu_si256(panel + 1);
        prefetch(panel, inputs * PANEL);
        panel += 2;
        (sums[R].add(rows + R * inputs + k, left, right), ...);
    } while ((k += DEPTH) < inputs);
    int32_t* out = p.sums + row * outputs + column;
    (sums[R].store(out + R * outputs), ...);
#ifdef INTRINSICS_ONLY
    _mm256_zeroupper();  // or the SSE code around this would be slowed down
#endif
}

static void avx2_product(const Product& p) {
    static const Tile tiles[] = {avx2_tile<0>, avx2_tile<0, 1>, avx2_tile<0, 1, 2>,
                                 avx2_tile<0, 1, 2, 3>};
    cover(p, tiles, PANEL);
}

#ifndef WITH_AVX512
static void avx512_product(const Product&) {}
static void vnni_product(const Product&) {}
#else
#define FOR_AVX512 __attribute__((target("avx512f,avx512bw")))

// With intrinsics, GCC copies every sum to another register and back.
template <bool VNNI>
FOR_AVX512 static inline void avx512_add(__m512i& sums, __m512i values, __m512i weights) {
    if constexpr (VNNI) {
        asm("vpdpbusd %2, %1, %0" : "+v"(sums) : "v"(values), "v"(weights));
    } else {
        const __m512i pairs = _mm512_maddubs_epi16(values, weights);
        asm("vpaddd %1, %0, %0" : "+v"(sums) : "v"(_mm512_madd_epi16(pairs, _mm512_set1_epi16(1))));
    }
}

template <bool VNNI, int ROWS>
FOR_AVX512 static void avx512_tile(const Product& p, int row, int column) {
    const size_t inputs = p.inputs;
    const uint8_t* rows = p.rows + row * inputs;
    const int8_t* panels = p.weights + column * inputs;
    const size_t ahead = (4 + row / ROWS % 4) * inputs * PANEL;  // four tiles share the next panels
    __m512i sums[4 * ROWS];
#pragma GCC unroll 24
    for (int i = 0; i < 4 * ROWS; i++) sums[i] = _mm512_setzero_si512();
    size_t k = 0;
    do {
        prefetch(panels + k * PANEL, ahead);
        __m512i weights[4];
#pragma GCC unroll 4
        for (int c = 0; c < 4; c++)
            weights[c] = _mm512_loadu_si512(panels + (c * inputs + k) * PANEL);
#pragma GCC unroll 6
        for (int r = 0; r < ROWS; r++) {
            const __m512i values = _mm512_set1_epi32(four_bytes(rows + r * inputs + k));
#pragma GCC unroll 4
            for (int c = 0; c < 4; c++) avx512_add<VNNI>(sums[4 * r + c], values, weights[c]);
        }
    } while ((k += DEPTH) < inputs);
    int32_t* out = p.sums + size_t(row) * p.outputs + column;
#pragma GCC unroll 24
    for (int i = 0; i < 4 * ROWS; i++)
        _mm512_storeu_si512(out + size_t(i / 4) * p.outputs + i % 4 * PANEL, sums[i]);
}

template <bool VNNI, int... ROWS>
static void avx512_cover(const Product& p) {
    static const Tile tiles[] = {avx512_tile<VNNI, ROWS>...};
    cover(p, tiles, 4 * PANEL);
}

static void avx512_product(const Product& p) { avx512_cover<false, 1, 2, 3, 4>(p); }
static void vnni_product(const Product& p) { avx512_cover<true, 1, 2, 3, 4, 5, 6>(p); }
#endif
