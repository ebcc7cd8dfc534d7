"""Training pictures: labelled photographs, reframed, pasted together and spoilt as video is."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator

import cv2
import numpy as np
import numpy.typing as npt

Image = npt.NDArray[Any]
Random = np.random.Generator

SIZE = (256, 224)
NAME = "U48"  # The type in which a photo's name is stored.
# Each pixel of a view has one of these numbers. 0 is the background; 1 to 3 are the photo's own.
OTHERS = 4  # All things that have no number of their own. They never move.
PASTED = (5, 6, 7)
SHADOW = 8  # No thing, though it moves: a shadow or a patch of light.


@dataclass
class Photo:
    picture: Image  # BGR.
    mask: Image  # 0 or 255.
    name: str = ""  # Of its file or its clip. A drawn one has none.


def read_mask(file: Path) -> Image:
    return np.where(cv2.imread(str(file), cv2.IMREAD_GRAYSCALE) > 127, 255, 0).astype(np.uint8)


def read_stills(folder: Path) -> list[Photo]:
    return [Photo(cv2.imread(str(x)), read_mask(folder / "masks" / f"{x.stem}.png"), x.stem)
            for x in sorted((folder / "pictures").iterdir())]


def read_clip(video: Path, masks: Path) -> Iterator[Photo]:
    capture = cv2.VideoCapture(str(video))
    for file in sorted(masks.iterdir()):
        yield Photo(capture.read()[1], read_mask(file), video.stem)


def greyed(picture: Image) -> Image:
    result: Image = cv2.cvtColor(cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY), cv2.COLOR_GRAY2BGR)
    return result


def clouds(shape: tuple[int, ...], grain: float, random: Random) -> Image:
    """Smooth noise with a deviation of about 1, whose features are `grain` cells wide."""
    coarse = random.standard_normal([int(side / grain) + 2 for side in shape], np.float32)
    result: Image = cv2.resize(coarse, shape[::-1], interpolation=cv2.INTER_CUBIC)
    return result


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
                 cv2.warpAffine(mask, matrix, SIZE, borderMode=border), photo.name)


def bust(photo: Photo, border: int, random: Random) -> Photo:
    """The object as a webcam sees a person: large, and cut off by the bottom edge."""
    *_, width, height = cv2.boundingRect(photo.mask)
    tall = random.uniform(0.9, 1.3 if width > height else 2.2)
    share = tall * max(1, width / height * SIZE[1] / SIZE[0])
    tall *= min(1, 1.6 / share) if width > height else 1
    centre = np.array([random.uniform(0.3, 0.7), tall / 2 + random.uniform(-0.08, 0.25)])
    return place(photo, min(share, 1.6) if width > height else share, centre * SIZE, border, random)


def frame(photo: Photo, random: Random) -> Photo:
    """A crop around the object, a wide shot, or a close-up."""
    kind = random.choice(3, p=[0.52, 0.33, 0.15])
    if kind == 2:
        return bust(photo, cv2.BORDER_REFLECT, random)
    share = random.uniform(*((0.45, 0.95), (0.15, 0.45))[kind])
    centre = 0.5 + random.uniform(-0.5, 0.5, 2) * max(1 - share, 0.35)
    return place(photo, share, centre * SIZE, cv2.BORDER_REFLECT, random)


def crop(photo: Photo, centre: Image, height: float, random: Random) -> Photo:
    """A view of so many of the photo's rows, as near to `centre` as the photo allows."""
    whole = np.array(photo.mask.shape[::-1])
    size = np.minimum(np.array(SIZE) * height / SIZE[1], whole).astype(int).clip(8)
    x, y = (centre - size / 2).clip(0, whole - size).astype(int)
    way = random.choice([-1, 1])
    how = cv2.INTER_AREA if height > SIZE[1] else cv2.INTER_CUBIC
    picture, mask = (cv2.resize(a[y:y + size[1], x:x + size[0]][:, ::way], SIZE, interpolation=how)
                     for a in (photo.picture, photo.mask))
    return Photo(picture, mask, photo.name)


def portrait(photo: Photo, random: Random) -> Photo:
    """The top of the object, so that a person's face fills the view."""
    _, top, _, tall = cv2.boundingRect(photo.mask)
    height = max(tall * random.uniform(0.2, 0.5), 48)
    columns = np.nonzero(photo.mask[top:top + int(height / 2)])[1]
    return crop(photo, np.array([columns.mean(), top + height * random.uniform(0.35, 0.6)]), height,
                random)


def anywhere(photo: Photo, random: Random) -> Photo:
    """All of the photo, or a close-up of any part."""
    whole = np.array(photo.mask.shape[::-1])
    height = whole[1] * min(random.uniform(0.2, 1.3), 1)
    return crop(photo, random.random(2) * whole, height, random)


def pattern(random: Random) -> Image:
    """A surface as test patterns and cartoons have them: plain or mottled, in any colour."""
    levels = np.zeros((*SIZE[::-1], 3), np.float32) + random.uniform(0, 255, 3)
    strength = random.uniform(0, 20) * (random.random() < 0.8)
    for grain in np.exp(random.uniform(np.log(2), np.log(60), 3)):
        levels += strength * clouds(SIZE[::-1], grain, random)[..., None] * random.normal(1, 0.3, 3)
    result: Image = levels.clip(0, 255).astype(np.uint8)
    return result


def mottled(random: Random) -> Image:
    """A surface with more texture than pattern() mostly has."""
    light = np.sum([clouds(SIZE[::-1], grain, random) for grain in (4, 9, 22, 55)], 0)
    levels = 0.6 * pattern(random) + 50 + random.uniform(0, 16) * light[..., None]
    result: Image = levels.clip(0, 255).astype(np.uint8)
    return result


def stranger(photo: Photo, random: Random) -> Photo:
    """A shape that is no known thing, filled with a pattern or with a part of some picture."""
    mask = np.zeros(SIZE[::-1], np.uint8)
    kind = random.choice(3, p=[0.3, 0.5, 0.2])
    if kind == 0:
        corners = random.uniform(0.1, 0.9, (random.integers(5, 25), 2)) * SIZE
        cv2.fillConvexPoly(mask, cv2.convexHull(corners.astype(np.int32)), 255)
    for _ in range(random.integers(1, 3) if kind == 1 else 0):
        cv2.ellipse(mask, (tuple(random.uniform(0.35, 0.65, 2) * SIZE),
                           tuple(random.uniform(70, 150, 2)), random.uniform(0, 180)), 255, -1)
    if kind == 2:
        mask[20:random.integers(110, 200), 20:random.integers(110, 200)] = 255
    if random.random() < 0.6:
        return Photo(pattern(random), mask)
    return Photo(cv2.resize(photo.picture[::-1, :photo.mask.shape[1] // 3], SIZE), mask)


def spoil(picture: Image, random: Random) -> Image:
    if random.random() < 0.3:
        scale = random.uniform(0.3, 0.8)
        small = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        picture = cv2.resize(small, SIZE)
    if random.random() < 0.12:
        picture = cv2.blur(picture, (int(random.choice([3, 5, 7])), 1))
    levels = picture.astype(np.float32) / 255
    grey = cv2.cvtColor(levels, cv2.COLOR_BGR2GRAY)[..., None]
    saturation = 0 if random.random() < 0.2 else random.uniform(0.5, 1.1)
    levels = (grey + saturation * (levels - grey)).clip(0, 1) ** np.exp(random.normal(0, 0.2))
    levels = levels * random.uniform(0.5, 1.1) + random.uniform(-0.03, 0.12)
    if random.random() < 0.25:
        levels = levels + random.normal(0, random.uniform(0.005, 0.035), grey.shape)
    picture = (levels * 255).clip(0, 255).astype(np.uint8)
    if random.random() < 0.25:
        quality = [cv2.IMWRITE_JPEG_QUALITY, int(random.integers(25, 80))]
        picture = cv2.imdecode(cv2.imencode(".jpg", picture, quality)[1], cv2.IMREAD_COLOR)
    return picture


def from_afar(picture: Image, random: Random) -> Image:
    """As the close-up of a distant thing is: enlarged from few pixels, and often hazy and grey."""
    scale = np.exp(random.uniform(np.log(0.12), np.log(0.45)))
    levels = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    levels = cv2.GaussianBlur(levels.astype(np.float32), (0, 0), random.uniform(0.2, 0.8))
    grey = cv2.cvtColor(levels, cv2.COLOR_BGR2GRAY)[..., None]
    levels = grey + (levels - grey) * random.uniform(0.3, 1) * (random.random() < 0.55)
    clear = min(random.uniform(0.25, 1.4), 1)
    levels = (clear * levels + (1 - clear) * random.uniform(20, 220)
              + random.normal(0, random.uniform(0, 3), grey.shape))
    quality = [cv2.IMWRITE_JPEG_QUALITY, int(random.integers(60, 98))]
    coded = cv2.imencode(".jpg", levels.clip(0, 255).astype(np.uint8), quality)[1]
    result: Image = cv2.resize(cv2.imdecode(coded, cv2.IMREAD_COLOR), SIZE)
    return result


def number_things(mask: Image) -> Image:
    """The three largest connected things get 1 to 3."""
    inside = mask > 127
    near = cv2.dilate(inside.astype(np.uint8), np.ones((7, 7), np.uint8))
    count, regions = cv2.connectedComponents(near)
    ranks = np.argsort(np.argsort(-np.bincount(regions[inside], minlength=count)))
    things: Image = (np.minimum(ranks + 1, OTHERS)[regions] * inside).astype(np.uint8)
    return things


def slant_about_foot(mask: Image, linear: Image) -> Image:
    """The affine matrix with that linear part which leaves the mask's foot in its place."""
    x, y, width, height = cv2.boundingRect(mask)
    foot = np.array([x + width / 2, y + height])
    return np.column_stack([linear, foot - linear @ foot])


def cast_shadow(picture: Image, things: Image, caster: Image, random: Random) -> Image:
    """Dims, or now and then lights, a slanted copy of `caster` on the background."""
    linear = np.array([[1, random.uniform(-1.5, 1.5)], [0, random.uniform(-0.6, 0.5)]])
    matrix = slant_about_foot(caster, linear)
    matrix[:, 2] += random.normal(0, 40 if random.random() < 0.3 else 3, 2)
    shape = cv2.warpAffine(caster, matrix, SIZE)
    shape = cv2.GaussianBlur(shape, (0, 0), random.uniform(0.7, 4)) * (things == 0)
    things[shape > 100] = SHADOW
    gain = random.uniform(0.3, 0.75) if random.random() < 0.8 else random.uniform(1.3, 2.2)
    shaded: Image = (picture * (1 + (gain - 1) * shape[..., None] / 255)).clip(0, 255)
    return shaded.astype(np.uint8)


def pasted_thing(other: Photo, strange: float, random: Random) -> Photo:
    if random.random() < strange:
        other = stranger(other, random)
    kind = random.choice(3, p=[0.6, 0.28, 0.12])
    if kind == 2:
        return bust(other, cv2.BORDER_CONSTANT, random)
    share = random.uniform(*((0.14, 0.65), (0.035, 0.14))[kind])
    return place(other, share, random.uniform(0.1, 0.9, 2) * SIZE, cv2.BORDER_CONSTANT, random)


def paste(pasted: Photo, number: int, picture: Image, things: Image) -> Image:
    """Returns the picture with that object on it, and writes its number into `things`."""
    alpha = cv2.GaussianBlur(pasted.mask, (0, 0), 0.7)[..., None] / np.float32(255)
    things[pasted.mask > 127] = number
    result: Image = (picture * (1 - alpha) + pasted.picture * alpha).astype(np.uint8)
    return result


def compose(photo: Photo, others: list[Photo], random: Random,
            film: Callable[[Image, Random], Image] = spoil) -> tuple[Image, Image, Image]:
    """A picture, the number of what lies at each of its pixels, and for each number the name of the
    photo that it is from."""
    drawn = random.random() < 0.06
    view = Photo(pattern(random), np.zeros(SIZE[::-1], np.uint8)) if drawn else frame(photo, random)
    picture, things = view.picture, number_things(view.mask)
    sources = np.full(SHADOW + 1, view.name, NAME)
    casters = [view.mask] if view.mask.any() else []
    for number in PASTED[:max(random.choice(4, p=[0.5, 0.32, 0.13, 0.05]), drawn)]:
        pasted = pasted_thing(others[random.integers(len(others))], 0.85 if drawn else 0.13, random)
        picture = paste(pasted, number, picture, things)
        sources[number] = pasted.name
        casters.append(pasted.mask)
    if casters and random.random() < 0.2:
        picture = cast_shadow(picture, things, casters[random.integers(len(casters))], random)
    return film(picture, random), things, sources
