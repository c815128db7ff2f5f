import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from benchmarks.alignment import corner_error, random_matrix, second_view, trial
from vislab.alignment import MODELS, align, align_steps, correlation, transform_matrix, transform_parameters
from vislab.samples import photo


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("name", ["coins", "grass", "text"])
def test_corners_land_within_a_tenth_of_a_pixel(name, model):
    fixed, rng = photo(name), np.random.default_rng(list((name + model).encode()))
    truth = random_matrix(model, fixed.shape, rng)
    result = align(fixed, second_view(fixed, truth, rng, rng.choice(["constant", "reflect"])), model)
    assert result.converged is True
    assert result.correlation > 0.95
    assert corner_error(result.matrix, truth, fixed.shape) < 0.1


def test_a_black_fill_never_gives_a_wrong_result_that_claims_to_have_converged():
    for seed in range(3):
        error, converged = trial(photo("microaneurysms"), "constant", 3, seed)
        assert error < 0.3 or not converged


def test_the_result_stays_within_its_model():
    fixed, rng = photo("coins")[::3, ::3], np.random.default_rng(0)
    moving = second_view(fixed, random_matrix("affine", fixed.shape, rng), rng)
    found = {model: align(fixed, moving, model).matrix for model in MODELS}
    assert_array_equal(found["horizontal"][1], [0, 1, 0])
    assert_array_equal(found["translation"][:2, :2], np.eye(2))
    assert transform_parameters(found["rigid"]).scale == pytest.approx(1, abs=1e-12)
    assert_allclose(transform_parameters(found["similarity"])[3:], 0, atol=1e-12)


@pytest.mark.parametrize("shape", [(200, 260), (350, 420)])
def test_sizes_may_differ(shape):
    fixed, rng = photo("coins"), np.random.default_rng(0)
    truth = random_matrix("similarity", fixed.shape, rng)
    result = align(fixed, second_view(fixed, truth, rng, shape=shape))
    assert result.converged
    assert corner_error(result.matrix, truth, fixed.shape) < 0.1


def test_a_start_finds_a_distant_crop_in_color():
    image = photo("chelsea")
    result = align(image[150:230, 260:360], image, "rigid", start=transform_matrix((255, 154)))
    assert result.converged
    assert_allclose(result.matrix, transform_matrix((260, 150)), atol=0.02)


def test_a_long_shift_needs_the_pyramid():
    image = photo("gravel")
    fixed, moving = image[12:172, 16:176], image[:160, :160]
    assert not align(fixed, moving, "translation", levels=1).converged
    assert_allclose(align(fixed, moving, "translation").matrix[:2, 2], [16, 12], atol=0.01)


def test_steps_lead_from_the_identity_to_the_result():
    fixed, moving = photo("text")[4:, 7:], photo("text")[:-4, :-7]
    steps, result = align_steps(fixed, moving), align(fixed, moving)
    assert_array_equal(steps[0].matrix, np.eye(3))
    assert steps[0].correlation == pytest.approx(correlation(fixed[2:-2, 2:-2], moving[2:-2, 2:-2]))
    assert_array_equal(steps[-1].matrix, result.matrix)
    assert steps[-1][1:] == result[1:]
    assert [step.converged for step in steps] == [False] * (len(steps) - 1) + [True]
    assert list(dict.fromkeys(step.level for step in steps)) == [3, 2, 1, 0]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("first", "second"), [("camera", "astronaut"), ("cell", "clock"), ("brick", "grass")])
def test_unrelated_photos_do_not_converge(first, second, model):
    result = align(photo(first)[::5, ::5], photo(second)[::5, ::5], model)
    assert result.converged is False
    assert np.isfinite(result.matrix).all()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("size", [16, 70])
def test_noise_does_not_converge(size, model):
    a, b = np.random.default_rng(0).random((2, size, size))
    assert not align(a, b, model).converged
    assert not align(photo("text"), b, model).converged


def test_stripes_determine_only_the_shift_across_them():
    stripes = np.tile(photo("coins")[50], (60, 1))
    assert align(stripes[:, 2:], stripes, "horizontal").converged
    assert not align(stripes[:, 2:], stripes, "translation").converged


def test_no_overlap():
    result = align(photo("text"), photo("text"), start=transform_matrix((1000, 0)))
    assert (result.converged, result.correlation) == (False, 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"moving": np.ones((20, 20))}, "moving is constant"),
        ({"fixed": [[1, 2]]}, "fixed must be at least 16×16"),
        ({"model": "projective"}, "model must be"),
        ({"levels": 0}, "levels must be"),
        ({"start": np.ones((3, 3))}, "start must be affine"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        align_steps(**{"fixed": np.eye(20), "moving": np.eye(20), **arguments})


def test_a_black_rim_does_not_mislead_it():
    fixed, rng = photo("rocket", gray=True), np.random.default_rng(0)
    truth = random_matrix("affine", fixed.shape, rng)
    result = align(fixed, second_view(fixed, truth, rng, "constant", noise=3))
    assert result.converged
    assert corner_error(result.matrix, truth, fixed.shape) < 0.1
