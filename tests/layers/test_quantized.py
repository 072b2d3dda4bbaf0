import pickle

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from thinc.api import SGD, LayerNorm

from hr_depparse.layers.basics import layer_norm, on_numpy_blas
from hr_depparse.layers.bilstm import Packing, bilstm
from hr_depparse.layers.kernels import pair_scores
from hr_depparse.layers.precision import linear, set_precision
from hr_depparse.layers.quantized import KERNELS, Matrix, run_bilstm

seeds = st.integers(0, 2**31)
sentence_lengths = st.lists(st.integers(1, 9), min_size=1, max_size=60).map(numpy.int32)


def normal(seed, *shape):
    return numpy.random.default_rng(seed).normal(size=shape).astype("float32")


def with_each_kernel(compute):
    results = []
    for kernel in KERNELS:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("HR_DEPPARSE_KERNEL", kernel)
            results.append(compute())
    assert all(numpy.array_equal(results[0], other) for other in results)
    return results[0]


def ready(model):
    on_numpy_blas(model).initialize()
    set_precision(model, "int8")
    return model


@given(seeds, st.integers(0, 110), st.integers(1, 70), st.integers(1, 140))
def test_a_product_is_within_its_rounding_of_the_exact_one(seed, rows, inputs, outputs):
    X, W, b = normal(seed, rows, inputs), normal(seed + 1, inputs, outputs), normal(seed, outputs)
    Y = with_each_kernel(lambda: Matrix(W, b).apply(X))
    x_error = abs(X).max(axis=1, keepdims=True, initial=0) / 255
    w_error = abs(W).max(axis=0) / 126
    bound = (abs(X) + x_error).sum(axis=1, keepdims=True) * w_error + x_error * abs(W).sum(axis=0)
    assert (abs(Y - (X.astype(float) @ W + b)) <= bound + 1e-4).all()


@given(seeds, st.integers(0, 60), st.integers(1, 70))
def test_inputs_are_scaled_and_shifted_as_numpy_would(seed, rows, inputs):
    X, affine = normal(seed, rows, inputs), normal(seed + 1, 2, inputs)
    matrix = Matrix(normal(seed + 2, inputs, 5))
    assert numpy.array_equal(matrix.apply(X, affine), matrix.apply(X * affine[0] + affine[1]))


@pytest.mark.parametrize("inputs", [7, 8, 1028, 1032, 5000])
def test_the_largest_values_do_not_overflow(inputs):
    W = numpy.ones((inputs, 2), "float32") * numpy.float32([1, -1])
    Y = with_each_kernel(lambda: Matrix(W).apply(numpy.ones((7, inputs), "float32")))
    assert pytest.approx(numpy.tile([inputs, -inputs], (7, 1)), rel=0.01) == Y


@given(st.lists(st.sampled_from([-1, -0.5, 0, 0.004, 0.496, 0.5, 1]), min_size=1, max_size=9))
def test_no_pair_of_weights_saturates(column):
    W = numpy.float32(column)[:, numpy.newaxis]
    X = numpy.vstack([numpy.ones(len(W)), W.T > 0, W.T < 0])
    assert with_each_kernel(lambda: Matrix(W).apply(X)) == pytest.approx(X @ W, abs=0.008 * len(W))


def test_a_row_of_zeros_gives_the_bias_and_a_bad_row_spoils_no_other():
    X = numpy.float32([[0, 0], [numpy.nan, numpy.inf], [0, 0]])
    assert Matrix(normal(0, 2, 2), [3, 4]).apply(X)[::2].tolist() == [[3, 4], [3, 4]]


@given(seeds, sentence_lengths, st.sampled_from([2, 10, 48]))
def test_the_bilstm_follows_the_float_one_and_ignores_the_batch(seed, lengths, width):
    numpy.random.seed(seed)
    model, X = ready(bilstm(width)), normal(seed, lengths.sum(), width)
    Y = with_each_kernel(lambda: model.copy().predict((X, Packing(lengths))))
    alone = model.predict((X[-lengths[-1] :], Packing(lengths[-1:])))
    assert numpy.array_equal(Y[-lengths[-1] :], alone)
    set_precision(model, "float32")
    assert 0 < abs(Y - model.predict((X, Packing(lengths)))).max() < 0.04


def test_new_weights_are_rounded_anew_and_training_goes_back_to_floats():
    model, X = ready(linear(5, 40)), normal(0, 3, 40)
    Y = model.predict(X)
    assert numpy.array_equal(pickle.loads(pickle.dumps(model)).predict(X), Y)
    with model.use_params({(model.id, "W"): 2 * model.get_param("W")}):
        assert numpy.array_equal(model.predict(X), 2 * Y)
    model.begin_update(X)[1](Y)
    model.predict(X)  # as an annotating component does, before the optimiser has run
    model.finish_update(SGD(0.1))
    expected = X @ model.get_param("W").T + model.get_param("b")
    assert model.predict(X) == pytest.approx(expected, abs=1e-5)


def test_faults_are_named(monkeypatch):
    matrix = Matrix(normal(0, 4, 8))
    with pytest.raises(ValueError, match=r"rows of 4 values.*\(2, 5\)"):
        matrix.apply(normal(0, 2, 5))
    with pytest.raises(ValueError, match="each of 4 inputs"):
        matrix.apply(normal(0, 2, 4), normal(0, 2, 3))
    with pytest.raises(ValueError, match="do not add up"):
        run_bilstm(normal(0, 2, 4), [3], [(matrix, matrix)] * 2)
    with pytest.raises(ValueError, match="do not fit"):
        run_bilstm(normal(0, 2, 4), [2], [(matrix, matrix)] * 2)
    with pytest.raises(ValueError, match="not all finite"):
        Matrix(numpy.float32([[numpy.nan]]))
    with pytest.raises(ValueError, match="Unknown precision 'int4'"):
        set_precision(linear(1, 1), "int4")
    monkeypatch.setenv("HR_DEPPARSE_KERNEL", "sse")
    with pytest.raises(ValueError, match="'sse'.*blas"):
        Matrix(normal(0, 1, 1))


@given(seeds, st.integers(1, 70))
def test_layer_norm_agrees_with_thinc(seed, width):
    ours, theirs, X = layer_norm(width), LayerNorm(width), normal(seed, 3, width)
    for model in (ours, theirs):
        model.set_param("G", normal(seed + 1, width))
        model.set_param("b", normal(seed + 2, width))
    assert ours.predict(X.copy()) == pytest.approx(theirs.predict(X), abs=1e-3)


@given(seeds, sentence_lengths, st.integers(1, 40))
def test_pair_scores_against_plain_loops(seed, lengths, width):
    queries, keys, likings = numpy.hsplit(
        normal(seed, lengths.sum(), 2 * width + 3), [width, 2 * width]
    )
    buckets = numpy.int32([0, 0, 1, 2, 2])
    expected = [
        (i != j) * queries[i] @ keys[j] + likings[i, 1 + numpy.sign(j - i)]
        for end, n in zip(lengths.cumsum(), lengths)
        for i in range(end - n, end)
        for j in range(end - n, end)
    ]
    found = pair_scores(queries, keys, likings, buckets, lengths)
    numpy.testing.assert_allclose(found, expected, atol=1e-4)
