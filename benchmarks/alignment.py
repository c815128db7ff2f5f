"""Measure `align` on the sample photographs, each against a copy that SciPy has moved by a known transform.

Run it as `python benchmarks/alignment.py`. tests/alignment/test_estimation.py makes its pairs with the same functions,
and docs/accuracy.md gives the method.
"""

import numpy as np
from scipy import ndimage

from vislab.alignment import MODELS, align, transform_matrix
from vislab.alignment.transforms import Model
from vislab.arrays import Floats, Image
from vislab.samples import PHOTOS, photo

LIMITS = {"x": 10, "y": 10, "rotation": np.radians(6), "zoom": 0.06, "warp": 0.02, "twist": 0.02}
COLUMNS = [("reflect", 0), ("reflect", 3), ("constant", 3)]  # SciPy's name for the fill, and the noise.
HARD = [(name, "reflect") for name in ("cell", "clock", "microaneurysms")]
HARD += [(name, "constant") for name in ("microaneurysms", "rocket")]
FILLS = {"reflect": "mirrored fill", "constant": "black fill"}


def random_matrix(model: Model, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
    """Return a transform about the center, with each of the model's parameters at its limit, and random signs."""
    x, y, angle, zoom, warp, twist = (rng.choice([-v, v]) * (name in MODELS[model]) for name, v in LIMITS.items())
    turn = (1 + zoom) * np.exp(1j * angle)
    return transform_matrix((x, y), turn.real, turn.imag, warp, twist, center=np.divide(shape[::-1], 2))


def second_view(
    image: Image,
    matrix: Floats,
    rng: np.random.Generator,
    mode: str = "constant",
    shape: tuple[int, int] | None = None,
    noise: float = 2,
) -> Floats:
    """Move the image by `matrix`, change its gain and offset, and add Gaussian noise."""
    inverse = np.linalg.inv(matrix)[np.ix_([1, 0, 2], [1, 0, 2])]
    moved = ndimage.affine_transform(image / 1, inverse, output_shape=shape, order=2, mode=mode)
    return 0.7 * moved + 25 + rng.normal(0, noise, moved.shape)


def corner_error(found: Floats, truth: Floats, shape: tuple[int, ...]) -> float:
    """Return the largest distance between the places to which the two matrices take a corner of the image."""
    corners = [[0, shape[1] - 1, 0, shape[1] - 1], [0, 0, shape[0] - 1, shape[0] - 1], [1, 1, 1, 1]]
    return float(np.linalg.norm((found - truth) @ corners, axis=0).max())


def trial(fixed: Image, mode: str, noise: float, seed: int) -> tuple[float, bool]:
    """Return the corner error of an affine alignment, and whether it converged."""
    rng = np.random.default_rng(seed)
    truth = random_matrix("affine", fixed.shape, rng)
    result = align(fixed, second_view(fixed, truth, rng, mode, noise=noise), "affine")
    return corner_error(result.matrix, truth, fixed.shape), result.converged


def main() -> None:
    print("Corner error, in pixels. A * marks a result whose `converged` is false.")
    print(f"{'':33}" + "".join(f"{FILLS[mode]:>15}" for mode, _ in COLUMNS))
    print(f"{'':33}" + "".join(f"{f'noise {noise}':>15}" for _, noise in COLUMNS))
    for seed, name in enumerate(name for name in PHOTOS if name != "horse"):  # The horse is a drawing.
        fixed = photo(name, gray=True)
        results = [trial(fixed, mode, noise, seed) for mode, noise in COLUMNS]
        cells = "".join(f"{error:14.3f}{' ' if converged else '*'}" for error, converged in results)
        print(f"{name:22}{fixed.shape[1]:5} x {fixed.shape[0]:<4}{cells}".rstrip())

    print("\nThe hardest cases at noise 3, ten times each.")
    for name, mode in HARD:
        fixed = photo(name, gray=True)
        results = [trial(fixed, mode, 3, seed) for seed in range(10)]
        errors = [error for error, converged in results if converged]
        spread = f", with errors from {min(errors):.3f} to {max(errors):.3f}" if errors else ""
        print(f"{name}, {FILLS[mode]}: {len(errors)} converged{spread}")


if __name__ == "__main__":
    main()
