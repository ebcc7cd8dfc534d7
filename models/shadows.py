"""Training pictures with shadows, which move although they are no things."""
from typing import Callable

import cv2
import numpy as np

import nuisances
import views
from hints import log_uniform
from nuisances import Size
from views import NAME, PASTED, SHADOW, SIZE, Image, Photo, Random


def sunlight(size: Size, random: Random) -> Callable[[Image, Image], Image]:
    """Casts a layer's alpha on a picture, as a low sun does. Bright ground often burns out, and
    then shows nothing of the shadow's part next to the feet."""
    linear = np.array([[random.uniform(0.6, 1), random.choice([-1, 1]) * random.uniform(0.6, 2.4)],
                       [random.normal(0, 0.05), random.uniform(-0.9, -0.2)]])
    lost = random.uniform(0.15, 0.5) * (random.random() < 0.8)  # Of its length.
    depth = (random.uniform(0.35, 0.7) * random.normal([0.9, 1, 1.05], 0.15)).astype(np.float32)
    softness = random.uniform(0.4, 1.5)

    def cast(picture: Image, alpha: Image) -> Image:
        _, y, _, height = cv2.boundingRect(alpha)
        caster = alpha / np.float32(255)
        caster[y + int((1 - lost) * height):] = 0
        shade = cv2.warpAffine(caster, views.slant_about_foot(alpha, linear), size[::-1])
        shade = cv2.GaussianBlur(shade, (0, 0), softness)
        result: Image = (picture * (1 - shade[..., None] * depth).clip(0)).astype(np.uint8)
        return result
    return cast


def paved(picture: Image, random: Random) -> Image:
    """A view whose lower part is a bright road or lawn. Its alpha, if it has one, is 0 there."""
    picture = cv2.resize(picture, SIZE, interpolation=cv2.INTER_AREA)
    horizon = int(len(picture) * random.uniform(0.2, 0.5))
    colour = random.uniform(130, 230) + random.normal(0, [35, 15, 20])
    texture = views.mottled(random)[horizon:] * random.uniform(0.1, 0.5)
    picture[horizon:] = 0
    picture[horizon:, :, :3] = (colour + texture - texture.mean()).clip(0, 255)
    return picture


def shaded(ground: Photo, others: list[Photo], random: Random) -> tuple[Image, Image, Image]:
    """Things in a low sun, or under the shadow of leaves. Now and then only a thing's shadow is in
    the view. The results are those of views.compose()."""
    sunny = random.random() < 0.55
    picture = views.mottled(random) if random.random() < 0.3 else ground.picture
    picture = paved(picture, random) if sunny and random.random() < 0.5 else picture
    things, sources = np.zeros(SIZE[::-1], np.uint8), np.full(SHADOW + 1, "", NAME)
    casters = []
    for _ in range(random.integers(int(sunny), len(PASTED) + 1)):
        other = others[random.integers(len(others))]
        other = views.stranger(other, random) if random.random() < 0.25 else other
        casters.append(views.place(other, log_uniform(0.15, 0.6, random),
                                   random.uniform(0.1, [0.9, 0.7]) * SIZE, cv2.BORDER_CONSTANT,
                                   random))
    lit = picture
    if sunny:
        cast = sunlight(SIZE[::-1], random)
        for caster in casters:
            picture = cast(picture, caster.mask)
    for number, caster in zip(PASTED, casters):
        if random.random() < 0.85:
            picture, lit = (views.paste(caster, number, x, things) for x in (picture, lit))
            sources[number] = caster.name
    if not sunny:
        picture = nuisances.dapples(SIZE[::-1], random)(picture, 0).clip(0, 255).astype(np.uint8)
    change = cv2.absdiff(picture, lit).sum(2) / (lit.sum(2) + 30)
    things[(change > 0.15) & (things == 0)] = SHADOW
    return views.spoil(picture, random), things, sources
