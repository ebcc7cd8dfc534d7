"""The confirmer: from what each frame shows of a track to the log-odds that it moves by itself.

Its memory is running means and sums, with nothing learnt. Only what it makes of those is.
"""
import torch
from torch import Tensor, nn

# The order of the core's Measurements, which describes each.
MEASUREMENTS = """interval area x y fill at_border carried
    moved verified explained chained blank caption known differs outlined prior
    other person animal vehicle scenery tokens contrast error residual_x residual_y speed
    off_epipolar moved_around differs_around speed_around least_slip most_slip
    fixed_camera camera_speed deformation scene_residual scene_residual_high scene_off_epipolar
    scene_off_epipolar_high opaque flatness flow_x flow_y slow escorted""".split()
LOOKS = ("other", "person", "animal", "vehicle", "scenery")
MEMORY = 64
PARTS = {"age": 1, "looked": 1, "busy": 1, "proof": 2, "centre": 2, "area": 1, "by_flow": 4,
         "by_proof": 4, "by_centre": 4, "looks": 6, "state": 14, "motion": 20,
         "around": 1, "apart": 1}  # Of the memory.
MEMBERS = 8  # Networks, whose mean is the answer.

# Seconds.
OLDEST = 2.0  # No age tells more than this one.
MEAN_MEMORY = 0.7
WAY_MEMORY = 1.5
CREDIT_MEMORY = 30

NOISE = 0.02  # Nodes between two frames, below which flow says nothing.
BUSY = 0.15  # The same, from which a frame counts in full towards a track's motion.


def length(vectors: Tensor) -> Tensor:
    return ((vectors * vectors).sum(1, True) + 1e-8).sqrt()


def level(way: Tensor) -> Tensor:
    return (way.clamp(max=8) / NOISE + 1).log() / 2


def averaged(mean: Tensor, elapsed: Tensor, value: Tensor, time: Tensor) -> tuple[Tensor, Tensor]:
    """A mean that has been taken for `elapsed`, reaching back MEAN_MEMORY, and that time."""
    elapsed = (elapsed + time).clamp(max=OLDEST)
    rate = (time / (elapsed.clamp(max=MEAN_MEMORY) + 1e-6)).clamp(max=1)
    return mean + rate * (value - mean), elapsed


def travelled(past: Tensor, step: Tensor, kept: Tensor) -> tuple[Tensor, Tensor]:
    """The memory of a way: its vector, its length along the path, and the longest that the vector
    has been. Then what that tells."""
    way, path = past[:, :2] * kept + step, past[:, 2:3] * kept + length(step)
    furthest = torch.maximum(past[:, 3:], length(way))
    return torch.cat([way, path, furthest], 1), torch.cat(
        [2 * length(way) / (path + 0.05), (furthest.clamp(max=60) + 0.3).log()], 1)


def remember(measurements: Tensor, memory: Tensor) -> tuple[Tensor, Tensor]:
    """The features of each track's life so far, and its new memory."""
    m = dict(zip(MEASUREMENTS, measurements.split(1, 1)))
    interval = m["interval"].clamp(1e-3, 1)
    # In the data only lights and smears reach three sides of the picture, but so does a close-up.
    m["at_border"] = m["at_border"].clamp(max=0.5)
    residual = torch.cat([m["residual_x"], m["residual_y"]], 1)
    centre, area = torch.cat([m["x"], m["y"]], 1), (m["area"] + 4).log()
    classes = torch.cat([m[name] for name in LOOKS], 1)
    seen = classes.sum(1, True)
    (age, looked, busy, proof, centre_before, area_before, by_flow, by_proof, by_centre, looks,
     state, motion, around, apart, spare) = memory.split(
        [*PARTS.values(), MEMORY - sum(PARTS.values())], 1)
    older = (age > 0).float()
    # What was seen of a speck says little of the large thing that it has grown into.
    grown = (2 * (area_before - area).exp()).clamp(max=1)
    age, looked = age * grown, looked * grown

    looks, looked = averaged(looks, looked, torch.cat(
        [classes / (seen + 1e-3), (m["tokens"] + 0.1).log() / 2], 1), interval * seen)
    around, _ = averaged(around, age, m["moved_around"], interval)
    state, age = averaged(state, age, torch.cat(
        [m[name] for name in ("outlined", "fill", "at_border", "known", "differs", "caption",
                              "differs_around", "moved", "fixed_camera", "opaque")]
        # Only a fixed camera tells a dim thing from a bright one, so only there is a flat one
        # likely to be a shadow, or one that keeps step with another.
        + [m["flatness"] * m["fixed_camera"], seen, m["slow"], m["escorted"] * m["fixed_camera"]],
        1), interval)
    # How far it moves more than what is around it; and once it is no longer young, ever has.
    apart = torch.maximum(apart * (age > MEAN_MEMORY).float(),
                          (2 - 6 * around / (state[:, 7:8] + 0.01)).clamp(0, 1))
    # A track that has stopped is remembered as it moved.
    activity = (torch.maximum(m["speed"] + m["camera_speed"] * (1 - m["fixed_camera"]),
                              BUSY * m["verified"] * m["moved"]) / BUSY).clamp(0.01, 1) ** 2
    motion, busy = averaged(motion, busy, torch.cat(
        [m[name] for name in ("moved", "verified", "explained", "chained", "blank", "moved_around")]
        + [level(m[name].abs()) for name in (
            "speed", "off_epipolar", "speed_around", "least_slip", "most_slip", "camera_speed",
            "scene_residual", "scene_residual_high", "scene_off_epipolar_high")]
        + [length(residual) / (m["speed"] + NOISE), (m["error"] + 1).log(),
           (m["contrast"] + 1).log(), older * (1 - m["carried"]),
           older * (area - area_before).abs().clamp(max=1)], 1), interval * activity)
    kept = (-interval * activity / WAY_MEMORY).exp()
    by_flow, flow_way = travelled(by_flow, residual, kept)
    # A picture that jumps has flow too, but that explains nothing, and is over in a frame.
    proven = m["explained"] * m["chained"] * (m["speed"] / BUSY).clamp(max=1)
    by_proof, proven_way = travelled(by_proof, residual * proven, kept)
    proof = (proof + torch.cat([interval, torch.full_like(interval, 0.04)], 1) * proven ** 2
             ).clamp(max=OLDEST)
    # Flow loses what is small and fast, but its centre is seen to go. Flow leads back in time.
    camera = torch.cat([m["flow_x"], m["flow_y"]], 1) - residual
    by_centre, centre_way = travelled(
        by_centre, (centre_before - centre - camera) * older * activity, kept)
    # Waves and moiré flow on, and stay where they are.
    borne = ((by_flow[:, :2] * by_centre[:, :2]).sum(1, True)
             / (length(by_flow[:, :2]) ** 2 + 1)).clamp(-1, 2)

    other, person, animal, vehicle, scenery, tokens = looks.split(1, 1)
    shares = torch.cat([other, person, person + animal, vehicle, scenery], 1)
    # A track may have begun on something else, so its latest looks count beside their mean.
    latest = m["person"] + m["animal"] + m["vehicle"]
    features = [2 * latest, 2 * m["scenery"], m["outlined"], 2 * shares, (shares + 0.02).log() / 2,
                tokens, 2 * state, motion, flow_way, proven_way, centre_way, borne, area / 2,
                (proof + 0.005).log() / 2, interval.clamp(1 / 60, 0.2).log() / 2,
                (torch.cat([age, looked, busy], 1) + 0.05).log() / 2]
    return torch.cat(features, 1), torch.cat(
        [age, looked, busy, proof, centre, area, by_flow, by_proof, by_centre, looks, state, motion,
         around, apart, spare], 1)


def ruled_odds(measurements: Tensor, memory: Tensor) -> Tensor:
    """Two cases before a fixed camera, of which the data has too few. What has crossed a good part
    of the picture, over several frames, is a mover whatever it looks like. And an unknown thing
    that has never moved more than its surroundings is under a shadow or behind a web."""
    parts = dict(zip(PARTS, memory[:, :sum(PARTS.values())].split(list(PARTS.values()), 1)))
    far = (parts["by_proof"][:, 3:] / 10 - 1).clamp(0, 1)
    lasting = (parts["proof"][:, 1:] / 0.04 - 1).clamp(0, 1)
    covered = (1 - parts["apart"]) * parts["looks"][:, :1] * (1 - far)
    return 3 * (far * lasting - covered) * measurements[:, MEASUREMENTS.index("fixed_camera"), None]


def credited(odds: Tensor, past: Tensor, interval: Tensor) -> tuple[Tensor, Tensor]:
    """A track that has been beyond doubt for a while is not given up at the first. Adds that credit
    to the log-odds, and returns them with its memory: their running mean, and the credit."""
    mean = past[:, :1] + (odds - past[:, :1]) * (1 - (-interval / MEAN_MEMORY).exp())
    credit = torch.maximum(past[:, 1:] * (-interval / CREDIT_MEMORY).exp(), mean - 2)
    return odds + credit, torch.cat([mean, credit], 1)


class Confirmer(nn.Module):  # type: ignore[misc]
    def __init__(self, features: int) -> None:
        super().__init__()
        self.members = nn.ModuleList(
            nn.Sequential(nn.BatchNorm1d(features, affine=False), nn.Dropout(0.05),
                          nn.Linear(features, 48), nn.ReLU(), nn.Dropout(0.1), nn.Linear(48, 16),
                          nn.ReLU(), nn.Linear(16, 1)) for _ in range(MEMBERS))

    def forward(self, measurements: Tensor, memory: Tensor) -> tuple[Tensor, Tensor]:
        features, memory = remember(measurements, memory)
        odds = sum(member(features) for member in self.members) / MEMBERS
        odds = odds + ruled_odds(measurements, memory)
        odds, past = credited(odds, memory[:, -2:], measurements[:, :1])
        return odds, torch.cat([memory[:, :-2], past], 1)
