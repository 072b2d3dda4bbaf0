// Which instructions an x86-64 processor has, and how each compiler lets a function use them.
#pragma once
#if (defined(__x86_64__) || defined(_M_X64)) && !defined(_M_ARM64EC)
#define IS_X86_64
#include <immintrin.h>

#include <cstdint>

// MSVC has no attributes and no inline assembly, and takes any intrinsic anywhere. Defining this
// lets another compiler check what MSVC gets.
#if defined(_MSC_VER) && !defined(INTRINSICS_ONLY)
#define INTRINSICS_ONLY
#endif

#ifdef _WIN32
#include <intrin.h>
#else
#include <cpuid.h>
#endif

#if defined(INTRINSICS_ONLY) && !defined(__clang__)
#define FOR_AVX2
#else
#define FOR_AVX2 __attribute__((target("avx2")))
#endif

struct CpuidLeaf {
    uint32_t eax, ebx, ecx, edx;
};

static CpuidLeaf cpuid_leaf(int number) {
    int found[4];
#ifdef _WIN32
    __cpuidex(found, number, 0);
#else
    __cpuid_count(number, 0, found[0], found[1], found[2], found[3]);
#endif
    return {uint32_t(found[0]), uint32_t(found[1]), uint32_t(found[2]), uint32_t(found[3])};
}

// Wide registers are usable only if the operating system saves them: bits of XCR0 say which.
static bool are_saved(uint32_t registers) {
    constexpr uint32_t XSAVE_AND_AVX = 3u << 27;
    if (cpuid_leaf(0).eax < 7 || (cpuid_leaf(1).ecx & XSAVE_AND_AVX) != XSAVE_AND_AVX) return false;
#if defined(INTRINSICS_ONLY) && !defined(__clang__)
    const uint32_t saved = uint32_t(_xgetbv(0));
#else
    uint32_t saved;
    __asm__("xgetbv" : "=a"(saved) : "c"(0) : "edx");
#endif
    return (saved & registers) == registers;
}

static bool has_avx2() {
#if defined(__MINGW64__) && !defined(__clang__)
    return false;  // GCC misaligns the wide registers that it puts on Windows' stack
#else
    return are_saved(0x06) && (cpuid_leaf(7).ebx >> 5 & 1);
#endif
}

#if defined(INTRINSICS_ONLY) || defined(_WIN32)
static bool has_avx512() { return false; }
#else
#define WITH_AVX512
static bool has_avx512() {
    constexpr uint32_t F_AND_BW = 1u << 16 | 1u << 30;
    return are_saved(0xe6) && (cpuid_leaf(7).ebx & F_AND_BW) == F_AND_BW;
}
#endif

static bool has_vnni() { return has_avx512() && (cpuid_leaf(7).ecx >> 11 & 1); }
#endif
