# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""Matrix products and the BiLSTM in 8-bit integers, for prediction.

Integer sums are exact, so a result is the same in every batch and with every kernel.
"""

cimport cython
from libc.stdint cimport int8_t, int32_t, uint8_t
from libcpp.vector cimport vector

import os

import numpy

cdef extern from "integer_products.hpp" nogil:
    const int PANEL, DEPTH, COLUMN_STEP, LARGEST_PAIR

    cdef struct Product:
        const uint8_t* rows
        const int8_t* weights
        int32_t* sums
        int count, inputs, outputs

    void vnni_product(const Product&)
    void avx512_product(const Product&)
    void avx2_product(const Product&)
    void dotprod_product(const Product&)
    void neon_product(const Product&)
    bint has_vnni()
    bint has_avx512()
    bint has_avx2()
    bint has_dotprod()
    bint has_neon()

cdef extern from "quantized.hpp" nogil:
    cdef struct Range:
        float low, step

    cdef struct Columns:
        const float* scales
        const float* totals
        const float* biases

    Range quantize_row(const float*, uint8_t*, int)
    void scale_and_shift(const float*, const float*, const float*, float*, int)
    void restore_row(const int32_t*, Range, Columns, float*, int)
    void lstm_cell(float*, const float*, float*, float*, int)

# Those that this processor can run, fastest first.
KERNELS = (
    ("avx512-vnni",) * has_vnni() + ("avx512",) * has_avx512() + ("avx2",) * has_avx2()
    + ("neon-dotprod",) * has_dotprod() + ("neon",) * has_neon() + ("blas",)
)


def chosen_kernel():
    name = os.environ.get("HR_DEPPARSE_KERNEL") or KERNELS[0]
    if name not in KERNELS:
        raise ValueError(f"HR_DEPPARSE_KERNEL is {name!r}. This machine has: {', '.join(KERNELS)}.")
    return name


cdef aligned(values):
    """A copy that starts on a cache line: a load across two lines takes twice as long."""
    memory = numpy.empty(values.nbytes + 64, dtype="uint8")
    start = -memory.ctypes.data % 64
    copy = memory[start : start + values.nbytes].view(values.dtype).reshape(values.shape)
    copy[...] = values
    return copy


cdef column_scales(weights):
    """The finest under which every weight fits a byte, and every pair's sum fits once rounded."""
    pairs = weights[: len(weights) - 1 : 2] + weights[1::2]
    largest = numpy.abs(numpy.concatenate([weights, pairs])).max(axis=0, initial=1e-30)
    return largest / numpy.float32(LARGEST_PAIR - 1)


@cython.final
cdef class Matrix:
    """The map `X @ weights + bias`, with each column of `weights` rounded on a scale of its own."""

    cdef readonly int inputs, outputs
    cdef int padded_inputs, padded_outputs, block
    cdef void (*kernel)(const Product&) noexcept nogil
    cdef const int8_t[::1] panels
    cdef object levels  # the integer weights as floats, for BLAS
    cdef const float[:, ::1] column_facts
    cdef Columns columns

    def __cinit__(self, weights, bias=0):
        self.inputs, self.outputs = weights.shape
        self.padded_inputs = (max(self.inputs, 1) + DEPTH - 1) // DEPTH * DEPTH
        self.padded_outputs = (max(self.outputs, 1) + COLUMN_STEP - 1) // COLUMN_STEP * COLUMN_STEP
        if not numpy.isfinite(weights).all():
            raise ValueError("The network's weights are not all finite numbers.")
        scales = column_scales(weights)
        levels = numpy.zeros((self.padded_inputs, self.padded_outputs), dtype="int8")
        levels[: self.inputs, : self.outputs] = numpy.rint(weights / scales)
        facts = numpy.zeros((3, self.padded_outputs), dtype="float32")
        facts[0, : self.outputs], facts[2, : self.outputs] = scales, bias
        facts[1] = levels.sum(axis=0) * facts[0]
        self.column_facts = aligned(facts)
        self.columns = Columns(
            &self.column_facts[0, 0], &self.column_facts[1, 0], &self.column_facts[2, 0]
        )
        name = chosen_kernel()
        if name == "blas":
            # Floats hold whole numbers exactly up to 2**24, in whatever order they are added.
            fits = 255 * LARGEST_PAIR * <double>(self.padded_inputs // 2) <= 2**24
            self.levels = levels.astype("float32" if fits else "float64")
            self.block = 384
        else:
            if name.startswith("neon"):
                self.kernel = neon_product if name == "neon" else dotprod_product
            elif name.startswith("avx512"):
                self.kernel = avx512_product if name == "avx512" else vnni_product
            else:
                self.kernel = avx2_product
            panels = levels.reshape(-1, DEPTH, self.padded_outputs // PANEL, PANEL)
            self.panels = aligned(panels.transpose(2, 0, 3, 1)).ravel()
            self.block = 48

    def apply(self, X, const float[:, ::1] affine=None):
        """(rows, inputs) to (rows, outputs). `affine` has a factor and then a shift for each input."""
        cdef const float[:, ::1] values = self.checked(X)
        cdef vector[float] moved
        if affine is not None:
            if affine.shape[0] != 2 or affine.shape[1] != self.inputs:
                raise ValueError(f"Expected a factor and a shift for each of {self.inputs} inputs.")
            moved.resize(self.inputs)
        cdef const float* row
        result = numpy.empty((values.shape[0], self.outputs), dtype="float32")
        cdef float[:, ::1] out = result
        cdef Block block = Block(self, min(self.block, values.shape[0]))
        cdef Py_ssize_t start = 0
        cdef int k, count
        with nogil:
            while start < values.shape[0]:
                count = min(self.block, values.shape[0] - start)
                for k in range(count):
                    row = &values[start + k, 0]
                    if not moved.empty():
                        scale_and_shift(row, &affine[0, 0], &affine[1, 0], moved.data(), self.inputs)
                        row = moved.data()
                    block.put(k, row)
                block.multiply(count)
                for k in range(count):
                    block.get(k, &out[start + k, 0])
                start += count
        return result

    cdef checked(self, X):
        if X.ndim != 2 or X.shape[1] != self.inputs:
            raise ValueError(f"Expected rows of {self.inputs} values, but got the shape {X.shape}.")
        return numpy.ascontiguousarray(X, dtype="float32")


@cython.final
cdef class Block:
    """Room for as many rows of one product as the processor's cache holds."""

    cdef Matrix matrix
    cdef vector[uint8_t] rows
    cdef vector[Range] ranges
    cdef vector[int32_t] memory
    cdef int32_t* sums

    def __cinit__(self, Matrix matrix not None, size_t size):
        self.matrix = matrix
        self.rows.resize(size * matrix.padded_inputs)
        self.ranges.resize(size)
        self.memory.resize(size * matrix.padded_outputs + 16)
        self.sums = <int32_t*>((<size_t>self.memory.data() + 63) // 64 * 64)

    cdef void put(self, size_t k, const float* values) noexcept nogil:
        cdef uint8_t* row = &self.rows[k * self.matrix.padded_inputs]
        self.ranges[k] = quantize_row(values, row, self.matrix.inputs)

    cdef void get(self, size_t k, float* out) noexcept nogil:
        cdef const int32_t* sums = self.sums + k * self.matrix.padded_outputs
        restore_row(sums, self.ranges[k], self.matrix.columns, out, self.matrix.outputs)

    cdef int multiply(self, int count) except -1 nogil:
        cdef int inputs = self.matrix.padded_inputs, outputs = self.matrix.padded_outputs
        cdef Product product
        if self.matrix.kernel != NULL:
            product.rows, product.weights = self.rows.data(), &self.matrix.panels[0]
            product.sums, product.count = self.sums, count
            product.inputs, product.outputs = inputs, outputs
            self.matrix.kernel(product)
            return 0
        with gil:
            rows = numpy.asarray(<uint8_t[:count, :inputs]>self.rows.data())
            levels = self.matrix.levels
            sums = numpy.asarray(<int32_t[:count, :outputs]>self.sums)
            sums[...] = rows.astype(levels.dtype) @ levels
        return 0


include "recurrent.pxi"
