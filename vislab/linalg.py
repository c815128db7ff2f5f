"""Least squares and the singular value decomposition (appendix C).

Every matrix is `u @ np.diag(s) @ v.T`, where the columns of `u` and of `v` are orthonormal and the singular values `s`
are not negative. NumPy computes those three; nearly everything here is read off from them.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Array, Floats, as_array, as_integer, as_number

__all__ = [
    "column_space",
    "generalized_eigen",
    "least_squares",
    "nullspace",
    "pseudoinverse",
    "rank",
    "smallest_singular_vector",
    "tikhonov_least_squares",
    "truncated_least_squares",
]


def rank(a: ArrayLike) -> int:
    """Count the independent columns of the (M, N) matrix `a` (appendix C).

    That is the number of singular values above zero. One counts as zero if it could be rounding error: at most
    max(M, N) × 2.2e-16 times the largest.

    >>> rank([[2, 1], [2, 1]])
    1
    """
    _, s, _ = _compact_svd(_as_matrix(a, "a"))
    return len(s)


def column_space(a: ArrayLike) -> Floats:
    """Return an orthonormal basis of the range of `a`, which is the set of all `a @ x` (appendix C).

    For an (M, N) matrix, the basis is in the columns of an (M, rank) array.

    >>> column_space([[2, 1], [2, 1]]).round(3)
    array([[0.707], [0.707]])
    """
    u, _, _ = _compact_svd(_as_matrix(a, "a"))
    return _fix_signs(u)


def nullspace(a: ArrayLike) -> Floats:
    """Return an orthonormal basis of the vectors x with `a @ x = 0` (appendix C).

    For an (M, N) matrix, the basis is in the columns of an (N, N − rank) array, which may have no column.

    >>> nullspace([[2, 1], [2, 1]]).round(3)
    array([[-0.447], [ 0.894]])
    """
    a = _as_matrix(a, "a")
    return _right_singular_vectors(a)[:, rank(a) :]


def pseudoinverse(a: ArrayLike) -> Floats:
    """Return the (N, M) Moore–Penrose inverse of the (M, N) matrix `a` (appendix C).

    It inverts every singular value but the zeros. For a matrix that has an inverse, it is that inverse.

    >>> pseudoinverse([[2, 1], [2, 1]])
    array([[0.2, 0.2], [0.1, 0.1]])
    """
    u, s, v = _compact_svd(_as_matrix(a, "a"))
    return (v / s) @ u.T


def least_squares(a: ArrayLike, b: ArrayLike) -> Floats:
    """Return the x that minimizes |a x − b|, and the shortest one if several do (appendix C).

    `a` is (M, N). If `b` is (M,), x is (N,); if `b` is (M, K), each column is solved and x is (N, K).

    >>> least_squares([[2, 1], [2, 1]], [2, 0])
    array([0.4, 0.2])
    """
    a, b = _as_system(a, b)
    u, s, v = _compact_svd(a)
    return (v / s) @ (u.T @ b)


def truncated_least_squares(a: ArrayLike, b: ArrayLike, keep: int) -> Floats:
    """Solve like `least_squares`, with all but the `keep` largest singular values taken as zero (appendix C).

    Dividing by a small singular value magnifies the noise in `b`. Leaving it out gives up that part of x instead.

    >>> truncated_least_squares([[2, 0], [0, 1e-6]], [4, 0.01], keep=1)
    array([2., 0.])
    """
    a, b = _as_system(a, b)
    keep = as_integer(keep, "keep", at_least=0)
    u, s, v = _compact_svd(a)
    return (v[:, :keep] / s[:keep]) @ (u[:, :keep].T @ b)


def tikhonov_least_squares(a: ArrayLike, b: ArrayLike, gamma: float) -> Floats:
    """Return the x that minimizes |a x − b|² + gamma |x|², with the shapes of `least_squares` (appendix C).

    Each 1 / s becomes s / (s² + gamma), as in chapter 3's `pseudoinverse_filter`.

    >>> tikhonov_least_squares([[2, 0], [0, 1e-6]], [4, 0.01], gamma=0.01).round(3)
    array([1.995, 0.   ])
    """
    a, b = _as_system(a, b)
    gamma = as_number(gamma, "gamma", at_least=0)
    u, s, v = _compact_svd(a)
    return (v / (s + gamma / s)) @ (u.T @ b)


def smallest_singular_vector(a: ArrayLike) -> Floats:
    """Return the unit vector x of shape (N,) that minimizes |a x|, for an (M, N) matrix (appendix C).

    It is the right singular vector of the smallest singular value. Of x and −x, which do equally well, the result is
    the one whose largest entry is positive.

    >>> smallest_singular_vector([[1, -1, 0], [0, 1, -1]]).round(3)
    array([0.577, 0.577, 0.577])
    """
    return _right_singular_vectors(_as_matrix(a, "a"))[:, -1]


def generalized_eigen(a: ArrayLike, b: ArrayLike) -> tuple[Floats, Floats]:
    """Solve a x = λ b x, for a symmetric `a` and a symmetric, positive definite `b`, both (N, N) (appendix C).

    Returns the N values λ in rising order, and an (N, N) array with their vectors in its columns, scaled so that
    xᵀ b x = 1. With the Cholesky factors b = L Lᵀ and y = Lᵀ x, the problem is the ordinary one L⁻¹ a L⁻ᵀ y = λ y.

    >>> values, vectors = generalized_eigen([[6, 0], [0, 4]], [[1, 0], [0, 4]])
    >>> values, vectors
    (array([1., 6.]), array([[0. , 1. ], [0.5, 0. ]]))
    """
    a, b = _as_symmetric(a, "a"), _as_symmetric(b, "b")
    if a.shape != b.shape:
        raise ValueError(f"a and b must have the same shape, but they have {a.shape} and {b.shape}.")
    lower = _cholesky(b)
    values, y = np.linalg.eigh(np.linalg.solve(lower, np.linalg.solve(lower, a).T))
    return values, _fix_signs(np.linalg.solve(lower.T, y))


def _compact_svd(a: Floats) -> tuple[Floats, Floats, Floats]:
    """Return u, s and v without the singular values that are zero but for rounding."""
    u, s, vt = np.linalg.svd(a, full_matrices=False)
    nonzero = s > max(a.shape) * np.finfo(float).eps * s[0]
    return u[:, nonzero], s[nonzero], vt[nonzero].T


def _right_singular_vectors(a: Floats) -> Floats:
    """Return all N as columns. Only a wide matrix needs the full SVD for that, whose u is huge for a tall one."""
    _, _, vt = np.linalg.svd(a, full_matrices=a.shape[0] < a.shape[1])
    return _fix_signs(vt.T)


def _fix_signs(columns: Floats) -> Floats:
    """Make the largest entry of each column positive, so that the result is the same on every computer."""
    size = np.abs(columns)
    largest = (size >= (1 - 1e-9) * size.max(axis=0)).argmax(axis=0)  # Rounding must not decide a tie.
    return columns * np.sign(columns[largest, np.arange(columns.shape[1])]) + 0.0  # Adding 0 turns -0 into 0.


def _cholesky(b: Floats) -> Array:
    """Return the lower triangular L with L Lᵀ = b. A singular b is refused even if rounding lets it through."""
    try:
        lower = np.linalg.cholesky(b)
        if (np.diag(lower) ** 2 > len(b) * np.finfo(float).eps * np.diag(b)).all():
            return lower
    except np.linalg.LinAlgError:
        pass
    raise ValueError(
        "b must be positive definite, but it is singular or has a negative eigenvalue. "
        "If a is positive definite, exchange the two: the values become 1 / λ."
    )


def _as_matrix(value: ArrayLike, name: str) -> Floats:
    matrix = as_array(value, name)
    if matrix.ndim != 2:
        raise ValueError(f"{name} must be a 2-D matrix, but it has shape {matrix.shape}. Write one row as [[...]].")
    return matrix.astype(np.float64, copy=False)


def _as_symmetric(value: ArrayLike, name: str) -> Floats:
    matrix = _as_matrix(value, name)
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{name} must be square, but it has shape {matrix.shape}.")
    if np.abs(matrix - matrix.T).max() > 1e-8 * np.abs(matrix).max():
        raise ValueError(f"{name} must be symmetric. If it differs only by rounding, pass ({name} + {name}.T) / 2.")
    return (matrix + matrix.T) / 2


def _as_system(a: ArrayLike, b: ArrayLike) -> tuple[Floats, Floats]:
    a, b = _as_matrix(a, "a"), as_array(b, "b")
    if b.ndim not in (1, 2) or len(b) != len(a):
        raise ValueError(f"b must have shape ({len(a)},) or ({len(a)}, K), a row for each row of a, but has {b.shape}.")
    return a, b.astype(np.float64, copy=False)
