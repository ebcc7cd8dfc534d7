"""Training pictures: labelled photographs, reframed, pasted together and spoilt as video is."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator

import cv2
import numpy as np
import numpy.typing as npt

Image = npt.NDArray[Any]
Random = np.random.Generator

SIZE = (256, 224)
MOST_THINGS = 6
OTHERS = 4  # The number of all things that have none of their own. They never move.


@dataclass
class Photo:
    picture: Image  # BGR.
    mask: Image  # 0 or 255.


def read_mask(file: Path) -> Image:
    return np.where(cv2.imread(str(file), cv2.IMREAD_GRAYSCALE) > 127, 255, 0).astype(np.uint8)


def read_stills(folder: Path) -> list[Photo]:
    return [Photo(cv2.imread(str(file)), read_mask(folder / "masks" / f"{file.stem}.png"))
            for file in sorted((folder / "pictures").iterdir())]


def read_clip(video: Path, masks: Path) -> Iterator[Photo]:
    capture = cv2.VideoCapture(str(video))
    for file in sorted(masks.iterdir()):
        yield Photo(capture.read()[1], read_mask(file))


def place(photo: Photo, share: float, centre: Image, border: int, random: Random) -> Photo:
    """Moves the object to `centre`, and makes its longer side `share` of the view's."""
    x, y, width, height = cv2.boundingRect(photo.mask)
    zoom = min(share / max(width / SIZE[0], height / SIZE[1], 0.05), 3)
    picture, mask = photo.picture, photo.mask
    if border == cv2.BORDER_REFLECT:  # Or the view would be a wallpaper of mirror images.
        zoom = max(zoom, 0.72 * SIZE[1] / min(mask.shape))
    shrink = min(zoom, 1)
    picture, mask = (cv2.resize(a, None, fx=shrink, fy=shrink, interpolation=cv2.INTER_AREA)
                     for a in (picture, mask))
    angle, stretch = random.normal(0, 0.07), np.exp(random.normal(0, 0.08))
    linear = zoom / shrink * np.array([[np.cos(angle), -np.sin(angle)],
                                       [np.sin(angle), np.cos(angle)]])
    linear = linear @ np.diag([stretch * random.choice([-1, 1]), 1 / stretch])
    shift = centre - linear @ np.array([x + width / 2, y + height / 2]) * shrink
    matrix = np.column_stack([linear, shift])
    return Photo(cv2.warpAffine(picture, matrix, SIZE, borderMode=cv2.BORDER_REFLECT),
                 cv2.warpAffine(mask, matrix, SIZE, borderMode=border))


def frame(photo: Photo, random: Random) -> Photo:
    """A crop around the object, a wide shot, or a close-up such as a webcam sees."""
    kind = random.choice(3, p=[0.5, 0.3, 0.2])
    share = random.uniform(*((0.45, 0.9), (0.15, 0.45), (0.85, 1.5))[kind])
    centre = 0.5 + random.uniform(-0.5, 0.5, 2) * max(1 - share, 0.35)
    if kind == 2:
        centre[1] = share / 2 + random.uniform(-0.15, 0.15)
    return place(photo, share, centre * SIZE, cv2.BORDER_REFLECT, random)


def stranger(photo: Photo, random: Random) -> Photo:
    """A shape that is no known thing: a patch of some picture, or of one colour."""
    mask = np.zeros_like(photo.mask)
    height, width = mask.shape
    corners = random.uniform(0.1, 0.9, (random.integers(5, 25), 2)) * (width, height)
    cv2.fillConvexPoly(mask, cv2.convexHull(corners.astype(np.int32)), 255)
    picture = np.roll(photo.picture[::-1], width // 2, axis=1)
    if random.random() < 0.3:
        picture[:] = random.integers(0, 256, 3)
    return Photo(picture, mask)


def spoil(picture: Image, random: Random) -> Image:
    if random.random() < 0.3:
        scale = random.uniform(0.3, 0.8)
        small = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        picture = cv2.resize(small, SIZE)
    if random.random() < 0.12:
        picture = cv2.blur(picture, (int(random.choice([3, 5, 7])), 1))
    levels = picture.astype(np.float32) / 255
    grey = cv2.cvtColor(levels, cv2.COLOR_BGR2GRAY)[..., None]
    saturation = 0 if random.random() < 0.22 else random.uniform(0.5, 1.1)
    levels = (grey + saturation * (levels - grey)).clip(0, 1) ** np.exp(random.normal(0, 0.2))
    levels = levels * random.uniform(0.6, 1.1) + random.uniform(-0.03, 0.12)
    if random.random() < 0.25:
        levels = levels + random.normal(0, random.uniform(0.005, 0.035), grey.shape)
    picture = (levels * 255).clip(0, 255).astype(np.uint8)
    if random.random() < 0.25:
        quality = [cv2.IMWRITE_JPEG_QUALITY, int(random.integers(25, 80))]
        picture = cv2.imdecode(cv2.imencode(".jpg", picture, quality)[1], cv2.IMREAD_COLOR)
    return picture


def compose(photo: Photo, others: list[Photo], random: Random) -> tuple[Image, Image]:
    """A picture, and the number of the thing at each of its pixels; 0 is none."""
    view = frame(photo, random)
    inside = view.mask > 127
    near = cv2.dilate(inside.astype(np.uint8), np.ones((7, 7), np.uint8))
    count, regions = cv2.connectedComponents(near)
    ranks = np.argsort(np.argsort(-np.bincount(regions[inside], minlength=count)))
    things = np.minimum(ranks + 1, OTHERS)[regions] * inside
    for number in range(random.choice(3, p=[0.55, 0.35, 0.1])):
        other = others[random.integers(len(others))]
        share = random.uniform(0.12, 0.65)
        if random.random() < 0.15:
            other, share = stranger(other, random), share * 0.7
        pasted = place(other, share, random.uniform(0.15, 0.85, 2) * SIZE, cv2.BORDER_CONSTANT,
                       random)
        alpha = cv2.GaussianBlur(pasted.mask, (0, 0), 0.8)[..., None] / np.float32(255)
        view.picture = (view.picture * (1 - alpha) + pasted.picture * alpha).astype(np.uint8)
        things[pasted.mask > 127] = MOST_THINGS - number
    return spoil(view.picture, random), things.astype(np.uint8)
