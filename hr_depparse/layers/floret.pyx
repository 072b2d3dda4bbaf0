# cython: boundscheck=False, wraparound=False, cdivision=True
"""Looks a word up in a floret table: the mean of the rows that its letter sequences hash to."""

from libc.stdint cimport int8_t, uint8_t, uint32_t, uint64_t
from libcpp.vector cimport vector

import numpy

cdef extern from "kernels.hpp" nogil:
    void add_mean_of_rows(float*, const int8_t*, const float*, const uint32_t*, long, long)


cdef inline uint64_t rotate(uint64_t x, int bits) noexcept nogil:
    return x << bits | x >> (64 - bits)


cdef inline uint64_t avalanche(uint64_t x) noexcept nogil:
    x = (x ^ x >> 33) * 0xFF51AFD7ED558CCDULL
    x = (x ^ x >> 33) * 0xC4CEB9FE1A85EC53ULL
    return x ^ x >> 33


cdef inline uint64_t little_endian(const uint8_t* data, Py_ssize_t size) noexcept nogil:
    cdef uint64_t value = 0
    cdef Py_ssize_t i
    for i in range(min(size, 8)):
        value |= <uint64_t>data[i] << 8 * i
    return value


cdef void murmur(const uint8_t* data, Py_ssize_t size, uint32_t seed, uint64_t* out) noexcept nogil:
    """Appleby's MurmurHash3, the 128-bit form for x64."""
    cdef uint64_t c1 = 0x87C37B91114253D5ULL, c2 = 0x4CF5AD432745937FULL, a = seed, b = seed
    cdef Py_ssize_t left = size
    while left > 0:
        a ^= rotate(little_endian(data, left) * c1, 31) * c2
        if left >= 16:
            a = (rotate(a, 27) + b) * 5 + 0x52DCE729
        b ^= rotate(little_endian(data + 8, left - 8) * c2, 33) * c1
        if left >= 16:
            b = (rotate(b, 31) + a) * 5 + 0x38495AB5
        data, left = data + 16, left - 16
    a = (a ^ <uint64_t>size) + (b ^ <uint64_t>size)
    b = (b ^ <uint64_t>size) + a
    a, b = avalanche(a), avalanche(b)
    out[0], out[1] = a + b, a + 2 * b


def mean_rows(
    list keys not None, const int8_t[:, ::1] table, const float[::1] scales, int shortest,
    int longest, int hash_count, uint32_t seed,
):
    """(keys, width). A key has its marks for the start and end of a word; rows have `scales`."""
    cdef Py_ssize_t word, i, size, width = table.shape[1]
    cdef vector[Py_ssize_t] letters  # where each begins among the bytes, and the end
    cdef vector[uint32_t] rows
    cdef bytes data
    if not (table.shape[0] == scales.shape[0] > 0 and 0 < hash_count <= 4 and shortest > 0):
        raise ValueError("The table of word vectors does not fit its settings.")
    result = numpy.zeros((len(keys), width), "float32")
    cdef float[:, ::1] out = result
    for word in range(len(keys)):
        data = (<str?>keys[word]).encode("utf-8", "replace")
        letters.clear()
        for i in range(len(data)):
            if (<const uint8_t*>data)[i] & 0xC0 != 0x80:
                letters.push_back(i)
        letters.push_back(len(data))
        rows.clear()
        add_rows(data, len(data), hash_count, seed, table.shape[0], rows)
        for size in range(shortest, longest + 1):
            for i in range(<Py_ssize_t>letters.size() - size):
                add_rows(
                    <const uint8_t*>data + letters[i], letters[i + size] - letters[i], hash_count,
                    seed, table.shape[0], rows,
                )
        add_mean_of_rows(&out[word, 0], &table[0, 0], &scales[0], rows.data(), rows.size(), width)
    return result


cdef void add_rows(
    const uint8_t* data, Py_ssize_t size, int count, uint32_t seed, uint32_t table_rows,
    vector[uint32_t]& rows,
) noexcept nogil:
    cdef uint64_t[2] hashes
    cdef int i
    murmur(data, size, seed, hashes)
    for i in range(count):
        rows.push_back(<uint32_t>(hashes[i // 2] >> 32 * (i % 2)) % table_rows)
