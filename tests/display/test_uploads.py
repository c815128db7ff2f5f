from io import BytesIO

import numpy as np
import PIL.Image
import pytest

from vislab.display import upload


def test_messages_call_an_upload_by_its_own_name():
    control, file = upload(np.zeros((2, 2))), BytesIO()
    with pytest.raises(ValueError, match=r"^Cannot read mine\.png: it is a PDF"):
        control.convert("mine.png", b"%PDF-1.7")
    page = PIL.Image.new("L", (4, 4))
    page.save(file, "tiff", save_all=True, append_images=[page])
    with pytest.warns(UserWarning, match=r"^mine\.tif has 2 pages"):
        control.convert("mine.tif", file.getvalue())
