"""Made-up flow for the things of a still view, in which they move their parts as real ones do."""
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

import classes
import views

SIDE = 10  # Samples across a gait...
REACH = 2.2  # ...which goes so many of a thing's deviations from its centre, each way.
FLOWLESS = 0.15  # The share of views that are a shot's first.


def gait_of(flow: views.Image, mask: views.Image) -> views.Image:
    """How the parts of a real object move against its median, continued beyond its outline."""
    inside = (cv2.resize(mask, flow.shape[1::-1]) > 127).astype(np.float32)
    places = np.argwhere(inside)[:, ::-1]
    own = (flow - np.median(flow[inside > 0], 0)) * inside[..., None]
    steps = np.indices((SIDE, SIDE))[::-1].transpose(1, 2, 0) * 2 / (SIDE - 1) - 1
    samples = (places.mean(0) + REACH * places.std(0) * steps).astype(np.float32)
    blur = places.std(0).mean() / 5
    sums = cv2.remap(cv2.GaussianBlur(np.dstack([own, inside]), (0, 0), blur), samples, None,
                     cv2.INTER_LINEAR)
    result: views.Image = (sums[..., :2] / (sums[..., 2:] + 1e-3)).transpose(2, 0, 1)
    return result


def log_uniform(low: float, high: float, *shape: int) -> Tensor:
    return torch.empty(*shape).uniform_(np.log(low), np.log(high)).exp()


def chance(probability: float, *shape: int) -> Tensor:
    return (torch.rand(*shape) < probability).float()


def velocities(low: float, high: float, *shape: int) -> Tensor:
    """Most are nearly level."""
    headings = functional.normalize(torch.randn(*shape, 2) * torch.tensor([1, 0.35]), dim=-1)
    return headings * log_uniform(low, high, *shape, 1)


class Flows:
    """Lengths are in nodes of the usual grid, from one frame to the next."""

    def __init__(self, data: Path, stages: Path, labels: dict[str, classes.Labels]) -> None:
        gaits: tuple[list[views.Image], ...] = ([], [])
        for folder in sorted((data / "davis-train/masks").iterdir()):
            for file in sorted(folder.iterdir())[1::2]:
                if (mask := views.read_mask(file)).mean() > 1:
                    flow = cv2.readOpticalFlow(str(stages / folder.name / f"{int(file.stem)}.flo"))
                    gaits[labels[folder.name].rigid].append(gait_of(flow, mask))
        self.supple, self.rigid = (torch.from_numpy(np.stack(kind)) for kind in gaits)

    def parts_of(self, offsets: Tensor, rigid: Tensor) -> Tensor:
        """Some gait for each thing. One that is not rigid may also wave a limb."""
        shape = rigid.shape
        gaits = torch.where(rigid[..., None, None, None],
                            *(kind[torch.randint(len(kind), shape)]
                              for kind in (self.rigid, self.supple)))
        parts = functional.grid_sample(gaits.flatten(0, 1), offsets.flatten(0, 1)[:, None] / REACH,
                                       padding_mode="border", align_corners=True)
        parts = parts[:, :, 0].transpose(1, 2).reshape(offsets.shape)
        limb = (offsets - 1.2 * torch.randn(*shape, 1, 2)).square().sum(3, True)
        limb = (-limb / log_uniform(0.2, 1.2, *shape, 1, 1)).exp() * ~rigid[..., None, None]
        return (parts * log_uniform(0.15, 1.3, *shape, 1, 1)
                + limb * torch.randn(*shape, 1, 2) * log_uniform(0.3, 3, *shape, 1, 1)
                * chance(0.3, *shape, 1, 1))

    def made_up(self, shares: Tensor, places: Tensor, rigid: Tensor) -> Tensor:
        """For each view and token. `shares` has each thing's of each token, and `rigid` says of
        each thing whether it is a vehicle."""
        count, _, things = shares.shape
        cover = shares.transpose(1, 2)[..., None]
        weights = cover / (cover.sum(2, True) + 1e-6)
        offsets = places[:, None] - (weights * places[:, None]).sum(2, True)
        offsets = offsets / ((weights * offsets.square()).sum(2, True) + 0.1).sqrt()
        ground = velocities(0.1, 3, count, 1, 1) * chance(0.6, count, 1, 1, 1)
        together = velocities(0.1, 3, count, 1, 1)
        own = (together * (1 + 0.08 * torch.randn(count, things, 1, 1))
               + velocities(0.15, 4, count, things, 1) * chance(0.5, count, things, 1, 1)
               + self.parts_of(offsets, rigid))
        # Flow spills from a thing onto its ground, and often loses a small one.
        cover = cover * log_uniform(0.4, 2.5, count, things, 1, 1)
        flow = (cover * own).sum(1) / (cover.sum(1) + 1 - shares.sum(2, True))
        noise = torch.randn_like(flow) * log_uniform(0.02, 0.15, count, 1, 1)
        flow = ground[:, 0] + flow + noise * (0.3 + flow.norm(dim=2, keepdim=True))
        return flow * log_uniform(0.3, 1.6, count, 1, 1) * chance(1 - FLOWLESS, count, 1, 1)
