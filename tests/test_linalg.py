"""The numbered examples are those of appendix C in Wilkinson and Ouzounis, Lab Manual Computer Vision."""

import numpy as np
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from vislab import linalg

SINGULAR = np.array([[2, 1], [2, 1]])
TALL = np.array([[2, 0], [0, 1], [0, 0]])
matrices = arrays(np.int8, st.tuples(st.integers(1, 5), st.integers(1, 5)), elements=st.integers(-3, 3))


def close(actual, expected):
    assert np.shape(actual) == np.shape(expected)
    assert_allclose(actual, expected, atol=1e-9)


def test_example_7_and_remark_19_inverse():
    close(linalg.pseudoinverse([[3, 5], [2, 7]]), np.array([[7, -5], [-2, 3]]) / 11)
    close(linalg.least_squares([[2, 1], [1, 1]], [5, 3]), [5 - 3, -5 + 2 * 3])


def test_example_8_rank_range_and_nullspace():
    assert linalg.rank(SINGULAR) == 1
    close(linalg.column_space(SINGULAR), np.array([[1], [1]]) / np.sqrt(2))
    close(linalg.nullspace(SINGULAR), np.array([[-1], [2]]) / np.sqrt(5))


def test_example_12_singular_vectors_rebuild_the_matrix():
    u = np.hstack([linalg.column_space(SINGULAR), linalg.nullspace(SINGULAR.T)])
    v = np.hstack([linalg.column_space(SINGULAR.T), linalg.nullspace(SINGULAR)])
    close(u, np.array([[1, 1], [1, -1]]) / np.sqrt(2))
    close(u @ np.diag([np.sqrt(10), 0]) @ v.T, SINGULAR)
    close(linalg.generalized_eigen(SINGULAR.T @ SINGULAR, np.eye(2))[0], [0, 10])


def test_example_15_two_equations_for_one_unknown():
    close(linalg.least_squares([[3], [4]], [1, 2]), [(3 * 1 + 4 * 2) / 25])


@pytest.mark.parametrize("b", [[1, 1], [2, 0]])
def test_example_17_minimum_norm(b):
    close(linalg.least_squares(SINGULAR, b), [2 / 5, 1 / 5])


def test_remark_20_regularization():
    a = np.diag([4, 0.01])
    close(linalg.truncated_least_squares(a, [1, 1], 1), [1 / 4, 0])
    close(linalg.tikhonov_least_squares(a, [1, 1], 0.5), [4 / 16.5, 0.01 / 0.5001])


def test_examples_21_and_22_pseudoinverse():
    close(linalg.pseudoinverse(SINGULAR), [[0.2, 0.2], [0.1, 0.1]])
    close(linalg.pseudoinverse(TALL), [[0.5, 0, 0], [0, 1, 0]])
    assert linalg.nullspace(TALL).shape == (2, 0)


def test_examples_23_and_24_unit_vector():
    close(linalg.smallest_singular_vector(TALL), [0, 1])
    close(linalg.smallest_singular_vector([[1, -1, 0], [0, 1, -1]]), np.ones(3) / np.sqrt(3))


@given(matrices)
def test_penrose_equations(a):
    p = linalg.pseudoinverse(a)
    close(a @ p @ a, a)
    close(p @ a @ p, p)
    close((a @ p).T, a @ p)
    close((p @ a).T, p @ a)


@given(matrices)
def test_subspaces(a):
    null, span = linalg.nullspace(a), linalg.column_space(a)
    assert linalg.rank(a) == np.linalg.matrix_rank(a) == span.shape[1] == a.shape[1] - null.shape[1]
    close(a @ null, np.zeros((len(a), null.shape[1])))
    close(null.T @ null, np.eye(null.shape[1]))
    close(span @ span.T @ a, a)
    x = linalg.smallest_singular_vector(a)
    close(np.sum((a @ x) ** 2), np.linalg.eigvalsh(a.T @ a.astype(float))[0])


@given(matrices)
def test_solvers_against_their_definitions(a):
    a = a.astype(float)
    b = np.random.default_rng(0).normal(size=(len(a), 2))
    x = np.linalg.lstsq(a, b)[0]
    close(linalg.least_squares(a, b), x)
    close(linalg.truncated_least_squares(a, b, 9), x)
    close(linalg.truncated_least_squares(a, b, 0), 0 * x)
    close(linalg.tikhonov_least_squares(a, b, 0), x)
    close(linalg.tikhonov_least_squares(a, b, 0.3), np.linalg.solve(a.T @ a + 0.3 * np.eye(a.shape[1]), a.T @ b))


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_scale_does_not_change_the_rank(scale):
    assert linalg.rank(scale * SINGULAR) == 1
    close(linalg.tikhonov_least_squares(scale * SINGULAR, [scale, scale], 0), [0.4, 0.2])


@given(st.integers(1, 6), st.integers(0, 1000))
def test_generalized_eigen_against_scipy(n, seed):
    a, b = np.random.default_rng(seed).normal(size=(2, n, n))
    a, b = a + a.T, b @ b.T + 0.1 * np.eye(n)
    values, vectors = linalg.generalized_eigen(a, b)
    close(values, scipy.linalg.eigh(a, b)[0])
    close(a @ vectors, b @ vectors * values)
    close(vectors.T @ b @ vectors, np.eye(n))


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (linalg.rank, ([1, 2],), "2-D"),
        (linalg.nullspace, (np.zeros((0, 2)),), "empty"),
        (linalg.pseudoinverse, ([[np.nan]],), "NaN"),
        (linalg.least_squares, (TALL, [1, 2]), "a row for each"),
        (linalg.truncated_least_squares, (TALL, [1, 2, 3], -1), "keep"),
        (linalg.tikhonov_least_squares, (TALL, [1, 2, 3], -1), "gamma"),
        (linalg.generalized_eigen, (SINGULAR, np.eye(2)), "a must be symmetric"),
        (linalg.generalized_eigen, (TALL, np.eye(2)), "square"),
        (linalg.generalized_eigen, (np.eye(3), np.eye(2)), "same shape"),
        (linalg.generalized_eigen, (np.eye(2), -np.eye(2)), "positive definite"),
        (linalg.generalized_eigen, (np.eye(2), np.full((2, 2), 2)), "positive definite"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
