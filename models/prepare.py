#!/usr/bin/env python3
"""Runs the trunk on views of the training data, and stores its tokens for training."""
import argparse
from functools import partial
from pathlib import Path
from typing import Any, Callable, Iterable

import cv2
import numpy as np
import onnxruntime

import classes
import groups
import nuisances
import pairs
import shadows
import views

VIEWS_OF_A_STILL = 2  # In each part.
VIEWS_OF_A_CLIP = 60
PAIRS_OF_A_CLIP = 70
VIEWS_OF_SCENERY = 14  # Of each clip.
VIEWS_OF_A_COUPLE = 6
VIEWS_OF_NEIGHBOURS = 2800
VIEWS_OF_SHADOWS = 900  # In each part.

Row = tuple[views.Image, dict[str, views.Image]]  # What the trunk sees, and what else is stored.
Composition = tuple[views.Image, views.Image, views.Image]  # See views.compose().
Composer = Callable[[views.Photo, list[views.Photo], views.Random], Composition]


def levels_of(pictures: views.Image) -> views.Image:
    """From BGR pixels to what the networks take."""
    result: views.Image = np.moveaxis(pictures[..., ::-1].astype(np.float32) / 64 - 2, -1, -3)
    return result


def store(rows: Iterable[Row], count: int, trunk: Any, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    columns: dict[str, views.Image] = {}
    for index, (picture, row) in enumerate(rows):
        tokens = trunk.run(None, {"picture": np.ascontiguousarray(levels_of(picture)[None])})[0]
        row["tokens"] = tokens[0].transpose(1, 2, 0).astype(np.float16)
        columns = columns or {name: np.lib.format.open_memmap(  # type: ignore[no-untyped-call]
            folder / f"{name}.npy", "w+", x.dtype, (count, *x.shape)) for name, x in row.items()}
        for name, x in row.items():
            columns[name][index] = x


def composed(compose: Composer, photos: list[views.Photo], others: list[views.Photo],
             random: views.Random) -> Iterable[Row]:
    for photo in photos:
        picture, things, sources = compose(photo, others, random)
        yield picture, {"pictures": picture, "things": things, "sources": sources}


def alone(photo: views.Photo, _: list[views.Photo], random: views.Random) -> Composition:
    return (views.spoil(photo.picture, random), (photo.mask > 127).astype(np.uint8),
            np.full(views.SHADOW + 1, photo.name, views.NAME))


def disturbed(photo: views.Photo, _: list[views.Photo], random: views.Random) -> Composition:
    kinds = (nuisances.lost_data, nuisances.lost_data, nuisances.threads, nuisances.dapples)
    nuisance = kinds[random.integers(len(kinds))](views.SIZE[::-1], random)
    before = photo.picture.astype(np.float32)
    moments = (nuisance(before, time) for time in random.uniform(0, 20, 20))
    after = next((levels for levels in moments if levels is not before), before)
    return alone(views.Photo(after.clip(0, 255).astype(np.uint8), photo.mask), [], random)


def grounds_of(stills: list[views.Photo], random: views.Random) -> list[views.Photo]:
    """Views that miss their photo's object."""
    return [view for photo in stills if not (view := views.anywhere(photo, random)).mask.any()]


def scenery_of(data: Path, random: views.Random) -> list[views.Photo]:
    """Views of frames in which no object is."""
    photos = []
    for video in sorted([*data.glob("empty-train/video/*"), *data.glob("camera-train/video/*")]):
        capture = cv2.VideoCapture(str(video))
        frames = [capture.read()[1] for _ in range(int(capture.get(cv2.CAP_PROP_FRAME_COUNT)))]
        labels = sorted((video.parents[1] / "labels" / video.stem).glob("*.png"))
        if labels:
            frames = [frames[int(file.stem)] for file in labels
                      if (cv2.imread(str(file), cv2.IMREAD_GRAYSCALE) < 255).all()]
        for k in random.integers(len(frames), size=VIEWS_OF_SCENERY).tolist() if frames else []:
            photos.append(views.anywhere(views.Photo(frames[k], frames[k][..., 0] * 0), random))
    return photos


def paired(videos: list[Path], stages: Path, random: views.Random) -> Iterable[Row]:
    for video in videos:
        clip = list(views.read_clip(video, video.parents[1] / "masks" / video.stem))
        yield from pairs.pairs_of(clip, stages / video.stem, PAIRS_OF_A_CLIP, random)


def frames_of(videos: list[Path], random: views.Random) -> list[views.Photo]:
    photos = []
    for video in videos:
        frames = [photo for photo in views.read_clip(video, video.parents[1] / "masks" / video.stem)
                  if photo.mask.any()]
        photos += [frames[k] for k in random.integers(len(frames), size=VIEWS_OF_A_CLIP)]
    return photos


def recipe_of(part: str, stills: list[views.Photo], videos: list[Path], options: argparse.Namespace,
              random: views.Random) -> tuple[Composer, list[views.Photo], list[views.Photo]]:
    """How a part's views are made, the photo that each starts from, and what is pasted on it."""
    if part.startswith("stills"):
        return views.compose, stills * VIEWS_OF_A_STILL, stills
    if part.startswith("fold"):
        return views.compose, frames_of(videos, random), stills
    if part.startswith("distant"):
        return (partial(views.compose, film=views.from_afar),
                stills[part.endswith("1")::2] + frames_of(videos, random)[::2], stills)
    if part == "scenery":
        return alone, scenery_of(options.data, random), []
    if part == "nuisances":
        grounds = grounds_of(stills + frames_of(videos, random), random)
        return disturbed, scenery_of(options.data, random)[::2] + grounds, []
    labels = classes.read_labels(options.cache)
    people = [photo for photo in stills if labels[photo.name].own == ["person"]]
    if part == "portraits":
        return alone, [views.portrait(photo, random) for photo in people * VIEWS_OF_A_STILL], []
    if part == "holders":
        return groups.holder, people, stills
    if part == "crowds":
        grounds = grounds_of(stills, random)
        return (groups.crowd, scenery_of(options.data, random) + grounds,
                stills + people + frames_of(videos, random)[::4])
    if part.startswith("shadows"):
        grounds = scenery_of(options.data, random)[::3] + grounds_of(stills, random)
        return (shadows.shaded,
                [grounds[k] for k in random.integers(len(grounds), size=VIEWS_OF_SHADOWS)],
                stills + people + frames_of(videos, random))
    if part == "couples":
        return (lambda photo, _, random: groups.couple(photo, labels[photo.name].boxes, random),
                [photo for photo in stills if labels[photo.name].boxes] * VIEWS_OF_A_COUPLE, [])
    if part in ("neighbours", "overlaps"):
        single = [photo for photo in stills + frames_of(videos, random)[::4]
                  if not labels[photo.name].boxes and views.number_things(photo.mask).max() == 1]
        kinds = [[photo for photo in single if name in labels[photo.name].own]
                 for name in ("person", "person", "person", "animal", "vehicle", "other")]
        grounds = scenery_of(options.data, random)[::2] + grounds_of(stills, random)
        arrangement = groups.OVERLAPPING if part == "overlaps" else groups.SIDE_BY_SIDE
        return (lambda ground, _, random: groups.neighbours(ground, kinds, arrangement, random),
                [grounds[k] for k in random.integers(len(grounds), size=VIEWS_OF_NEIGHBOURS)], [])
    raise SystemExit(f"There is no part {part}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--trunk", type=Path, required=True)
    parser.add_argument("--stages", type=Path, help="what govos-stages has written for each clip")
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("parts", nargs="+", help="stillsN, fold0, fold1, pairs0, pairs1, scenery, "
                        "nuisances, portraits, holders, crowds, shadowsN, distant0, distant1, "
                        "couples, neighbours or overlaps")
    options = parser.parse_args()
    cv2.setNumThreads(1)
    settings = onnxruntime.SessionOptions()
    settings.intra_op_num_threads = 1
    trunk = onnxruntime.InferenceSession(str(options.trunk), settings)
    stills = [photo for photo in views.read_stills(options.data / "stills") if photo.mask.any()]
    for part in options.parts:
        random = np.random.default_rng(list(part.encode()))
        videos = sorted((options.data / "davis-train/video").iterdir())[part.endswith("1")::2]
        if part.startswith("pairs"):
            rows, count = paired(videos, options.stages, random), PAIRS_OF_A_CLIP * len(videos)
        else:
            compose, photos, others = recipe_of(part, stills, videos, options, random)
            rows, count = composed(compose, photos, others, random), len(photos)
        store(rows, count, trunk, options.cache / part)


if __name__ == "__main__":
    main()
