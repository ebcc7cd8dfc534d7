"""Generated clips with exact truth: things that do and do not move, before all kinds of camera."""
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import cv2
import numpy as np

import classes
import nuisances
import views
from hints import log_uniform
from nuisances import Size
from shadows import paved, sunlight
from views import Image, Photo, Random, mottled

Layer = Callable[[float], Image]  # BGRA, of the clip's size, at a time in seconds.
# For a time, a place and for how long its thing has moved.
Way = tuple[Callable[[float], Image], Callable[[float], float]]

# The shares of some kinds of clip that have a fixed camera, and a nuisance.
FIXED = {"nothing": 0.75, "sitter": 0.9, "stirrer": 0.9, "walkers": 0.8, "sluggard": 0.85}
DISTURBED = {"nothing": 0.95, "walkers": 0, "sluggard": 0}


@dataclass
class Clip:
    pictures: list[Image]
    truths: list[Image | None]  # Above 127 is a mover. None where that is not known.
    rate: int
    losses: int = 0  # Packets that its stream is to lose.


def read_video(file: Path, height: int) -> list[Image]:
    capture = cv2.VideoCapture(str(file))
    frames = []
    while (frame := capture.read()[1]) is not None:
        rows = min(height, frame.shape[0])
        size = (frame.shape[1] * rows // frame.shape[0] & ~1, rows & ~1)
        frames.append(cv2.resize(frame, size, interpolation=cv2.INTER_AREA))
    return frames


class Stock:
    """What scenes are made of."""

    def __init__(self, data: Path, cache: Path) -> None:
        self.stills = [photo for photo in views.read_stills(data / "stills") if photo.mask.any()]
        labels = classes.read_labels(cache)
        self.people = [photo for photo in self.stills if labels[photo.name].own == ["person"]]
        self.tours = [read_video(file, 288) for file in sorted(data.glob("empty-train/video/*"))]
        self.clips = [list(views.read_clip(file, file.parents[1] / "masks" / file.stem))[:24]
                      for file in sorted(data.glob("davis-train/video/*"))]
        self.clips = [clip for clip in self.clips if all(photo.mask.any() for photo in clip)]
        self.cameras = [cv2.VideoCapture(str(file)).read()[1]
                        for file in sorted(data.glob("*camera*/video/*"))]

    def room(self, random: Random) -> Image:
        tour = self.tours[random.integers(len(self.tours))]
        return tour[random.integers(len(tour))]

    def still_picture(self, random: Random) -> Image:
        """BGRA, whose alpha is the things that it shows."""
        kind = random.choice(5, p=[0.2, 0.33, 0.22, 0.07, 0.18])
        if kind in (1, 2):
            photos = self.clips[random.integers(len(self.clips))] if kind == 1 else self.stills
            photo = photos[random.integers(len(photos))]
            return np.dstack([photo.picture, photo.mask])
        if kind == 3:
            return without_things(self.cameras[random.integers(len(self.cameras))])
        return without_things(self.room(random) if kind == 0 else mottled(random))


def without_things(picture: Image) -> Image:
    return np.dstack([picture, np.zeros_like(picture[..., 0])])


def camera_on(picture: Image, size: Size, fixed: bool, random: Random) -> Layer:
    """A fixed camera, or one that pans, zooms and shakes. If it travels, the ground goes faster."""
    zoom = max(size[0] / picture.shape[0], size[1] / picture.shape[1]) * random.uniform(1, 1.6)
    picture = cv2.resize(picture[:, ::random.choice([-1, 1])], None, fx=zoom, fy=zoom,
                         interpolation=cv2.INTER_AREA)
    start = random.random(2) * (np.array(picture.shape[1::-1]) - size[::-1])
    pan = random.normal(0, [1, 0.3]) * log_uniform(0.02, 0.5, random) * size[0] * (not fixed)
    growth, shear, shake = (random.normal(0, spread) * (random.random() < 0.25 and not fixed)
                            for spread in (0.08, 0.25, 0.005 * size[0]))

    def film(time: float) -> Image:
        scale = np.exp(growth * np.tanh(time / 3) * 3)
        corner = start + pan * time + shake * np.sin([37 * time, 53 * time])
        slant = np.tanh(shear * pan[0] * time / size[0])
        matrix = np.column_stack([[[scale, slant], [0, scale]],
                                  corner + (1 - scale) * np.array(size[::-1]) / 2])
        result: Image = cv2.warpAffine(picture, matrix, size[::-1], borderMode=cv2.BORDER_REFLECT,
                                       flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
        return result
    return film


def played(frames: list[Image], rate: int) -> Layer:
    return lambda time: without_things(frames[round(time * rate)])


def poses_of(stock: Stock, ground: Image, side: float, random: Random) -> list[Image]:
    """A thing as BGRA, whose longer side is about so many pixels. Some have many poses, and some
    are a piece of a room or of the `ground` itself."""
    kind = random.choice(4, p=[0.23, 0.3, 0.27, 0.2])
    photos = [stock.stills[random.integers(len(stock.stills))]]
    if kind == 1:
        photos = stock.clips[random.integers(len(stock.clips))]
    elif kind == 2:
        photos = [views.stranger(photos[0], random)]
        if random.random() < 0.6:
            photos[0].picture = mottled(random)
    elif kind == 3:
        room = ground if random.random() < 0.4 else stock.room(random)
        tall, wide = (random.uniform(0.25, 0.7, 2) * len(room)).astype(int)
        top, left = random.integers(np.maximum(np.array(room.shape[:2]) - (tall, wide), 1))
        piece = room[top:top + tall, left:left + wide]
        photos = [Photo(piece, np.full(piece.shape[:2], 255, np.uint8))]
    return cut_out(photos, side)


def cut_out(photos: list[Photo], side: float) -> list[Image]:
    poses = []
    for photo in photos:
        x, y, width, height = cv2.boundingRect(photo.mask)
        size = np.maximum(np.array([width, height]) * side / max(width, height), 2).astype(int)
        part = np.s_[y:y + height, x:x + width]
        poses.append(cv2.resize(np.dstack([photo.picture[part], photo.mask[part]]), size,
                                interpolation=cv2.INTER_AREA))
    return poses


def way_of(size: Size, length: float, random: Random) -> Way:
    """It may turn, come in, and stop."""
    speed = log_uniform(0.03, 2.5, random) * size[0]
    heading = random.choice([0, np.pi]) + random.normal(0, 0.7)
    turning = random.normal(0, 1.3) if random.random() < 0.4 else 1e-3
    stops = sorted(random.uniform(0.2, 1.2, 2) * length) if random.random() < 0.4 else [0, 0]
    middle = random.uniform(0.15, 0.85, 2) * size[::-1]

    def busy(time: float) -> float:
        return float(time - np.clip(time - stops[0], 0, stops[1] - stops[0]))

    there = stops[0] or random.uniform(0, 0.7) * length

    def place(time: float) -> Image:
        way = speed / (1j * turning) * np.exp(1j * heading) * (
            np.exp(1j * turning * (busy(time) - there)) - 1)
        result: Image = middle + [way.real, way.imag]
        return result
    return place, busy


def posed(poses: list[Image], size: Size, way: Way) -> Layer:
    place, busy = way

    def layer(time: float) -> Image:
        pose = (poses + poses[::-1])[int(busy(time) * 24) % (2 * len(poses))]
        matrix = np.column_stack([np.eye(2), place(time) - np.array(pose.shape[1::-1]) / 2])
        result: Image = cv2.warpAffine(pose, matrix, size[::-1])
        return result
    return layer


def mover(stock: Stock, ground: Image, share: float, length: float, random: Random) -> Layer:
    size = (ground.shape[0], ground.shape[1])
    return posed(poses_of(stock, ground, share * size[0], random), size,
                 way_of(size, length, random))


def sluggard(stock: Stock, ground: Image, length: float, random: Random) -> Layer:
    """A thing that creeps, or that stands there from the start and then sets off."""
    size = (ground.shape[0], ground.shape[1])
    poses = poses_of(stock, ground, log_uniform(0.2, 0.8, random) * size[0], random)
    creeps = random.random() < 0.6
    speed = log_uniform(*((0.007, 0.04) if creeps else (0.05, 0.6)), random) * size[0]
    heading = random.choice([0, np.pi]) + random.normal(0, 0.7)
    start = 0 if creeps else random.uniform(0.2, 0.6) * length
    middle = random.uniform(0.3, 0.7, 2) * size[::-1]
    pace = speed * np.array([np.cos(heading), np.sin(heading)])
    return posed(poses, size, (lambda time: middle + pace * max(time - start, 0), lambda _: 0))


def floater(stock: Stock, ground: Image, random: Random) -> Layer:
    """A thing that bobs where it is."""
    size = (ground.shape[0], ground.shape[1])
    poses = poses_of(stock, ground, log_uniform(0.12, 0.6, random) * size[0], random)
    middle = random.uniform(0.25, 0.75, 2) * size[::-1]
    reach = random.normal(0, log_uniform(0.01, 0.06, random) * size[0], 2)
    pace = random.uniform(2, 8, 2)

    def place(time: float) -> Image:
        result: Image = middle + reach * np.sin(pace * time)
        return result
    return posed(poses, size, (place, lambda _: 0))


def walkers(stock: Stock, ground: Image, length: float, random: Random) -> list[Layer]:
    """A person or another thing that goes across, often with a smaller one that keeps beside it."""
    size = (ground.shape[0], ground.shape[1])
    side = log_uniform(0.22, 0.55, random) * size[0]
    middle = random.uniform([0.25, 0.3], [0.75, 0.5]) * size[::-1]
    pace = random.normal([random.choice([-1, 1]), 0], [0.2, 0.12]) * log_uniform(0.4, 1.6, random)

    def along(offset: Image, poses: list[Image]) -> Layer:
        return posed(poses, size, (lambda time: middle + offset + pace * side * (time - length / 2),
                                   lambda time: time))

    upright = [clip for clip in stock.clips
               if (box := cv2.boundingRect(clip[0].mask))[3] > 1.3 * box[2]]
    clips = upright if random.random() < 0.7 else stock.clips
    first = clips[random.integers(len(clips))]
    layers = [along(np.zeros(2), cut_out(first, side))]
    if random.random() < 0.5:
        offset = random.normal([random.choice([-1, 1]), 0.2], [0.3, 0.35]) * side
        second = poses_of(stock, ground, side * random.uniform(0.2, 0.8), random)
        layers.append(along(offset, second))
    return layers


def sitter(stock: Stock, size: Size, stirs: bool, random: Random) -> Layer:
    """Somebody before a webcam, who sways or only talks, and rests in between."""
    if stirs or random.random() < 0.2:
        shape = views.stranger(stock.stills[0], random)
        photo = views.bust(Photo(mottled(random), shape.mask), cv2.BORDER_CONSTANT, random)
        talks = stirs
    else:
        photo = views.portrait(stock.people[random.integers(len(stock.people))], random)
        talks = random.random() < 0.6
    scale = size[0] / views.SIZE[1] * random.uniform(0.8, 1)
    slack = np.array(size[::-1]) - scale * np.array(views.SIZE)
    body = cv2.warpAffine(np.dstack([photo.picture, photo.mask]),
                          np.column_stack([scale * np.eye(2), slack * [random.random(), 1]]),
                          size[::-1])
    rows, columns = np.nonzero(body[..., 3] | (not body[..., 3].any()))
    mouth = np.array([np.quantile(rows, random.uniform(0.2, 0.6)), np.median(columns)]) / size
    shift = np.zeros((2, *size), np.float32)
    if talks:
        shift[1] = nuisances.glow_of(size, mouth, random.uniform(0.05, 0.15))[..., 0]
    else:
        shift[0] = np.linspace(1, random.random(), size[0])[:, None]
    shift *= size[0] * log_uniform(*((0.003, 0.015) if talks else (0.006, 0.05)), random)
    shift *= 2.5 if stirs else 1
    pace = random.uniform(8, 20) if talks else random.uniform(2, 10)
    start, end = np.cumsum([max(random.uniform(-0.7, 1), 0), log_uniform(0.3, 3, random)])
    return lambda time: nuisances.displaced(
        body, shift * np.float32(np.sin(pace * (np.clip(time, start, end) - start))))


def furnished(picture: Image, stock: Stock, random: Random) -> Image:
    """A still picture with a few more things in it."""
    picture = cv2.resize(picture, views.SIZE, interpolation=cv2.INTER_AREA)
    colours, things = picture[..., :3], picture[..., 3].copy()
    for _ in range(random.integers(1, 4)):
        thing = views.pasted_thing(stock.stills[random.integers(len(stock.stills))], 0.7, random)
        colours = views.paste(thing, 255, colours, things)
    return np.dstack([colours, things])


def windowed(picture: Image, random: Random) -> Image:
    """A still picture with a pane or a pool in it. Its alpha is all but that."""
    colours = cv2.resize(picture[..., :3], views.SIZE, interpolation=cv2.INTER_AREA)
    pane = np.zeros(views.SIZE[::-1], np.uint8)
    box = (tuple(random.uniform(0.25, 0.75, 2) * views.SIZE),
           tuple(random.uniform(0.12, 0.5, 2) * views.SIZE), random.normal(0, 5))
    cv2.fillConvexPoly(pane, cv2.boxPoints(box).astype(np.int32), 255)
    if random.random() < 0.7:
        colours[pane > 0] = (random.uniform(90, 240) + random.normal(0, 12, 3)).clip(0, 255)
    return np.dstack([colours, ~pane])


@dataclass
class Theme:
    """What all clips of a kind have in common. The rest is left to chance."""
    kind: str | None = None  # Of what moves.
    fixed: bool = False  # The camera.
    dress: Callable[[Image, Stock, Random], Image] = lambda still, _, __: still
    nuisance: Callable[[Size, Random], nuisances.Nuisance] | None = None
    gains: tuple[float, float] | None = None


THEMES = {
    "any": Theme(),
    "guarding": Theme("nothing", True, lambda still, stock, random: (
        furnished(still, stock, random) if random.random() < 0.6 else still)),
    "dappled": Theme("nothing", True, furnished, nuisances.dapples),
    "stirring": Theme("stirrer"),  # Only a part of an unknown thing moves.
    "sunny": Theme("walkers", dress=lambda still, _, random: paved(still, random),
                   gains=(0.9, 1.4)),
    "rippling": Theme("ripples", dress=lambda still, _, random: windowed(still, random),
                      nuisance=nuisances.ripples),
    "sluggish": Theme("sluggard"),
    "floating": Theme("floater", True, lambda _, __, random: without_things(mottled(random)),
                      nuisances.swell),
    "smeared": Theme("nothing", True, furnished, nuisances.lost_data),
}


def generate(stock: Stock, random: Random, theme: Theme) -> Clip:
    size = ((144, 256), (180, 320), (240, 320), (216, 384))[random.integers(4)]
    rate = int(random.choice([2, 5, 10, 15, 25, 30, 60, 120, 240],
                             p=[0.02, 0.05, 0.1, 0.2, 0.3, 0.23, 0.06, 0.02, 0.02]))
    count = int(np.clip(rate * random.uniform(1.5, 4), 12, 70))
    kind = random.choice(["nothing", "movers", "crowd", "sitter"], p=[0.45, 0.42, 0.03, 0.1])
    kind = theme.kind or kind
    if kind == "movers" and random.random() < 0.2:
        tour = stock.tours[random.integers(len(stock.tours))]
        size, count = (tour[0].shape[0], tour[0].shape[1]), min(count, 50)
        fixed, film = False, played(tour[::random.choice([-1, 1])], rate)
    else:
        fixed = theme.fixed or random.random() < FIXED.get(kind, 0.5)
        still = theme.dress(stock.still_picture(random), stock, random)
        film = camera_on(still, size, fixed, random)
    shares = {"movers": [log_uniform(0.04, 0.9, random) for _ in range(random.integers(1, 4))],
              "crowd": [log_uniform(0.06, 0.16, random)] * int(random.integers(6, 25))}
    layers = [mover(stock, film(0)[..., :3], share, count / rate, random)
              for share in shares.get(kind, [])]
    if kind in ("sitter", "stirrer"):
        layers.append(sitter(stock, size, kind == "stirrer", random))
    layers += walkers(stock, film(0)[..., :3], count / rate, random) if kind == "walkers" else []
    if kind == "sluggard":
        layers.append(sluggard(stock, film(0)[..., :3], count / rate, random))
    if kind == "floater" and random.random() < 0.7:
        layers.append(floater(stock, film(0)[..., :3], random))
    cast = sunlight(size, random) if kind == "walkers" else lambda picture, _: picture
    losses = int(random.integers(2, 6)) if kind == "nothing" and random.random() < 0.12 else 0
    make = nuisances.any_kind(0 if losses else DISTURBED.get(kind, 0.25), random)
    make = theme.nuisance or make
    nuisance = make(size, random)
    taped = not fixed and random.random() >= 0.75
    edges = (nuisances.dark_edges if taped else nuisances.calm)(size, random)
    gain, grey = min(log_uniform(0.25, 4, random), 1), random.random() < 0.25
    gain = random.uniform(*theme.gains) if theme.gains else gain
    haze = np.float32(max(1 - gain, 0) * random.uniform(0, 220) * (random.random() < 0.5))
    grains = random.standard_normal((7, *size, 1), np.float32) * log_uniform(0.3, 4, random)
    clip = Clip([], [], rate, losses)
    for number in range(count):
        scene, truth = film(number / rate), np.zeros(size, np.uint8)
        picture = scene[..., :3].copy()
        shown = [layer(number / rate) for layer in layers]
        for colours in shown:
            picture = cast(picture, colours[..., 3].copy())
        for colours in shown:
            alpha = colours[..., 3] / np.float32(255)
            picture = cv2.blendLinear(colours[..., :3].copy(), picture, alpha, 1 - alpha)
            truth = np.maximum(truth, colours[..., 3])
        levels = nuisance(picture * np.float32(gain), number / rate)
        if make in (nuisances.wind, nuisances.ripples):  # A thing that swayed would be a mover.
            levels = np.where(scene[..., 3:] > 0, picture * np.float32(gain), levels)
        levels = edges(levels + haze, 0) + np.roll(grains[number % 7], 977 * number)
        picture = levels.clip(0, 255).astype(np.uint8)
        clip.pictures.append(views.greyed(picture) if grey else picture)
        clip.truths.append(truth)
    return clip
