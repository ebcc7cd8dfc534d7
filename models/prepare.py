#!/usr/bin/env python3
"""Runs the trunk on views of the training data, and stores its tokens for train.py."""
import argparse
from pathlib import Path
from typing import Any, Iterable

import cv2
import numpy as np
import onnxruntime

import pairs
import views

VIEWS_OF_A_STILL = 2  # In each part.
VIEWS_OF_A_CLIP = 60
PAIRS_OF_A_CLIP = 70

Row = tuple[views.Image, dict[str, views.Image]]  # What the trunk sees, and what else is stored.


def levels_of(pictures: views.Image) -> views.Image:
    """From BGR pixels to what the networks take."""
    result: views.Image = np.moveaxis(pictures[..., ::-1].astype(np.float32) / 64 - 2, -1, -3)
    return result


def store(rows: Iterable[Row], count: int, trunk: Any, folder: Path) -> None:
    folder.mkdir(parents=True)
    columns: dict[str, views.Image] = {}
    for index, (picture, row) in enumerate(rows):
        tokens = trunk.run(None, {"picture": np.ascontiguousarray(levels_of(picture)[None])})[0]
        row["tokens"] = tokens[0].transpose(1, 2, 0).astype(np.float16)
        columns = columns or {name: np.lib.format.open_memmap(  # type: ignore[no-untyped-call]
            folder / f"{name}.npy", "w+", x.dtype, (count, *x.shape)) for name, x in row.items()}
        for name, x in row.items():
            columns[name][index] = x


def composed(photos: list[views.Photo], stills: list[views.Photo],
             random: views.Random) -> Iterable[Row]:
    for photo in photos:
        picture, things = views.compose(photo, stills, random)
        yield picture, {"pictures": picture, "things": things}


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--trunk", type=Path, required=True)
    parser.add_argument("--stages", type=Path, help="what govos-stages has written for each clip")
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("parts", nargs="+", help="stills0, stills1, fold0, fold1, pairs0 or pairs1")
    options = parser.parse_args()
    cv2.setNumThreads(1)
    settings = onnxruntime.SessionOptions()
    settings.intra_op_num_threads = 1
    trunk = onnxruntime.InferenceSession(str(options.trunk), settings)
    stills = [photo for photo in views.read_stills(options.data / "stills") if photo.mask.any()]
    for part in options.parts:
        random = np.random.default_rng(list(part.encode()))
        videos = sorted((options.data / "davis-train/video").iterdir())[int(part[-1])::2]
        if part.startswith("pairs"):
            rows, count = paired(videos, options.stages, random), PAIRS_OF_A_CLIP * len(videos)
        else:
            photos = frames_of(videos,
                               random) if part.startswith("fold") else stills * VIEWS_OF_A_STILL
            rows, count = composed(photos, stills, random), len(photos)
        store(rows, count, trunk, options.cache / part)


if __name__ == "__main__":
    main()
