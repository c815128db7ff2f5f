"""Files that other programs wrote, against their published values."""

import csv
import io

import numpy as np
import PIL.Image
import pytest
import scipy
import tifffile

from vislab.io import exif_focal_length, read_image, read_points

pytestmark = pytest.mark.filterwarnings("error")


def test_pngsuite_gives_its_published_pixels_over_white(data):
    published = np.load(data / "pngsuite" / "expected_rgba.npz")
    assert len(published.files) == 161
    for name in published.files:
        rgba = published[name]
        white = np.iinfo(rgba.dtype).max
        opacity = rgba[..., 3:] / white
        expected = np.rint(rgba[..., :3] * opacity + white * (1 - opacity))
        image = read_image(data / "pngsuite" / f"{name}.png")
        assert image.dtype == rgba.dtype, name
        assert (np.atleast_3d(image) == expected).all(), name
        if name[4] != "3":  # The color type, where 3 is a palette.
            assert image.ndim == (2 if name[4] in "04" else 3), name


@pytest.mark.parametrize("bits", [1, 2, 4, 8])
def test_raw_gives_pngsuite_levels_and_indices(data, bits):
    path = data / "pngsuite" / f"basi0g0{bits}.png"
    assert (read_image(path, raw=True) * (255 // (2**bits - 1)) == read_image(path)).all()
    path = data / "pngsuite" / f"basi3p0{bits}.png"
    with PIL.Image.open(path) as picture:
        assert (read_image(path, raw=True) == np.asarray(picture)).all()


def test_eight_orientations_show_the_same_picture(data):
    first, *others = (read_image(data / "exif" / f"Portrait_{n}.jpg")[::8, ::8].astype(int) for n in range(1, 9))
    assert first.shape[0] > first.shape[1]
    assert max(np.abs(other - first).mean() for other in others) < 3
    assert np.abs(first[:, ::-1] - first).mean() > 10


@pytest.mark.parametrize("name", ["blobs.gif", "blobs.tif"])
def test_blobs_give_the_particles_that_imagej_found(data, name):
    stored = read_image(data / "imagej" / name, raw=True)
    assert (read_image(data / "imagej" / name) == 255 - stored).all()
    labels, count = scipy.ndimage.label(stored > 120, np.ones((3, 3)))
    centers = np.array(scipy.ndimage.center_of_mass(labels > 0, labels, range(1, count + 1)))[:, ::-1]
    np.testing.assert_allclose(centers + 0.5, read_points(data / "imagej" / "blobs_Results.csv"), atol=1e-5)


@pytest.mark.parametrize("name", ["m51.tif", "blobs_labels_imagej.tif"])
def test_sixteen_bit_imagej_files_keep_their_values(data, name):
    image = read_image(data / "imagej" / name, gray=True)
    with PIL.Image.open(data / "imagej" / name) as picture:
        assert image.dtype == np.uint16 and (image == np.asarray(picture)).all()


def test_confocal_stacks(data):
    both, first = (data / "imagej" / f"galaxy_confocal-series-{n}.tiff" for n in ("both-channels", "first-channel"))
    stack = tifffile.imread(both)
    with pytest.warns(UserWarning, match=r"50 pages \(2 channels × 25 slices"):
        assert (read_image(both) == stack[0, 0]).all()
    assert (read_image(both, page=25) == stack[12, 1]).all()
    assert (read_image(first, page=12, raw=True) == stack[12, 0]).all()
    assert (read_image(first, page=12) == stack[12, 0, ..., None] * [1, 0, 0]).all()


def test_heic(data):
    import pillow_heif

    path = data / "heic" / "zPug_3.heic"
    with pytest.warns(UserWarning, match="3 pages"):
        assert (read_image(path) == np.asarray(pillow_heif.open_heif(path))).all()
    assert exif_focal_length(path) is None
    with pytest.raises(ValueError, match="cut off"):
        read_image(io.BytesIO(path.read_bytes()[:-100]), page=0)


def test_the_other_images_match_pillow(data):
    paths = [*(data / "imagingbook").glob("*.png"), *(data / "chessboard").glob("*.jpg")]
    assert len(paths) > 40
    for path in paths:
        with PIL.Image.open(path) as picture:
            assert (np.atleast_3d(read_image(path)) == np.asarray(picture.convert("RGB"))).all(), path
            assert (read_image(path, raw=True) == np.asarray(picture)).all(), path


@pytest.mark.parametrize(("name", "delimiter"), [("birl_Rat-Kidney_HE.csv", ","), ("galaxy_blobs_list.tabular", "\t")])
def test_imagej_point_tables(data, name, delimiter):
    rows = csv.DictReader((data / "imagej" / name).read_text("utf-8").splitlines(), delimiter=delimiter)
    assert read_points(data / "imagej" / name).tolist() == [[float(row["X"]), float(row["Y"])] for row in rows]


def test_results_without_coordinates_are_refused(data):
    with pytest.raises(ValueError, match=r"no points.*Area, Mean"):
        read_points(data / "imagej" / "bugcruncher_Results.xls")
