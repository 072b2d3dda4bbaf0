// Element-wise loops of the network, written so that the compiler vectorises them.
// Indices are long: Python builds with -fwrapv, under which a sum of ints is no stride.
#pragma once
#include <algorithm>
#include <cmath>

#include "gates_avx2.hpp"

// Where the loader can choose by processor, wider versions are built beside the portable one.
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define VECTORISED
#endif

// Sums and extremes are kept in lanes: the compiler may not reorder one running value into a
// vector, and a fixed number of lanes gives the same result on every processor.
constexpr int LANES = 16;
#ifdef __GNUC__
#define KEEP_LOOP _Pragma("GCC unroll 1")  // GCC does not vectorise what it has unrolled
#else
#define KEEP_LOOP
#endif
#if defined(__GNUC__) && !defined(__clang__)
#define INDEPENDENT_STEPS _Pragma("GCC ivdep")
#else
#define INDEPENDENT_STEPS
#endif

template <class Join>
static inline float fold(float (&lanes)[LANES], Join join) {
    KEEP_LOOP
    for (int i = 0; i < 8; i++) lanes[i] = join(lanes[i], lanes[i + 8]);
    KEEP_LOOP
    for (int i = 0; i < 4; i++) lanes[i] = join(lanes[i], lanes[i + 4]);
    return join(join(lanes[0], lanes[2]), join(lanes[1], lanes[3]));
}

template <class Term>
static inline float sum_of(long n, Term term) {
    float lanes[LANES] = {};
    long i = 0;
    for (; i + LANES <= n; i += LANES)
        KEEP_LOOP
        for (long lane = 0; lane < LANES; lane++) lanes[lane] += term(i + lane);
    float total = fold(lanes, [](float a, float b) { return a + b; });
    for (; i < n; i++) total += term(i);
    return total;
}

// Lambert's continued fraction, within 1e-4 of tanh. libm's tanh does not vectorise.
static inline float fast_tanh(float x) {
    x = x > 4.97f ? 4.97f : x;
    x = x < -4.97f ? -4.97f : x;
    const float s = x * x;
    return x * (135135.f + s * (17325.f + s * (378.f + s))) /
           (135135.f + s * (62370.f + s * (3150.f + s * 28.f)));
}

static inline float fast_sigmoid(float x) { return 0.5f + 0.5f * fast_tanh(0.5f * x); }

VECTORISED static void plain_lstm_cell(float* __restrict gates, const float* __restrict recurrent,
                                       float* __restrict cell, float* __restrict hidden, long n) {
    for (long i = 0; i < 3 * n; i++) gates[i] = fast_sigmoid(gates[i] + recurrent[i]);
    for (long i = 3 * n; i < 4 * n; i++) gates[i] = fast_tanh(gates[i] + recurrent[i]);
    for (long i = 0; i < n; i++) {
        cell[i] = gates[n + i] * cell[i] + gates[i] * gates[3 * n + i];
        hidden[i] = gates[2 * n + i] * fast_tanh(cell[i]);
    }
}

// One LSTM step of one sentence. `gates` comes in as the input's share of the input, forget,
// output and candidate gates, and leaves as their values. `cell` and `hidden` are carried on.
static inline void lstm_cell(float* gates, const float* recurrent, float* cell, float* hidden,
                             long n) {
#ifdef IS_X86_64
    static const bool is_widest = has_avx2() && !has_avx512();  // or the plain loops are wider
    if (is_widest && n % gates_avx2::STEP == 0)
        return gates_avx2::lstm_cell(gates, recurrent, cell, hidden, n);
#endif
    plain_lstm_cell(gates, recurrent, cell, hidden, n);
}

// The gradient of lstm_cell. `d_cell` is carried back; `d_carried` came through the next step.
VECTORISED static void backprop_lstm_cell(const float* __restrict gates,
                                          const float* __restrict cell,
                                          const float* __restrict previous_cell,
                                          const float* __restrict d_output,
                                          const float* __restrict d_carried,
                                          float* __restrict d_cell, float* __restrict d_gates,
                                          long n) {
    INDEPENDENT_STEPS
    for (long i = 0; i < n; i++) {
        const float in = gates[i], forget = gates[n + i], out = gates[2 * n + i];
        const float candidate = gates[3 * n + i], squashed = fast_tanh(cell[i]);
        const float d_hidden = d_output[i] + d_carried[i];
        const float d = d_cell[i] + d_hidden * out * (1.f - squashed * squashed);
        d_gates[i] = d * candidate * in * (1.f - in);
        d_gates[n + i] = d * previous_cell[i] * forget * (1.f - forget);
        d_gates[2 * n + i] = d_hidden * squashed * out * (1.f - out);
        d_gates[3 * n + i] = d * in * (1.f - candidate * candidate);
        d_cell[i] = d * forget;
    }
}

VECTORISED static void add_scaled(float* __restrict to, const float* __restrict from, float scale,
                                  long n) {
    for (long i = 0; i < n; i++) to[i] += scale * from[i];
}

// The mean of some rows of a table of bytes, each on its own scale. The table is far larger than
// the cache, so all rows are asked for before the first is read.
VECTORISED static void add_mean_of_rows(float* __restrict total, const signed char* __restrict table,
                                        const float* __restrict scales, const unsigned* rows,
                                        long count, long n) {
#ifdef __GNUC__
    for (long k = 0; k < count; k++) {
        __builtin_prefetch(scales + rows[k]);
        for (long i = 0; i < n; i += 64) __builtin_prefetch(table + size_t(rows[k]) * n + i);
    }
#endif
    for (long k = 0; k < count; k++) {
        const float scale = scales[rows[k]] / count;
        const signed char* row = table + size_t(rows[k]) * n;
        for (long i = 0; i < n; i++) total[i] += scale * row[i];
    }
}

VECTORISED static void clip_at_zero(float* values, long n) {
    for (long i = 0; i < n; i++) values[i] = values[i] < 0.f ? 0.f : values[i];
}

// Thinc's LayerNorm of one row, in place.
VECTORISED static void normalize_row(float* __restrict row, const float* __restrict gain,
                                     const float* __restrict bias, long n) {
    const float mean = sum_of(n, [=](long i) { return row[i]; }) / n;
    const float variance = sum_of(n, [=](long i) { return (row[i] - mean) * (row[i] - mean); }) / n;
    const float scale = 1.f / std::sqrt(variance + 1e-8f);
    for (long i = 0; i < n; i++) row[i] = (row[i] - mean) * scale * gain[i] + bias[i];
}

// The product of `query` with each of `count` keys that lie `stride` floats apart.
VECTORISED static void dot_each(const float* __restrict query, const float* __restrict keys,
                                long stride, long count, long n, float* __restrict out) {
    for (long k = 0; k < count; k++, keys += stride)
        out[k] = sum_of(n, [=](long i) { return query[i] * keys[i]; });
}

struct AdamStep {
    float gradient_scale, beta1, beta2, rate, eps, keep, average_rate;
};

// Adam, weight decay, the running average and clearing the gradient, in one pass over memory.
VECTORISED static void adam_update(float* __restrict weights, float* __restrict gradient,
                                   float* __restrict mean, float* __restrict square,
                                   float* __restrict average, const AdamStep step, long n) {
    for (long i = 0; i < n; i++) {
        const float g = gradient[i] * step.gradient_scale;
        const float m = step.beta1 * mean[i] + (1.f - step.beta1) * g;
        const float v = step.beta2 * square[i] + (1.f - step.beta2) * g * g;
        // The moments of rare rows would decay into denormal numbers, which are very slow.
        mean[i] = std::fabs(m) < 1e-20f ? 0.f : m;
        square[i] = v < 1e-30f ? 0.f : v;
        weights[i] = step.keep * weights[i] - step.rate * m / (std::sqrt(v) + step.eps);
        average[i] += step.average_rate * (weights[i] - average[i]);
        gradient[i] = 0.f;
    }
}
