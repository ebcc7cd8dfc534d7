"""Training pictures that photographs seldom give: crowds, and people who hold something up."""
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
