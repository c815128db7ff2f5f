import os

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from vislab.io import read_image, write_image, write_points
from vislab.io.files import write_new

pytestmark = pytest.mark.filterwarnings("error")

SIDES = st.integers(1, 5)
SHAPES = st.tuples(SIDES, SIDES) | st.tuples(SIDES, SIDES, st.just(3))
DTYPES = st.sampled_from(["?", "u1", "u2", ">u2", "u4", "u8", "i1", "i2", "i4", "i8", "f2", "f4", "f8"])
IMAGES = DTYPES.flatmap(lambda t: arrays(t, SHAPES, elements={"allow_nan": False, "allow_infinity": False}))


@pytest.mark.parametrize("suffix", [".tif", ".PNG", ".bmp", "netpbm"])
@given(image=IMAGES)
def test_what_fits_comes_back_exactly_and_the_rest_is_refused(tmp_path, suffix, image):
    path = tmp_path / f"é a{suffix.replace('netpbm', '.pgm' if image.ndim == 2 else '.ppm')}"
    expected = image * 255 if image.dtype == bool else image
    largest = 255 if suffix == ".bmp" else 65535
    if suffix == ".tif" or all(v == int(v) and 0 <= v <= largest for v in expected.ravel().tolist()):
        write_image(path, image[::-1])
        assert read_image(path).tolist() == expected[::-1].tolist()
    else:
        with pytest.raises(ValueError, match=r"Use \.tif"):
            write_image(path, image)


@pytest.mark.parametrize("suffix", [".png", ".tif", ".ppm"])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_opencv_reads_the_same_values_and_depth(tmp_path, suffix, dtype):
    image = np.arange(36, dtype=dtype).reshape(3, 4, 3)
    image.flags.writeable = False
    write_image(tmp_path / f"a{suffix}", image)
    read = cv2.imdecode(np.fromfile(tmp_path / f"a{suffix}", np.uint8), cv2.IMREAD_UNCHANGED)
    np.testing.assert_array_equal(read[..., ::-1], image, strict=True)


def test_jpeg_warns(tmp_path):
    with pytest.warns(UserWarning, match="lossy"):
        write_image(tmp_path / "a.jpg", np.full((8, 8, 3), [200, 100, 0]))
    np.testing.assert_allclose(read_image(tmp_path / "a.jpg")[0, 0], [200, 100, 0], atol=2)


@pytest.mark.parametrize(
    ("name", "image", "cause"),
    [
        ("a.png", [[0.5, 1]], r"np.round\(255 \* image\)"),
        ("a.png", [[-1, 1]], "from -1 to 1"),
        ("a.jpg", [[256]], "0 to 255"),
        ("a.tif", [[np.nan]], "NaN"),
        ("a.tif", np.zeros((0, 3)), "empty"),
        ("a.tif", np.zeros((2, 2, 4)), "shape"),
        ("a.pgm", np.zeros((2, 2, 3)), "for color"),
        ("a.jpg", np.zeros((1, 70000)), "side"),
        ("a", [[1]], "must end in"),
    ],
)
def test_refusals_leave_nothing(tmp_path, name, image, cause):
    with pytest.raises(ValueError, match=cause):
        write_image(tmp_path / name, image)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("write", "name"), [(write_image, "a.png"), (write_points, "a.csv")])
def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch, write, name):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / name).write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match=f"{name}: No space"):
        write(tmp_path / name, [[1, 2]])
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
    with pytest.raises(FileNotFoundError, match="no folder"):
        write(tmp_path / "absent" / name, [[1, 2]])


def test_a_new_file_is_whole_or_absent_and_replaces_nothing(tmp_path):
    path = tmp_path / "lab.ipynb"
    with pytest.raises(TypeError):
        write_new(path, "Text cannot be written, so this fails once the file is open.")
    assert not path.exists()
    assert (write_new(path, b"first"), write_new(path, b"second"), path.read_bytes()) == (True, False, b"first")
