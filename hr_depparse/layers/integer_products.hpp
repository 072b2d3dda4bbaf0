// The kernels that compute a `Product`, and whether this processor can run each. All give the same
// integers. Those of another architecture are present, and never chosen.
#pragma once
#include "product.hpp"
#include "x86.hpp"

#ifdef IS_X86_64
#include "products_x86.hpp"
#else
static void vnni_product(const Product&) {}
static void avx512_product(const Product&) {}
static void avx2_product(const Product&) {}
static bool has_vnni() { return false; }
static bool has_avx512() { return false; }
static bool has_avx2() { return false; }
#endif

#if (defined(__aarch64__) && !defined(__AARCH64EB__)) || defined(_M_ARM64)
#include "products_arm.hpp"
#else
static void dotprod_product(const Product&) {}
static void neon_product(const Product&) {}
static bool has_dotprod() { return false; }
static bool has_neon() { return false; }
#endif
