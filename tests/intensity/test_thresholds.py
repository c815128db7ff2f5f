import json
from fractions import Fraction

import numpy as np
import pytest
import skimage
from hypothesis import assume, given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from vislab import intensity
from vislab.io import read_image

PUBLISHED = {
    "Isodata": intensity.threshold_isodata,
    "Otsu": intensity.threshold_otsu,
    "MaxEntropy": intensity.threshold_max_entropy,
    "MinError": intensity.threshold_min_error,
}
METHODS = [*PUBLISHED.values(), intensity.threshold_moments]
DTYPES = st.sampled_from(
    ["bool", "uint8", "int8", "uint16", "int16", "int64", "uint64", "float16", "float32", "float64"]
)
IMAGES = DTYPES.flatmap(lambda dtype: arrays(dtype, (2, 3), elements={"allow_nan": False, "allow_infinity": False}))
COINS = skimage.data.coins()

pytestmark = pytest.mark.filterwarnings("error")


def test_the_96_published_thresholds(data):
    folder = data / "imagingbook"
    values = json.loads((folder / "expected.json").read_text(encoding="utf-8"))["thresholds"]["values"]
    checked = 0
    for method, threshold in PUBLISHED.items():
        for name, pair in values[method].items():
            stored = read_image(folder / name, raw=True)
            for image, expected in zip([stored, 255 - stored], pair, strict=True):
                if expected is None:
                    with pytest.raises(ValueError, match="constant"):
                        threshold(image)
                else:
                    assert threshold(image) == expected, (method, name)
                checked += 1
    assert checked == 96


@pytest.mark.parametrize(
    ("name", "expected"), [("camera", 102), ("coins", 107), ("moon", 87), ("page", 157), ("text", 109), ("cell", 122)]
)
def test_otsu_equals_scikit_images(name, expected):
    image = getattr(skimage.data, name)()
    assert intensity.threshold_otsu(image) == skimage.filters.threshold_otsu(image) == expected


@given(arrays(np.uint8, (2, 4), elements=st.integers(0, 6)))
def test_otsu_takes_the_lowest_threshold_of_a_tie(image):
    assume(image.min() < image.max())

    def within(t):
        classes = [image[image <= t].tolist(), image[image > t].tolist()]
        return sum(sum(v * v for v in c) - Fraction(sum(c) ** 2, len(c)) for c in classes)

    assert intensity.threshold_otsu(image) == min(range(image.min(), image.max()), key=within)


def entropy(values):
    p = np.unique(values, return_counts=True)[1] / len(values)
    return -p @ np.log(p)


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_curves_equal_their_definitions(dtype):
    image = COINS[::8, ::8].astype(float)
    definitions = {
        intensity.otsu_curve: lambda *two: 1 - sum(c.size * c.var() for c in two) / image.size / image.var(),
        intensity.max_entropy_curve: lambda *two: sum(map(entropy, two)),
        intensity.isodata_curve: lambda *two: sum(c.mean() for c in two) / 2,
        intensity.min_error_curve: lambda *two: sum(
            c.size / image.size * np.log((c.var() + 1 / 12) / (c.size / image.size) ** 2) for c in two
        ),
    }
    for curve, definition in definitions.items():
        thresholds, values = curve(image.astype(dtype))
        assert thresholds.tolist() == np.unique(image)[:-1].tolist()
        assert values == pytest.approx([definition(image[image <= t], image[image > t]) for t in thresholds])


def test_goodness_of_known_histograms():
    assert intensity.otsu_goodness([[3, 3, 8]]) == pytest.approx(1)
    assert intensity.otsu_goodness([np.arange(1000)]) == pytest.approx(3 / 4, abs=1e-5)
    assert intensity.otsu_goodness(np.random.default_rng(0).normal(size=(200, 200))) == pytest.approx(2 / np.pi, 0.02)


def test_two_levels_preserve_three_moments():
    low, high, share = intensity.preserve_moments(COINS)
    for power in (1, 2, 3):
        assert share * low**power + (1 - share) * high**power == pytest.approx(np.mean(COINS.astype(float) ** power))
    assert intensity.threshold_moments(COINS) == min(range(255), key=lambda t: abs(np.mean(t >= COINS) - share))


def test_isodata_depends_on_its_start():
    moon = skimage.data.moon()
    ends = {intensity.threshold_isodata(moon, start=start) for start in (0, 86, 87, 88, 122, 123, 124, 139, 140, 254)}
    assert (
        ends == set(skimage.filters.threshold_isodata(moon, return_all=True)) == {86, 87, 88, 122, 123, 124, 139, 140}
    )
    for start in (-1, 255, np.nan):
        with pytest.raises(ValueError, match="start"):
            intensity.threshold_isodata(moon, start=start)


def test_isodata_steps_go_from_the_mean_to_a_fixed_point():
    steps = list(intensity.threshold_isodata_steps(COINS))
    assert steps[0].threshold == int(COINS.mean())
    for (t, low, high), following in zip(steps, steps[1:] + steps[-1:], strict=True):
        assert (low, high) == pytest.approx((COINS[t >= COINS].mean(), COINS[t < COINS].mean()))
        assert following.threshold == int((low + high) / 2)


@pytest.mark.parametrize("threshold", METHODS)
class TestEveryMethod:
    @given(image=IMAGES)
    def test_leaves_no_class_empty(self, threshold, image):
        assume(image.min() < image.max())
        assert 0 < np.count_nonzero(image > threshold(image)) < image.size

    @given(image=IMAGES, count=st.integers(1, 999))
    def test_splits_two_levels(self, threshold, image, count):
        assume(image.min() < image.max())
        mask = np.arange(1000).reshape(10, 100) < count
        two_levels = np.where(mask, image.max(), image.min())
        assert np.array_equal(two_levels > threshold(two_levels), mask)

    @pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
    def test_splits_neighboring_floats(self, threshold, dtype):
        for low in map(dtype, (0, 0.1, -1, 1000)):
            image = np.array([[low, *[np.nextafter(low, dtype(np.inf))] * 5]])
            assert (image > threshold(image)).tolist() == [[False] + [True] * 5]

    def test_ignores_dtype_offset_and_scale(self, threshold):
        image = skimage.data.camera()[::2, ::2].astype(np.int64)
        image[0, :2] = 0, 255
        expected = image > threshold(image.astype(np.uint8))
        shifted = [(image - 128).astype(np.int8), (image + 60000).astype(np.uint16), image + 2**62, image + 1e12]
        for other in [*shifted, image / 255, (image / 255).astype(np.float32), image * 1e-200, image * 1e300]:
            assert np.array_equal(other > threshold(other), expected)

    def test_finds_two_hills_among_floats(self, threshold):
        truth = np.arange(10000).reshape(100, 100) < 3000
        image = np.random.default_rng(0).normal(truth * 5.0 - 20)
        assert np.mean((image > threshold(image)) == truth) > 0.93

    @pytest.mark.parametrize(
        ("image", "cause"),
        [([[5]], "constant"), ([[0, np.nan]], "NaN"), (np.zeros((0, 3)), "empty"), (np.ones((2, 2, 3)), "to_gray")],
    )
    def test_refuses(self, threshold, image, cause):
        with pytest.raises(ValueError, match=cause):
            threshold(image)
