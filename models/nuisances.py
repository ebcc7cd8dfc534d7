"""What changes a camera's picture although nothing in it moves by itself.

Each function makes one nuisance for a clip of a given size: a function from a picture, as floats,
and its time in seconds, to the changed picture.
"""
from typing import Any, Callable

import cv2
import numpy as np

from hints import log_uniform
from views import Image, Random, clouds

Size = tuple[int, int]  # Rows and columns.
Nuisance = Callable[[Image, float], Any]  # NumPy's stubs give no type to a product of arrays.


def displaced(picture: Image, shift: Image) -> Image:
    rows, columns = np.indices(picture.shape[:2], np.float32)
    result: Image = cv2.remap(picture, columns + shift[0], rows + shift[1], cv2.INTER_LINEAR,
                              borderMode=cv2.BORDER_REFLECT)
    return result


def gusts(size: Size, grain: float, reach: float, random: Random) -> Callable[[float], Image]:
    """A field of shifts that swings about 0. `grain` and `reach` are shares of the height."""
    fields = np.array([[clouds(size, grain * size[0], random) * part for part in (1, 0.5)]
                       for _ in range(4)], np.float32) * np.float32(reach * size[0] / 2)
    pace = 2 * np.pi * log_uniform(0.25, 1.5, random) * random.uniform(0.5, 1.5, 4)
    phase = random.uniform(0, 2 * np.pi, 4)
    return lambda time: np.tensordot(np.sin(pace * time + phase).astype(np.float32), fields, 1)


def patch(size: Size, random: Random) -> Image:
    """A soft and ragged region, 0..1."""
    rows, columns = np.indices(size, np.float32)
    y, x = random.random(2) * size
    tall, wide = random.uniform(0.12, 0.7, 2) * size
    level = 1 - np.hypot((rows - y) / tall, (columns - x) / wide)
    result: Image = (5 * level + clouds(size, size[0] / 6, random)).clip(0, 1).astype(np.float32)
    return result


def spells(random: Random, shortest: float, longest: float) -> Callable[[float], int]:
    """The number of the spell that a time lies in, from 1, or 0 between them."""
    edges = np.cumsum([(random.uniform(0.3, 1.5), log_uniform(shortest, longest, random))
                       for _ in range(40)])
    return lambda time: (count := int((edges <= time).sum())) % 2 * (count + 1) // 2


def wind(size: Size, random: Random) -> Nuisance:
    """Branches, curtains and water."""
    shift = gusts(size, log_uniform(0.04, 0.3, random), log_uniform(0.003, 0.025, random), random)
    where = patch(size, random)
    return lambda picture, time: displaced(picture, shift(time) * where)


def swell(size: Size, random: Random) -> Nuisance:
    """Water that fills the picture, and heaves with all that is on it."""
    shift = gusts(size, log_uniform(0.1, 0.7, random), log_uniform(0.01, 0.06, random), random)
    return lambda picture, time: displaced(picture, shift(time))


def dapples(size: Size, random: Random) -> Nuisance:
    """The shadow of leaves, or sunlight through them."""
    grain = log_uniform(0.02, 0.12, random) * size[0]
    field = clouds(size, grain, random) + clouds(size, grain / 2.5 + 1, random) / 2
    shade = (field + 3 * patch(size, random) > random.uniform(2.3, 3.3)).astype(np.float32)
    shade = cv2.GaussianBlur(shade, (0, 0), random.uniform(0.6, 2.5))
    depth = random.uniform(0.25, 0.65) if random.random() < 0.85 else -random.uniform(0.3, 0.9)
    tint = (depth * random.normal(1, 0.07, 3)).astype(np.float32)
    shift = gusts(size, random.uniform(0.2, 0.7), log_uniform(0.005, 0.035, random), random)
    return lambda picture, time: picture * (1 - displaced(shade, shift(time))[..., None] * tint)


def threads(size: Size, random: Random) -> Nuisance:
    """A web, wires or stalks before the lens."""
    layer = np.zeros(size, np.uint8)
    knots = random.normal(random.random(2), log_uniform(0.05, 0.3, random), (8, 2)) * size[::-1]
    for _ in range(random.integers(2, 24)):
        end = knots[random.integers(8)] + random.normal(0, size[1], 2) * (random.random() < 0.45)
        cv2.line(layer, knots[random.integers(8) if random.random() < 0.6 else 0].astype(int),
                 end.astype(int), int(random.integers(90, 256)), int(random.integers(1, 3)))
    gain = 1 if random.random() < 0.8 else -0.6
    glow = cv2.GaussianBlur(np.float32(gain) * layer, (0, 0), random.uniform(0.6, 2.2))
    shift = gusts(size, random.uniform(0.2, 0.8), log_uniform(0.005, 0.035, random), random)
    dimmed = random.uniform(0.2, 1)
    return lambda picture, time: dimmed * picture + displaced(glow, shift(time))[..., None]


def lost_data(size: Size, random: Random) -> Nuisance:
    """A decoder fills what it lacks from the row above, with one colour, or with blocks."""
    spell = spells(random, 0.1, 1.5)
    seed = int(random.integers(1 << 30))

    def spoil(picture: Image, time: float) -> Image:
        if not spell(time):
            return picture
        own = np.random.default_rng([seed, spell(time)])
        side = int(own.choice([8, 16]))
        top, left = (side * int(own.integers(1, length // side)) for length in size)
        last = size[0] if own.random() < 0.7 else top + side * int(own.integers(1, 4))
        kind = own.choice(3, p=[0.7, 0.15, 0.15])
        blocks = cv2.resize(picture[::side, ::side], size[::-1], interpolation=cv2.INTER_NEAREST)
        colour = own.uniform(0, 160, 3)
        picture = picture.copy()
        for row, columns in ((top, np.s_[left:]), (min(top + side, size[0]), np.s_[:left])):
            picture[row:last, columns] = (picture[row - 1, columns], colour,
                                          blocks[row:last, columns])[kind]
        return picture
    return spoil


def glow_of(size: Size, centre: Image, width: float) -> Image:
    rows, columns = np.indices(size, np.float32) / size[0]
    squares = (rows - centre[0]) ** 2 + (columns - centre[1] * size[1] / size[0]) ** 2
    result: Image = np.exp(-squares / width ** 2)[..., None].astype(np.float32)
    return result


def switched_light(size: Size, random: Random) -> Nuisance:
    """A flash, a lamp, or a camera that goes over to infrared."""
    spell = spells(random, 0.04, 4)
    infrared = random.random() < 0.45
    glow = glow_of(size, random.normal(0.5, 0.05 if infrared else 0.3, 2), random.uniform(0.3, 1.2))
    gain = np.float32(random.uniform(0, 0.8)) + np.float32(random.uniform(0.6, 1.3)) * glow
    # Leaves and cloth have other brightnesses there.
    mixture = (np.array([0.1, 0.6, 0.3]) + random.normal(0, 0.3, 3) * [0.5, 1, 1]).clip(0)
    grey = np.tile(mixture / (mixture.sum() + 1e-3), (3, 1))
    return lambda picture, time: (
        (cv2.transform(picture, grey) if infrared else picture) * gain if spell(time) else picture)


def passing_light(size: Size, random: Random) -> Nuisance:
    """A headlight, or the shadow of a cloud."""
    start, pace = random.random(2), random.normal(0, [0.08, 0.35])
    width, gain = random.uniform(0.15, 0.7), random.choice([-0.5, 1.2]) * random.uniform(0.4, 1)
    return lambda picture, time: picture * (
        1 + np.float32(gain) * glow_of(size, start + pace * (time - 1), width))


def hunting_focus(_: Size, random: Random) -> Nuisance:
    pace, most = random.uniform(2, 7), random.uniform(1, 3.5)
    return lambda picture, time: cv2.GaussianBlur(picture, (0, 0),
                                                  0.3 + most * max(-np.sin(pace * time), 0))


def precipitation(size: Size, random: Random) -> Nuisance:
    """Rain or snow."""
    drops = (random.random(size) < log_uniform(2e-4, 4e-3, random)).astype(np.float32)
    streak = int(random.choice([2, 3, 9]))
    drops = cv2.GaussianBlur(cv2.dilate(drops, np.ones((streak, 2), np.uint8)), (0, 0), 0.7)
    drops *= random.uniform(40, 200)
    pace = np.array([random.uniform(0.3, 0.6) * streak, random.normal(0, 0.2)]) * size[0]
    return lambda picture, time: picture + np.roll(drops, tuple((pace * time).astype(int)),
                                                   (0, 1))[..., None]


def ripples(size: Size, random: Random) -> Nuisance:
    """A pattern that runs on and on without getting anywhere: waves, or the moiré of a blind."""
    places = np.indices(size, np.float32)
    angle, period = random.uniform(0, np.pi), log_uniform(3, size[0] / 8, random)
    phase = 2 * np.pi / period * (np.cos(angle) * places[0] + np.sin(angle) * places[1])
    phase = phase + clouds(size, 3 * period, random) * random.uniform(0, 2) ** 2
    pace, depth = 2 * np.pi * log_uniform(0.4, 4, random), log_uniform(0.04, 0.35, random)
    return lambda picture, time: picture * (1 + depth * np.sin(phase + pace * time))[..., None]


def dark_edges(size: Size, random: Random) -> Nuisance:
    """The thin lines that tapes and scans have along the picture's sides."""
    gain = np.ones((*size, 1), np.float32)
    for view in (gain, gain[::-1], gain.swapaxes(0, 1), gain.swapaxes(0, 1)[::-1]):
        view[:random.choice(6, p=[0.45, 0.1, 0.15, 0.15, 0.1, 0.05])] = random.uniform(-0.4, 0.4)
    return lambda picture, _: picture * gain.clip(0)


def calm(_: Size, __: Random) -> Nuisance:
    return lambda picture, _: picture


def any_kind(chance: float, random: Random) -> Callable[[Size, Random], Nuisance]:
    if random.random() > chance:
        return calm
    weights = {wind: 4, dapples: 4, threads: 4, lost_data: 5, switched_light: 3, passing_light: 1,
               hunting_focus: 0.5, precipitation: 0.5}
    shares = np.array(list(weights.values()))
    return list(weights)[random.choice(len(shares), p=shares / shares.sum())]
