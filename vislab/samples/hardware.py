"""Nuts and bolts on a light table, rendered to look like a photograph, with the truth attached."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import scipy

from vislab.arrays import Array, Image, Mask, Seed, as_generator, as_integer, as_number

NUT, BOLT = 64, 128
SPACING = 6  # The least gap between two parts, in pixels.
LAMP = np.array([-0.45, -0.55, 0.70])  # The direction toward the lamp: (x, y, up).


class Hardware(NamedTuple):
    """A scene of `nuts_and_bolts`.

    - `image`: the photograph, (H, W) uint8
    - `mask`: True on the parts, and False on the table, also where it shows through a nut
    - `classes`: uint8, with 64 on the nuts, 128 on the bolts and 0 elsewhere
    - `nuts`, `bolts`: how many there are of each
    """

    image: Image
    mask: Mask
    classes: Image
    nuts: int
    bolts: int


def nuts_and_bolts(size: int = 320, *, noise: float = 3.0, rng: Seed = 0) -> Hardware:
    """Return a (size, size) photograph of dark nuts and bolts on an unevenly lit table, as `Hardware` (chapter 4).

    The parts vary in size, angle and tone. They touch neither each other nor the border, and there is at least one of
    each kind. A larger `size` gives more parts, not larger ones. `noise` is a standard deviation in gray levels. Each
    seed `rng` gives another scene, and None a fresh one.

    >>> scene = nuts_and_bolts(rng=1)
    >>> scene.image.shape, np.unique(scene.classes).tolist()
    ((320, 320), [0, 64, 128])
    """
    size, noise = as_integer(size, "size", at_least=160), as_number(noise, "noise", at_least=0)
    generator = as_generator(rng)
    cover, metal = np.zeros((2, size, size), np.float32)
    classes = np.zeros((size, size), np.uint8)
    taken = np.zeros((size, size), bool)
    counts = {NUT: 0, BOLT: 0}
    wanted = max(round(generator.uniform(11, 16) * (size / 320) ** 2), 2)
    kinds = [BOLT, NUT, *sorted(generator.choice([NUT, BOLT], wanted - 2).tolist(), reverse=True)]  # Large parts first.
    for kind in kinds:
        outline, shade = _nut(generator) if kind == NUT else _bolt(generator)
        window = _free_place(taken, outline < 0.5, generator)
        if window is None:
            continue
        taken[window] |= outline < SPACING + 1
        classes[window][outline < 0] = kind
        part = np.clip(0.5 - outline, 0, 1)
        cover[window] += part
        metal[window] += part * np.clip(shade * generator.uniform(0.85, 1.1), 0.05, 0.42)
        counts[kind] += 1
    return Hardware(_photograph(cover, metal, noise, generator), classes > 0, classes, counts[NUT], counts[BOLT])


def _free_place(taken: Mask, part: Mask, generator: np.random.Generator) -> tuple[slice, slice] | None:
    """Return a random window in which `part` covers nothing that is taken, or None if the table is too full."""
    side, room = len(part), len(taken) - len(part)
    corners = [(0, 0), (0, room), (room, 0), (room, room)]  # The first part always leaves one free for a nut.
    for top, left in [*generator.integers(0, room + 1, (40, 2)), *corners]:
        window = slice(top, top + side), slice(left, left + side)
        if not (taken[window] & part).any():
            return window
    return None


def _nut(generator: np.random.Generator) -> tuple[Array, Array]:
    """Return a hexagonal nut's distance from its outline, negative inside, and its brightness."""
    flats = generator.uniform(12, 18)  # From the center to a side.
    hole = flats * generator.uniform(0.50, 0.56)
    turn = generator.uniform(0, 2 * math.pi)
    x, y = _patch(1.16 * flats, generator)
    radius = np.hypot(x, y)
    hexagon = np.max([abs(x * math.cos(a) + y * math.sin(a)) for a in turn + np.arange(3) * math.pi / 3], axis=0)
    outline = np.max([hexagon - flats, radius - 1.13 * flats, hole - radius], axis=0)
    # The face is flat. It falls away at the corners and into the hole, and the lathe has left rings on it.
    slope = 0.9 * np.clip(radius - 0.9 * flats, 0, 1) - 1.1 * np.clip(hole + 2.6 - radius, 0, 1)
    slope += 0.05 * np.sin(2.4 * radius)
    direction = np.arctan2(y, x)
    sheen = 0.035 * np.cos(2 * (direction - math.atan2(LAMP[1], LAMP[0])))
    return outline, _shade(slope * np.cos(direction), slope * np.sin(direction)) + sheen


def _bolt(generator: np.random.Generator) -> tuple[Array, Array]:
    """Return the distance from the outline and the brightness of a bolt that lies on its side."""
    radius, half = generator.uniform(5, 7.5), generator.uniform(24, 42)
    head_radius, neck = 1.8 * radius, -half + 1.45 * radius
    turn = generator.uniform(0, 2 * math.pi)
    c, s = math.cos(turn), math.sin(turn)
    x, y = _patch(math.hypot(half, head_radius), generator)
    u, v = c * x + s * y, c * y - s * x  # Along the bolt, and across it.

    threaded = np.clip(u - neck - generator.uniform(0.1, 0.7) * half, 0, 1)
    phase = 2 * math.pi * (u + 0.15 * v) / (0.4 * radius + 1.8)
    width = radius - 0.7 * threaded * (1 + np.sin(phase))
    shank = np.max([abs(v) - width, abs(u) - half, (abs(v) + u - half - radius + 2) * 0.7], axis=0)
    head = np.max([abs(v) - head_radius, -half - u, u - neck, (abs(v) - u - half - head_radius + 1.5) * 0.7], axis=0)

    # The shank is a cylinder with ridges, and the head shows three of its six faces.
    height = np.clip(v / radius, -0.95, 0.95)
    across = np.where(
        u < neck, 1.3 * np.sign(v) * np.clip(abs(v) - 0.45 * head_radius, 0, 1), np.tan(np.arcsin(height))
    )
    along = 0.9 * threaded * np.cos(phase)
    grooves = 1 - 0.25 * threaded * (1 + np.sin(phase)) - 0.6 * np.exp(-((u - neck - 0.7) ** 2))
    return np.minimum(shank, head), _shade(c * along - s * across, s * along + c * across) * grooves


def _patch(reach: float, generator: np.random.Generator) -> tuple[Array, Array]:
    """Return the x and y of a square of pixels that holds a part and its gap, from a center between the pixels."""
    half = math.ceil(reach) + SPACING + 2
    steps = np.arange(-half, half + 1)
    x, y = np.meshgrid(steps + generator.uniform(-0.5, 0.5), steps + generator.uniform(-0.5, 0.5))
    return x.astype(np.float32), y.astype(np.float32)


def _shade(tilt_x: Array, tilt_y: Array) -> Array:
    """Return the brightness of dark steel whose normal is along (tilt_x, tilt_y, 1): matte, with a glint."""
    facing = np.clip((LAMP[0] * tilt_x + LAMP[1] * tilt_y + LAMP[2]) / np.sqrt(1 + tilt_x**2 + tilt_y**2), 0, 1)
    return 0.09 + 0.22 * facing + 0.14 * facing**8


def _photograph(cover: Array, metal: Array, noise: float, generator: np.random.Generator) -> Image:
    """Put the parts on the table, and add shadows, uneven light, the blur of a lens and the noise of a sensor."""
    blur = scipy.ndimage.gaussian_filter
    grain = blur(generator.standard_normal(cover.shape, np.float32), (0.8, 2.0))
    shadow = blur(np.roll(cover, (3, 2), axis=(0, 1)), 2.2)
    table = (1 - 0.2 * shadow) * (1 + 0.035 * grain)
    steps = np.linspace(0, 1, len(cover))
    spot_x, spot_y = generator.uniform(0.1, 0.7, 2)
    falloff = (steps - spot_x) ** 2 + (steps[:, None] - spot_y) ** 2
    light = generator.uniform(220, 240) * (1 - 0.22 * falloff / falloff.max())
    image = blur(light * ((1 - cover) * table + metal * (1 + 0.3 * grain)), 0.55)
    return np.clip(np.rint(image + generator.normal(0, noise, cover.shape)), 0, 255).astype(np.uint8)
