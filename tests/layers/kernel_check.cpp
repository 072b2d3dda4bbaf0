// Runs every kernel that this processor has against plain loops, and prints a hash of what each
// gave. Then the same for the float loops of prediction, whose bits must not depend on the machine.
#include <cstdio>
#include <vector>

#include "integer_products.hpp"
#include "quantized.hpp"

struct Random {  // the same numbers with every standard library
    uint64_t state = 1;
    int below(int n) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        return int((state >> 33) % n);
    }
};

struct Hash {
    uint32_t value = 2166136261u;
    template <class T>
    void add(const std::vector<T>& values) {
        const auto* bytes = reinterpret_cast<const uint8_t*>(values.data());
        for (size_t i = 0; i < values.size() * sizeof(T); i++)
            value = (value ^ bytes[i]) * 16777619u;
    }
};

enum Values { ANY, EXTREMES, HIGHEST, LOWEST };

static int pick(Random& random, Values kind, int low, int high) {
    if (kind == ANY) return low + random.below(high - low + 1);
    return kind == HIGHEST || (kind == EXTREMES && random.below(2)) ? high : low;
}

static bool is_right(void (*kernel)(const Product&), int count, int inputs, int outputs,
                     Values of_rows, Values of_weights, Random& random, Hash& hash) {
    constexpr int32_t UNTOUCHED = 0x55555555;
    std::vector<uint8_t> rows(count * inputs);
    std::vector<int8_t> panels(inputs * outputs);
    std::vector<int32_t> expected(count * outputs), sums((count + 1) * outputs, UNTOUCHED);
    for (uint8_t& value : rows) value = uint8_t(pick(random, of_rows, 0, 255));
    for (int column = 0; column < outputs; column++)
        for (int k = 0, last = 0; k < inputs; k++) {
            const int before = k % 2 ? last : 0;  // of the same pair
            last = pick(random, of_weights, std::max(-127, -LARGEST_PAIR - before),
                        std::min(127, LARGEST_PAIR - before));
            const int panel = column / PANEL * PANEL * inputs;
            panels[panel + (k / DEPTH * PANEL + column % PANEL) * DEPTH + k % DEPTH] = int8_t(last);
            for (int row = 0; row < count; row++)
                expected[row * outputs + column] += rows[row * inputs + k] * last;
        }
    kernel({rows.data(), panels.data(), sums.data(), count, inputs, outputs});
    expected.resize(sums.size(), UNTOUCHED);
    hash.add(sums);
    return sums == expected;
}

static bool check(const char* name, void (*kernel)(const Product&)) {
    Random random;
    Hash hash;
    bool ok = true;
    for (int count = 0; count <= 13; count++)
        for (int inputs : {4, 8, 12, 16, 20, 44, 64})
            ok &= is_right(kernel, count, inputs, (1 + count % 2) * COLUMN_STEP, ANY, ANY, random,
                           hash);
    for (Values of_rows : {ANY, EXTREMES, HIGHEST, LOWEST})
        for (Values of_weights : {ANY, EXTREMES, HIGHEST, LOWEST})
            ok &= is_right(kernel, 7, 1100, COLUMN_STEP, of_rows, of_weights, random, hash);
    std::printf("%s %08x\n", name, ok ? unsigned(hash.value) : 0u);
    return ok;
}

static void print_floats() {
    Random random;
    Hash hash;
    const auto floats = [&](int n) {
        std::vector<float> values(n);
        for (float& value : values) value = float(random.below(20001) - 10000) / 1000.f;
        return values;
    };
    for (int n : {1, 7, 16, 32, 33, 128, 200}) {
        std::vector<float> gates = floats(4 * n), recurrent = floats(4 * n), cell = floats(n),
                           hidden(n), out(n), dots(4);
        std::vector<uint8_t> bytes(n);
        lstm_cell(gates.data(), recurrent.data(), cell.data(), hidden.data(), n);
        const Range range = quantize_row(hidden.data(), bytes.data(), n);
        const std::vector<int32_t> sums(bytes.begin(), bytes.end());
        restore_row(sums.data(), range, {&gates[0], &gates[n], &gates[2 * n]}, out.data(), n);
        normalize_row(out.data(), cell.data(), hidden.data(), n);
        dot_each(out.data(), gates.data(), n, 4, n, dots.data());
        for (const auto& values : {gates, cell, hidden, out, dots}) hash.add(values);
        hash.add(bytes);
    }
    std::printf("floats %08x\n", unsigned(hash.value));
}

int main() {
    bool ok = true;
    if (has_vnni()) ok &= check("avx512-vnni", vnni_product);
    if (has_avx512()) ok &= check("avx512", avx512_product);
    if (has_avx2()) ok &= check("avx2", avx2_product);
    if (has_dotprod()) ok &= check("neon-dotprod", dotprod_product);
    if (has_neon()) ok &= check("neon", neon_product);
    print_floats();
    return !ok;
}
