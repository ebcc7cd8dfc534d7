"""Made-up evidence of motion, with the faults of the real one: holes, halos, spray and specks.

Real seeds would not do. On the clips that they were tuned on they are so good that a head learns
to copy them.
"""
import cv2
import numpy as np

from views import OTHERS, Image, Random


def clouds(shape: tuple[int, ...], grain: float, random: Random) -> Image:
    """Smooth noise with a deviation of about 1, whose features are `grain` cells wide."""
    coarse = random.standard_normal([int(side / grain) + 2 for side in shape], np.float32)
    result: Image = cv2.resize(coarse, shape[::-1], interpolation=cv2.INTER_CUBIC)
    return result


def spots(where: Image, count: int, largest: float, random: Random) -> Image:
    result = np.zeros(where.shape, np.float32)
    rows, columns = np.nonzero(where)
    for k in random.integers(len(rows), size=count).tolist() if len(rows) else []:
        axes = [int(axis) for axis in random.uniform(1, largest, 2)]
        cv2.ellipse(result, (int(columns[k]), int(rows[k])), axes, random.uniform(0, 180), 0, 360,
                    random.uniform(0.6, 1), -1)
    return result


def seen_moving(thing: Image, kind: int, random: Random) -> Image:
    """All of a thing (kind 0), a part of it (1), or no more than a mouth or a hand (2)."""
    side = np.sqrt(thing.sum())
    inside = thing > 0.5
    if kind == 2 and inside.mean() > 0.08:
        return thing * spots(inside, random.integers(1, 4), 2 + side / 8, random)
    field = clouds(thing.shape, max(3, side * random.uniform(0.25, 1)), random)
    if inside.any():
        lost = random.uniform(0, 0.15) ** 2 * 6 if kind == 0 else random.uniform(0.15, 0.8)
        thing = thing * ((field - np.quantile(field[inside], lost)) * 2 + 0.7).clip(0, 1)
    reach = int(random.choice([1, 1, 2, 3, 4]))
    thing = cv2.dilate(thing, np.ones((reach, reach), np.uint8),
                       anchor=tuple(int(a) for a in random.integers(reach, size=2)))
    result: Image = thing * random.uniform(0.65, 1.1)
    return result


def stuff(moving: Image, random: Random) -> Image:
    """What moves and is no object: spray or a shadow beside it, or ground and water anywhere."""
    shape = moving.shape
    field = clouds(shape, random.uniform(5, 25), random) + 0.5 * clouds(shape, 3, random)
    if random.random() < 0.5 and moving.any():
        shift = np.array([[1, 0, random.uniform(-14, 14)], [0, 1, random.uniform(-4, 14)]])
        beside = cv2.blur(cv2.warpAffine(moving, shift, shape[::-1]), (11, 11))
        field = field + 4 * beside / (beside.max() + 1e-3)
    level = np.quantile(field, 1 - np.exp(random.uniform(np.log(0.01), np.log(0.4))))
    result: Image = ((field - level) * 2).clip(0, 1) * random.uniform(0.4, 1.1)
    return result


def invent(things: Image, random: Random) -> tuple[Image, Image]:
    """Chooses which things move. `things` has each one's share of each cell, out of 255.

    Returns the hint, at half the size, and the union of those that move.
    """
    present = [thing / np.float32(255) for number, thing in enumerate(things, 1)
               if number != OTHERS and thing.any()]
    chosen = random.random(len(present)) < 0.45
    if present and random.random() < 0.93:
        sizes = np.sqrt([thing.sum(dtype=np.float64) for thing in present])
        chosen[random.choice(len(present), p=sizes / sizes.sum())] = True
    kind = random.choice(3, p=[0.5, 0.32, 0.18])
    moving = np.zeros(things.shape[1:], np.float32)
    hint = moving.copy()
    for thing in (thing for thing, moves in zip(present, chosen) if moves):
        moving += thing
        hint = np.maximum(hint, seen_moving(thing, kind if random.random() < 0.8 else 1, random))
    if random.random() < (0.6, 0.45, 0.15)[kind] or not moving.any():
        # Stuff may lie on a still thing, but seldom does.
        free = 1 - (things.sum(0) / 255 - moving) * (random.random() < 0.7)
        hint = np.maximum(hint, stuff(moving, random) * free)
    if kind == 0 and moving.any() and random.random() < 0.4:
        hint = np.maximum(hint, spots(moving < 2, random.integers(1, 5), 3, random))
    hint = hint * (1 + 0.12 * clouds(hint.shape, 3, random))
    hint = hint + random.uniform(0, 0.12) * clouds(hint.shape, 5, random).clip(0)
    small = cv2.resize(hint.astype(np.float32).clip(0, 1), None, fx=0.5, fy=0.5,
                       interpolation=cv2.INTER_AREA)
    return small, moving
