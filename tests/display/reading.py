"""Read displayed HTML back, as a browser would."""

import base64
import re
from io import BytesIO
from xml.etree import ElementTree

import numpy as np
import PIL.Image


def images(html):
    """Return each embedded image: an SVG tree, or a Pillow image."""
    found = [(kind, base64.b64decode(text)) for kind, text in re.findall(r"data:image/(\S+?);base64,([\w+/=]+)", html)]
    return [
        ElementTree.fromstring(data) if kind == "svg+xml" else PIL.Image.open(BytesIO(data)) for kind, data in found
    ]


def pixels(html, mode="L"):
    return np.asarray(images(html)[0].convert(mode))


def words(svg):
    return [element.text for element in svg.findall(".//{*}text") if element.text]


def paths(svg, color):
    """Return the path data of each stroke in this color."""
    return [element.get("d") for element in svg.findall(".//{*}path") if element.get("stroke") == color]


def points(path):
    return np.array(re.findall(r"-?\d+\.\d+", path), float).reshape(-1, 2)
