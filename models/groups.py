"""Training pictures that photographs seldom give: crowds, neighbours who touch, and people who
hold something up."""
from typing import NamedTuple

import cv2
import numpy as np

import views
from views import NAME, PASTED, SHADOW, SIZE, Image, Photo, Random


def crowd(scenery: Photo, others: list[Photo], random: Random) -> tuple[Image, Image, Image]:
    """Many small things of three kinds. The results are those of views.compose()."""
    picture, things = scenery.picture, np.zeros(SIZE[::-1], np.uint8)
    sources = np.full(SHADOW + 1, scenery.name, NAME)
    share = np.exp(random.uniform(np.log(0.06), np.log(0.3)))
    most = int(min(1.2 / share, 16))
    for number in PASTED:
        other = others[random.integers(len(others))]
        other = views.stranger(other, random) if random.random() < 0.08 else other
        sources[number] = other.name
        for _ in range(random.integers(1, most + 1)):
            pasted = views.place(other, share * random.uniform(0.75, 1.3), random.random(2) * SIZE,
                                 cv2.BORDER_CONSTANT, random)
            picture = views.paste(pasted, number, picture, things)
    return views.spoil(picture, random), things, sources


def holder(photo: Photo, others: list[Photo], random: Random) -> tuple[Image, Image, Image]:
    """A bust with a book, a phone or a sign that has a picture on it. That is part of the bust
    where it lies on it, and otherwise a thing of its own."""
    view = views.bust(photo, cv2.BORDER_REFLECT, random)
    things = views.number_things(view.mask)
    cover = others[random.integers(len(others))].picture
    size = random.uniform(0.15, 0.45, 2) * SIZE
    centre = random.uniform([0.15, 0.4], [0.85, 0.9]) * SIZE
    corners = cv2.boxPoints((tuple(centre), tuple(size), random.normal(0, 10)))
    small = cv2.resize(cover, size.astype(int), interpolation=cv2.INTER_AREA)
    matrix = cv2.getAffineTransform(np.array([[0, size[1]], [0, 0], [size[0], 0]], np.float32),
                                    corners[:3])
    held = Photo(cv2.warpAffine(small, matrix, SIZE, borderMode=cv2.BORDER_REPLICATE),
                 cv2.warpAffine(np.full(small.shape[:2], 255, np.uint8), matrix, SIZE))
    number = 1 if (things[held.mask > 127] == 1).mean() > 0.3 else PASTED[0]
    picture = views.paste(held, number, view.picture, things)
    return views.spoil(picture, random), things, np.full(SHADOW + 1, "", NAME)


class Arrangement(NamedTuple):
    """How each of some neighbours differs from the one before."""
    distances: tuple[float, float]  # Between their centres. Their boxes touch at 1.
    sizes: float  # The deviation of the logarithm.
    kinds: float  # The chance that it is of another.


SIDE_BY_SIDE = Arrangement((0.45, 1.05), 0.25, 0.15)
OVERLAPPING = Arrangement((0.1, 0.7), 0.45, 0.45)


def neighbours(ground: Photo, kinds: list[list[Photo]], arrangement: Arrangement,
               random: Random) -> tuple[Image, Image, Image]:
    """Things that touch or overlap. Most are of one of the `kinds`, and some are twins. Now and
    then a pole stands before them."""
    picture, things = ground.picture, np.zeros(SIZE[::-1], np.uint8)
    sources = np.full(SHADOW + 1, "", NAME)
    share = np.exp(random.uniform(np.log(0.14), np.log(1.3)))
    centre = np.array([random.uniform(0.2, 0.5), random.uniform(0.35, 0.65) + max(share - 1, 0)])
    centre, drawn = centre * SIZE, random.random() < 0.12
    kind, photo, width = kinds[random.integers(len(kinds))], None, 0
    for number in (1, 2, 3, *PASTED)[:random.choice([1, 2, 3, 6], p=[0.15, 0.5, 0.25, 0.1])]:
        if random.random() < arrangement.kinds:
            kind = kinds[random.integers(len(kinds))]
        if photo is None or random.random() < 0.8:
            photo = kind[random.integers(len(kind))]
            photo = views.stranger(photo, random) if drawn else photo
        size = share * np.exp(random.normal(0, arrangement.sizes))
        *_, across, down = cv2.boundingRect(photo.mask)
        own = min(size / max(across / SIZE[0], down / SIZE[1]), 3) * across
        if width:
            centre = centre + (width + own) / 2 * np.array([random.uniform(*arrangement.distances),
                                                            random.normal(0, 0.2)])
        pasted, width = views.place(photo, size, centre, cv2.BORDER_CONSTANT, random), own
        if random.random() < 0.5:
            pasted.mask[things > 0] = 0
        picture = views.paste(pasted, number, picture, things)
        sources[number] = photo.name
    if random.random() < 0.2:
        pole = np.zeros_like(things)
        left = int(random.uniform(0.2, 0.7) * SIZE[0])
        pole[:, left:left + int(random.uniform(0.03, 0.25) * width) + 2] = 255
        picture = views.paste(Photo(ground.picture[::-1], pole), 0, picture, things)
    way = random.choice([-1, 1])
    return views.spoil(picture[:, ::way], random), things[:, ::way], sources


def couple(photo: Photo, boxes: list[list[float]], random: Random) -> tuple[Image, Image, Image]:
    """A photo of several things. What lies in the box of one alone is that one's."""
    inside = np.zeros((len(boxes), *photo.mask.shape), bool)
    for plane, box in zip(inside, boxes):
        left, top, right, bottom = (np.array(box) * (photo.mask.shape[::-1] * 2)).astype(int)
        plane[top:bottom + 1, left:right + 1] = True
    own = (inside & (inside.sum(0) == 1))[:3]
    planes = np.zeros_like(photo.picture)
    planes[..., :len(own)] = own.transpose(1, 2, 0) * 255
    x, y, width, height = cv2.boundingRect(photo.mask)
    centre = np.array([x, y]) + random.normal(0.5, 0.1, 2) * (width, height)
    rows, seed = max(height, 0.8 * width) * random.uniform(0.6, 1.7), random.integers(1 << 30)
    view, numbers = (views.crop(Photo(picture, photo.mask), centre, rows,
                                np.random.default_rng(seed))
                     for picture in (photo.picture, planes))
    things = np.where(numbers.picture.max(2) > 127, numbers.picture.argmax(2) + 1, views.OTHERS)
    return (views.spoil(view.picture, random), (things * (view.mask > 127)).astype(np.uint8),
            np.full(SHADOW + 1, photo.name, NAME))
