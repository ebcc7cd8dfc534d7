"""Training views as the product meets them: a frame of a clip, a key frame some time before it, the
flow between the two, and the real hint. govos-stages has written the last two."""
from pathlib import Path
from typing import Iterator

import cv2
import numpy as np

import views
from views import SIZE, Image, Photo, Random

OLDEST = 6  # Frames from a key frame to the last that uses it.


def view_of(mask: Image, whole: bool, mirrored: bool, random: Random) -> Image:
    """The matrix from a view's pixels to the frame's."""
    frame = np.array(mask.shape[::-1])
    x, y, width, height = cv2.boundingRect(mask)
    margin = np.sqrt(width * height) * random.uniform(0.4, 1.1)
    side = max((width + margin) / SIZE[0], (height + margin) / SIZE[1], 0.4)
    size = np.minimum((frame[1] / 150 if whole else side) * np.array(SIZE), frame)
    centre = np.array([x + width / 2, y + height / 2]) + random.normal(0, 0.04, 2) * size
    corner = (centre - size / 2).clip(0, frame - size)
    scale = size / SIZE
    if mirrored:
        corner[0], scale[0] = corner[0] + size[0], -scale[0]
    return np.column_stack([np.diag(scale), corner + scale / 2 - 0.5])


def looked_at(plane: Image, matrix: Image) -> Image:
    blur = 0.35 * np.sqrt(max(abs(matrix[1, 1]) ** 2 - 1, 0))
    plane = cv2.GaussianBlur(plane, (0, 0), blur) if blur > 0.3 else plane
    result: Image = cv2.warpAffine(plane, matrix, SIZE,
                                   flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
                                   borderMode=cv2.BORDER_REPLICATE)
    return result


def offsets_of(flows: list[Image], frame: Image, now: Image, key: Image) -> Image:
    """From each cell of stride 8 in the view `now` to its place in the view `key`, in cells."""
    cells = np.indices((SIZE[1] // 8, SIZE[0] // 8))[::-1].transpose(1, 2, 0) * 8 + 3.5
    places = cells @ now[:, :2].T + now[:, 2]
    for flow in flows:
        pixels = np.array(frame.shape[1::-1]) / flow.shape[1::-1]
        nodes = ((places + 0.5) / pixels - 0.5).astype(np.float32)
        places += pixels * cv2.remap(flow, nodes, None, cv2.INTER_LINEAR,
                                     borderMode=cv2.BORDER_REPLICATE)
    result: Image = (((places - key[:, 2]) / key.diagonal() - cells) / 8).astype(np.float32)
    return result


def pairs_of(clip: list[Photo], stages: Path, count: int,
             random: Random) -> Iterator[tuple[Image, dict[str, Image]]]:
    """The key frame's view, and what is stored beside its tokens."""
    shown = [k for k in range(1, len(clip)) if clip[k].mask.any()]
    for number in random.choice(shown, count):
        first = max(number - random.integers(OLDEST + 1), 0)
        first = first if clip[first].mask.any() else number
        whole, mirrored = random.random() < 0.15, random.random() < 0.5
        key = view_of(clip[first].mask, whole, mirrored, random)
        now = view_of(clip[number].mask, whole and random.random() < 0.6, mirrored, random)
        flows = [cv2.readOpticalFlow(str(stages / f"{k}.flo")) for k in range(number, first, -1)]
        photo = clip[number]
        hint = cv2.resize(cv2.imread(str(stages / f"{number}-hint.pgm"), cv2.IMREAD_GRAYSCALE),
                          photo.mask.shape[::-1])
        seed = random.integers(1 << 30)  # Both pictures are spoilt alike.
        earlier, later = (views.spoil(looked_at(picture, view), np.random.default_rng(seed))
                          for picture, view in ((clip[first].picture, key), (photo.picture, now)))
        small = cv2.resize(looked_at(hint, now), None, fx=0.25, fy=0.25,
                           interpolation=cv2.INTER_AREA)
        yield earlier, {"pictures": later,
                        "things": (looked_at(photo.mask, now) > 127).astype(np.uint8),
                        "hints": small / np.float32(255),
                        "offsets": offsets_of(flows, photo.picture, now, key)}
