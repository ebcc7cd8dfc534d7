"""Made-up hints, with the faults of the real ones.

The motion hint has holes, halos, specks, and regions of stuff that move as a whole. Real hints
alone would not do: on the clips that they were tuned on they are so good that a head copies them.
The choice hint is a box, a point, or a mask that has been carried along a faulty flow.
All planes here have stride 4.
"""
import cv2
import numpy as np

from views import OTHERS, SHADOW, Image, Random, clouds

STRIDE = 4
CELL = 16


def shrunk(plane: Image, factor: int) -> Image:
    result: Image = cv2.resize(plane, None, fx=1 / factor, fy=1 / factor,
                               interpolation=cv2.INTER_AREA)
    return result


def share_of(where: Image, stride: int = STRIDE) -> Image:
    result: Image = shrunk(where.view(np.uint8) * np.uint8(255), stride) / np.float32(255)
    return result


def log_uniform(low: float, high: float, random: Random) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def level_at(values: Image, share: float) -> float:
    """The quantile, without the cost of numpy's own."""
    rank = int(share * (values.size - 1))
    return float(np.partition(values.ravel(), rank)[rank])


def spots(where: Image, count: int, largest: float, random: Random) -> Image:
    result = np.zeros(where.shape, np.float32)
    rows, columns = np.nonzero(where)
    for k in random.integers(len(rows), size=count).tolist() if len(rows) else []:
        axes = [int(axis) for axis in random.uniform(1, largest, 2)]
        cv2.ellipse(result, (int(columns[k]), int(rows[k])), axes, random.uniform(0, 180), 0, 360,
                    random.uniform(0.6, 1), -1)
    return result


def bent(plane: Image, reach: float, random: Random) -> Image:
    """Displaced smoothly, by about `reach` cells."""
    rows, columns = np.indices(plane.shape, np.float32)
    grain = random.uniform(5, 16)
    result: Image = cv2.remap(plane,
                              columns + np.float32(reach) * clouds(plane.shape, grain, random),
                              rows + np.float32(reach) * clouds(plane.shape, grain, random),
                              cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return result


def with_holes(thing: Image, lost: float, random: Random) -> Image:
    inside = thing > 0.5
    if inside.sum() < 16:
        return thing
    field = clouds(thing.shape, max(3, np.sqrt(thing.sum()) * random.uniform(0.25, 1)), random)
    result: Image = thing * ((field - level_at(field[inside], lost)) * 2 + 0.7).clip(0, 1)
    return result


def seen_moving(thing: Image, kind: int, random: Random) -> Image:
    """All of a thing (kind 0), a part of it (1), or no more than a mouth or a hand (2)."""
    inside = thing > 0.5
    if kind == 2 and inside.mean() > 0.08:
        return thing * spots(inside, random.integers(1, 4), 2 + np.sqrt(thing.sum()) / 8, random)
    lost = random.uniform(0, 0.15) ** 2 * 6 if kind == 0 else random.uniform(0.15, 0.8)
    reach = int(random.choice([1, 1, 2, 3, 4]))
    thing = cv2.dilate(with_holes(thing, lost, random), np.ones((reach, reach), np.uint8),
                       anchor=tuple(int(a) for a in random.integers(reach, size=2)))
    result: Image = bent(thing, random.uniform(0, 0.6), random) * random.uniform(0.65, 1.1)
    return result


def cloudy_stuff(moving: Image, random: Random) -> Image:
    """False motion that keeps to no region: spray beside a thing, or ripples anywhere."""
    shape = moving.shape
    field = clouds(shape, random.uniform(5, 25), random) + 0.5 * clouds(shape, 3, random)
    if random.random() < 0.5 and moving.any():
        shift = np.array([[1, 0, random.uniform(-14, 14)], [0, 1, random.uniform(-4, 14)]])
        beside = cv2.blur(cv2.warpAffine(moving, shift, shape[::-1]), (11, 11))
        field = field + 4 * beside / (beside.max() + 1e-3)
    level = level_at(field, 1 - log_uniform(0.01, 0.4, random))
    result: Image = ((field - level) * 2).clip(0, 1) * random.uniform(0.4, 1.1)
    return result


def regional_stuff(tokens: Image, colours: Image, free: Image, random: Random) -> Image:
    """False motion that follows a real region of the background, such as rocks or a bush: the
    cells that are like one of them in tokens and colour, and near it. It often touches a thing."""
    shape = free.shape
    starts = free
    if random.random() < 0.55:
        gap = cv2.distanceTransform(free.view(np.uint8), cv2.DIST_L1, 3)
        starts = (gap > 2) & (gap < 11)
    if not starts.any():
        return np.zeros(shape, np.float32)
    row, column = divmod(int(random.choice(np.flatnonzero(starts))), shape[1])
    own = tokens[row * STRIDE // CELL, column * STRIDE // CELL]
    likeness = tokens @ own / np.sqrt(np.einsum("ijk,ijk->ij", tokens, tokens))
    rows, columns = np.indices(shape, np.float32)
    unlikeness = [
        (1.0, -cv2.resize(likeness, shape[::-1], interpolation=cv2.INTER_CUBIC)),
        (random.uniform(0, 1), np.abs(colours - colours[row, column]) @ np.ones(3, np.float32)),
        (random.uniform(0, 1.5), np.hypot((rows - row) * random.uniform(0.7, 2), columns - column)),
        (random.uniform(0, 0.5), clouds(shape, 6, random))]
    field = np.sum([weight / (plane.std() + 1e-3) * plane for weight, plane in unlikeness], 0)
    level = level_at(field[free], log_uniform(0.015, 0.55, random))
    result: Image = ((level - field) * 4).clip(0, 1) * free * random.uniform(0.7, 1.1)
    return result


def some_of(numbers: list[int], things: dict[int, Image], others: float,
            random: Random) -> list[int]:
    """One of them, and more often a large one. Each of the others joins with that chance."""
    if not numbers:
        return []
    weights = np.array([float(things[number].sum()) for number in numbers]) ** 0.3
    first = random.choice(numbers, p=weights / weights.sum())
    return [number for number in numbers if number == first or random.random() < others]


def leaks(moving: Image, still: Image, random: Random) -> Image:
    """False motion on still things: the halo of a mover that passes, or faint parallax."""
    if random.random() < 0.6:
        side = int(random.integers(5, 17))
        near = cv2.dilate(moving, np.ones((side, side), np.uint8))
        result: Image = near * still * (2 * clouds(still.shape, 6, random) + 0.5).clip(0, 1)
        return result
    return with_holes(still, random.uniform(0.3, 0.95), random) * random.uniform(0.1, 0.45)


def with_stuff(hint: Image, tokens: Image, colours: Image, free: Image, random: Random) -> Image:
    outshone = random.uniform(0.2, 0.7) if random.random() < 0.3 else 1
    result: Image = np.maximum(hint * outshone, regional_stuff(tokens, colours, free, random))
    return result


def motion_hint(tokens: Image, colours: Image, things: dict[int, Image], movers: list[int],
                leaking: bool, random: Random) -> Image:
    empty = np.zeros(colours.shape[:2], np.float32)
    kind = random.choice(3, p=[0.52, 0.32, 0.16])
    moving = sum((things[number] for number in movers), empty)
    solid = sum((thing for number, thing in things.items() if number != SHADOW), empty)
    hint = empty
    for number in movers:
        seen = seen_moving(things[number], kind if random.random() < 0.8 else 1, random)
        hint = np.maximum(hint, seen)
    if movers or random.random() < 0.65:  # Otherwise nothing at all moves.
        if SHADOW in things and random.random() < 0.8:
            hint = np.maximum(hint, seen_moving(things[SHADOW], 0, random))
        if random.random() < (0.4, 0.3, 0.12)[kind]:
            # Stuff may lie on a still thing, but seldom does.
            free = 1 - (solid - moving) * (random.random() < 0.7)
            hint = np.maximum(hint, cloudy_stuff(moving, random) * free)
        if random.random() < (0.6, 0.55, 0.25)[kind]:
            hint = with_stuff(hint, tokens, colours, solid < 0.3, random)
        if leaking and movers and kind < 2 and random.random() < 0.6:
            hint = np.maximum(hint, leaks(moving, solid - moving, random) * min(hint.max(), 1))
        if kind == 0 and random.random() < 0.35:
            hint = np.maximum(hint, spots(moving < 2, random.integers(1, 5), 3, random))
    hint = hint * (1 + 0.12 * clouds(hint.shape, 3, random))
    hint = hint + random.uniform(0, 0.12) * clouds(hint.shape, 5, random).clip(0)
    if random.random() < 0.4:
        hint = (hint - 0.35) * 3 + 0.5
    result: Image = hint.clip(0, 1)
    return result


def choice_hint(chosen: Image, tokens: Image, colours: Image, random: Random) -> tuple[Image,
                                                                                       Image]:
    """A rough mask of the chosen things, and a box around them. One of the two is empty."""
    empty = np.zeros(chosen.shape, np.float32)
    kind = random.choice(3, p=[0.72, 0.2, 0.08])
    if kind == 1:
        x, y, width, height = cv2.boundingRect((chosen > 0.2 * chosen.max()).view(np.uint8))
        slack = np.rint(random.normal(0.02, 0.04, 4) * [width, height, width, height]).astype(int)
        box = empty.copy()
        box[max(y - slack[1], 0):y + height + slack[3],
            max(x - slack[0], 0):x + width + slack[2]] = 1
        return empty, box
    if kind == 2:
        return spots(chosen > 0.8 * chosen.max(), 1, 4, random), empty
    side = np.sqrt(chosen.sum())
    mask = with_holes(chosen, random.uniform(0, 0.4), random) if random.random() < 0.45 else chosen
    if random.random() < 0.35:  # It has leaked into its surroundings.
        reach = int(random.uniform(2, 4 + side / 2))
        near = cv2.dilate(chosen, np.ones((reach, reach), np.uint8))
        mask = np.maximum(mask, near * regional_stuff(tokens, colours, chosen < 0.3, random))
    mask = bent(mask, log_uniform(0.3, 0.6 + side / 14, random), random)
    return (mask * random.uniform(0.9, 1.6)).clip(0, 1), empty


def flow_errors(moving: Image, random: Random) -> Image:
    """How far from each cell of stride 8 a faulty flow looks up its features, in such cells. What a
    mover has uncovered gets the mover's features, and a swung limb gets the background's."""
    inside = shrunk(moving, 2) > 0.4
    errors = np.zeros((*inside.shape, 2), np.float32)
    if not inside.any():
        return errors
    rows, columns = np.indices(inside.shape)
    if random.random() < 0.5:
        angle = random.uniform(0, 2 * np.pi)
        way = np.array([np.cos(angle), 0.6 * np.sin(angle)])
        free = ~inside & (clouds(inside.shape, 5, random) > random.uniform(-1.5, 0.5))
        for length in range(1, random.integers(3, 9)):
            x, y = np.rint(length * way).astype(int)
            behind = free & inside[(rows + y).clip(0, len(inside) - 1),
                                   (columns + x).clip(0, inside.shape[1] - 1)]
            errors[behind] = (length + random.uniform(0, 1)) * way
            free &= ~behind
    for _ in range(random.choice(4, p=[0.55, 0.2, 0.15, 0.1])):
        row, column = divmod(int(random.choice(np.flatnonzero(inside))), inside.shape[1])
        reach = np.hypot(rows - row, columns - column) / random.uniform(1.5, 4)
        errors += np.exp(-reach ** 4)[..., None] * random.normal(0, 2, 2)
    return errors


def invent(tokens: Image, picture: Image, numbers: Image, real: Image | None, hard: bool,
           random: Random) -> tuple[Image, Image, Image]:
    """Chooses which things of a view move, and now and then which a user has chosen. With a `real`
    motion hint, all of them move. `hard` adds leaks, and errors of the flow.

    Returns the three hints at stride 8: motion, mask and box. Then, at stride 2, the object that
    they ask for, and all things. Last come those errors.
    """
    present = np.flatnonzero(np.bincount(numbers[::2, ::2].ravel())[1:] > 2) + 1
    things = {int(number): share_of(numbers == number) for number in present}
    eligible = [number for number in things if number not in (OTHERS, SHADOW)]
    colours = shrunk(picture, STRIDE).astype(np.float32)
    choosing = bool(eligible) and random.random() < 0.24
    still = random.random() < (0.3 if choosing else 0.13)
    wanted = movers = [] if still else some_of(eligible, things, 0.45, random)
    empty = np.zeros(colours.shape[:2], np.float32)
    if real is None:
        motion = motion_hint(tokens, colours, things, movers, hard, random)
    else:
        wanted, movers, motion = eligible, [], real
        if random.random() < 0.45:
            motion = with_stuff(motion, tokens, colours, share_of(numbers > 0) < 0.3, random)
    planes = [motion.clip(0, 1), empty, empty]
    if choosing:
        wanted = some_of(eligible, things, 0.1, random)
        chosen = np.sum([things[number] for number in wanted], 0)
        planes[1:] = choice_hint(chosen, tokens, colours, random)
    table = np.zeros((256, 2), np.uint8)
    table[wanted, 0] = table[1:SHADOW, 1] = 255
    return (np.stack([shrunk(plane.astype(np.float32), 2) for plane in planes]),
            np.stack([shrunk(cv2.LUT(numbers, column), 2) for column in table.T.copy()]),
            flow_errors(sum((things[number] for number in movers if hard), empty), random))
