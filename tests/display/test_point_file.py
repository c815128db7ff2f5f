import os
from pathlib import Path

import numpy as np
import pytest

from vislab.display.point_file import PointFile
from vislab.io import read_points

IMAGES = [np.zeros((9, 9))]


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    assert PointFile(Path("~/points.csv"), IMAGES).save([[[1, 2]]], 1)
    assert read_points("~/points.csv").tolist() == [[1, 2]]
    assert [path.name for path in tmp_path.iterdir()] == ["home"]


@pytest.mark.skipif(os.name == "nt", reason="Windows needs special rights to make a link")
def test_a_link_keeps_pointing_at_the_points(tmp_path):
    PointFile(tmp_path / "points.csv", IMAGES).save([[[1, 2]]], 1)
    (tmp_path / "link.csv").symlink_to(tmp_path / "points.csv")
    assert PointFile(tmp_path / "link.csv", IMAGES).save([[[3, 4]]], 1)
    assert read_points(tmp_path / "points.csv").tolist() == [[3, 4]]
