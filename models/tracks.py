#!/usr/bin/env python3
"""Runs govos-tracks on real and generated clips, and stores each track's measurements, and how much
of it is a true mover."""
import argparse
import os
import subprocess
from multiprocessing import Pool
from pathlib import Path
from typing import Iterator

import cv2
import numpy as np

import scenes
from hints import log_uniform
from scenes import Clip
from views import Image, Random, greyed

# What a stored row has before the measurements.
COLUMNS = ("frame", "serial", "precision", "recall", "empty")
START_CODE = b"\0\0\1"  # Of each unit of an H.264 stream.
# Of each generated clip.
THEMES = (["any"] * 1200 + ["guarding"] * 380 + ["dappled"] * 120 + ["stirring"] * 120
          + ["sunny"] * 260 + ["rippling"] * 120 + ["sluggish"] * 160 + ["floating"] * 240
          + ["smeared"] * 120)
PIECES = 3  # Of each real clip, beside the whole of it.
STRANGE = 8  # Further pieces of each tour and each clip of DAVIS. See Recorder.record().
BAND = 11  # Pixels. Twice the width of the band that does not count around an object.
# Frames whose labels are empty although somebody walks in them.
UNLABELLED = {"zoom": range(313, 520)}


def y4m_of(clip: Clip) -> bytes:
    rows, columns = clip.pictures[0].shape[:2]
    return f"YUV4MPEG2 W{columns} H{rows} F{clip.rate}:1 C420\n".encode() + b"".join(
        b"FRAME\n" + cv2.cvtColor(picture, cv2.COLOR_BGR2YUV_I420).tobytes()
        for picture in clip.pictures)


def piped(command: list[str], given: bytes, **variables: str) -> bytes:
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, check=True,
                          env=os.environ | variables).stdout


def compressed(video: bytes, losses: int, random: Random) -> bytes:
    """Encoded and decoded again. Each loss takes a part out of some picture but the first."""
    ffmpeg = "ffmpeg -v fatal -threads 1 -i - -threads 1".split()
    units = piped([*ffmpeg, "-c:v", "libx264", "-preset", "veryfast", "-crf",
                   str(random.integers(17, 29)), "-g", str(random.integers(10, 60)), "-f", "h264",
                   "-"], video).split(START_CODE)
    slices = [k for k, unit in enumerate(units) if len(unit) > 40 and unit[0] & 31 in (1, 5)][1:]
    sizes = np.array([len(units[k]) for k in slices])
    for k in random.choice(slices, losses, p=sizes / sizes.sum()).tolist() if slices else []:
        start = max(int(len(units[k]) * random.uniform(0.2, 0.8)), 20)
        units[k] = units[k][:start] + units[k][start + 1000:]
    return piped([*ffmpeg, "-f", "yuv4mpegpipe", "-"], START_CODE.join(units))


def rows_of(dump: bytes, clip: Clip) -> Iterator[Image]:
    """Precision is the share of the track that lies on the truth, and recall the converse. All
    three are NaN in a frame whose truth is not known."""
    place = 0
    while place < len(dump):
        number, width, height, count, floats = np.frombuffer(dump, np.int32, 5, place)
        owners = np.frombuffer(dump, np.uint8, width * height, place + 20)
        tracks = np.frombuffer(dump, np.float32, count * floats, place + 20 + owners.size)
        place += 20 + owners.size + tracks.nbytes
        truth = clip.truths[min(number, len(clip.truths) - 1)]
        cover = np.full(owners.size, np.nan) if truth is None else cv2.resize(
            truth, (width, height), interpolation=cv2.INTER_AREA).ravel() / 255
        both, areas = np.bincount(owners, cover), np.bincount(owners)
        for slot, serial, *measurements in tracks.reshape(count, floats):
            on = both[int(slot)]
            yield np.array([number, serial, on / areas[int(slot)], on / (cover.sum() + 1e-3),
                            1 - min(cover.sum(), 1), *measurements], np.float32)


def real_clip(video: Path) -> Clip:
    pictures = scenes.read_video(video, 480)
    truths: list[Image | None] = [np.zeros((2, 2), np.uint8)] * len(pictures)
    for folder in video.parents[1].glob(f"[lm]a*s/{video.stem}"):
        truths = [None] * len(pictures)
        for file in folder.iterdir():
            # The band around a fixed camera's object, 170, is as good as that. Shadows have that
            # level too.
            levels = cv2.imread(str(file), cv2.IMREAD_GRAYSCALE)
            near = cv2.dilate(levels, np.ones((BAND, BAND), np.uint8)) > 200
            truths[int(file.stem)] = np.where(near & (levels > 127), 255, 0).astype(np.uint8)
    for number in UNLABELLED.get(video.stem, ()):
        truths[number] = None
    return Clip(pictures, truths, round(cv2.VideoCapture(str(video)).get(cv2.CAP_PROP_FPS)))


def piece_of(clip: Clip, random: Random, shrinks: bool = True) -> Clip:
    """A stretch of it, which may be reversed, mirrored, grey, small or at a lower rate."""
    skip = int(random.choice([1, 2, 3], p=[0.65, 0.25, 0.1]))
    numbers = list(range(len(clip.pictures)))[::skip * random.choice([-1, 1])]
    length = 30 if len(numbers) <= 100 else 150
    numbers = numbers[random.integers(max(len(numbers) - length, 0) + 1):][:length]
    way, grey = random.choice([-1, 1]), random.random() < 0.3
    shrink = min(log_uniform(0.3, 2, random), 1) if shrinks else 1
    size = [int(side * shrink) & ~1 for side in clip.pictures[0].shape[1::-1]]
    pictures = [cv2.resize(clip.pictures[k][:, ::way], size, interpolation=cv2.INTER_AREA)
                for k in numbers]
    pictures = list(map(greyed, pictures)) if grey else pictures
    truths = [x if (x := clip.truths[k]) is None else x[:, ::way] for k in numbers]
    return Clip(pictures, truths, clip.rate // (skip if random.random() < 0.5 else 1))


def close_up_of(tour: Clip, random: Random) -> Clip:
    """A part of its pictures, enlarged, in which other furniture stands out than in the whole."""
    whole = np.array(tour.pictures[0].shape[1::-1])
    size = (whole * random.uniform(0.5, 1) * [1, random.choice([9 / 16, 3 / 4, 1])]).astype(int)
    left, top = random.integers(whole - size + 1)
    shown = [int(side * 288 / size[1]) & ~1 for side in size]
    return Clip([cv2.resize(picture[top:top + size[1], left:left + size[0]], shown)
                 for picture in tour.pictures], tour.truths, tour.rate)


def long_shot_of(clip: Clip, random: Random) -> Clip:
    """With few pixels, and often grey and hazy."""
    shrink = log_uniform(0.2, 0.7, random)
    size = [int(side * shrink) & ~1 for side in clip.pictures[0].shape[1::-1]]
    colour, clear = random.random() < 0.5, min(random.uniform(0.25, 1.4), 1)
    haze = (1 - clear) * random.uniform(20, 220)
    pictures = [cv2.resize(x, size, interpolation=cv2.INTER_AREA) for x in clip.pictures]
    return Clip([cv2.convertScaleAbs(x if colour else greyed(x), None, clear, haze)
                 for x in pictures], clip.truths, clip.rate)


def strange_pieces(dataset: str, whole: Clip, random: Random) -> Iterator[tuple[str, Clip]]:
    """Each with the name of its set."""
    for _ in range(STRANGE):
        if dataset == "empty-train":
            yield "strange-rooms", piece_of(close_up_of(whole, random), random)
        if dataset == "davis-train":
            yield "strange-movers", long_shot_of(piece_of(whole, random, False), random)


class Recorder:
    """It is made before the processes are forked, so that they share its stock."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.stock = scenes.Stock(options.data, options.cache)

    def store(self, name: str, clip: Clip, video: bytes, **variables: str) -> None:
        rows = list(rows_of(piped(self.options.tool, video, **variables), clip))
        np.savez(self.options.output / name, rows=np.array(rows), frames=len(clip.pictures))

    def record(self, source: Path | int) -> None:
        """A real clip's file, or the seed of a generated one."""
        if isinstance(source, int):
            random = np.random.default_rng(source)
            clip = scenes.generate(self.stock, random, scenes.THEMES[THEMES[source]])
            video = y4m_of(clip)
            if clip.losses or random.random() < 0.5:
                video = compressed(video, clip.losses, random)
            return self.store(f"generated_{source}_0", clip, video)
        random = np.random.default_rng(list(source.name.encode()))
        whole = real_clip(source)
        for k in range(PIECES + 1):
            clip = piece_of(whole, random) if k else whole
            self.store(f"{source.parents[1].name}_{source.stem}_{k}", clip, y4m_of(clip))
        # The classifier has learnt from these clips, and is more often wrong about a user's. One
        # that has seen none of them shows how.
        for k, (name, clip) in enumerate(strange_pieces(source.parents[1].name, whole, random)):
            self.store(f"{name}_{source.stem}_{k}", clip, y4m_of(clip),
                       GOVOS_MODEL_PATH=str(self.options.naive))


def record(source: Path | int) -> None:
    RECORDERS[0].record(source)


RECORDERS: list[Recorder] = []


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("--naive", type=Path, required=True,
                        help="networks whose classifier has learnt from photographs alone")
    parser.add_argument("--output", type=Path, required=True, help="a folder")
    parser.add_argument("tool", nargs="+", help="govos-tracks, and its arguments")
    options = parser.parse_args()
    cv2.setNumThreads(1)
    options.output.mkdir(parents=True, exist_ok=True)
    RECORDERS.append(Recorder(options))
    videos = [video for name in ("static-camera", "camera-train", "davis-train", "empty-train")
              for video in sorted((options.data / name / "video").iterdir())]
    with Pool() as pool:
        pool.map(record, [*videos, *range(len(THEMES))], 1)


if __name__ == "__main__":
    main()
