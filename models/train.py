#!/usr/bin/env python3
"""Trains the neck and the head on what prepare.py has stored. models/README.md has the commands."""
import argparse
from pathlib import Path
from typing import Iterator

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

import hints
import views
from head import TOKENS, Head, Neck
from muon import Muon

BATCH = 12
WARM_UP = 50  # Steps.


def carried(features: tuple[Tensor, ...], offsets: Tensor) -> list[Tensor]:
    """Looks the features up as the flow from a key frame does. `offsets` are in cells of stride 8,
    and most views get smooth errors too."""
    count = len(features[0])
    reach = torch.rand(count, 1, 1, 1) ** 2 * (torch.rand(count, 1, 1, 1) < 0.75)
    # In halves of the view, of which a token takes 0.13.
    error = reach * 0.05 * (torch.randn(count, 2, 6, 6) + 0.4 * torch.randn(count, 2, 6, 6) ** 3)
    offsets = (2 * offsets / torch.tensor(offsets.shape[2:0:-1])).permute(0, 3, 1, 2)
    results = []
    for x in features:
        places = functional.affine_grid(torch.eye(2, 3).expand(count, 2, 3), x.shape, False)
        shift = (functional.interpolate(error, x.shape[2:], mode="bilinear")
                 + functional.interpolate(offsets, x.shape[2:])).permute(0, 2, 3, 1)
        results.append(functional.grid_sample(x, places + shift, padding_mode="border",
                                              align_corners=False)
                       .contiguous(memory_format=torch.channels_last))
    return results


def batches(folders: list[Path], hard: bool, random: views.Random) -> Iterator[list[Tensor]]:
    """Tokens, offsets, whether those are real, pictures, hints and targets."""
    parts = [{file.stem: np.load(file, mmap_mode="r") for file in folder.iterdir()}
             for folder in folders]
    rows = [(part, k) for part in parts for k in range(len(part["tokens"]))]
    while True:
        chosen = [{name: column[rows[k][1]] for name, column in rows[k][0].items()}
                  for k in random.integers(len(rows), size=BATCH)]
        tokens = torch.from_numpy(np.stack([row["tokens"] for row in chosen])).float()
        given, wanted, errors = zip(*(
            hints.invent(late, row["pictures"], row["things"], row.get("hints"), hard, random)
            for late, row in zip(tokens.numpy()[..., TOKENS // 2:], chosen)))
        offsets = np.stack([row.get("offsets", error) for row, error in zip(chosen, errors)])
        rgb = np.stack([cv2.cvtColor(row["pictures"], cv2.COLOR_BGR2RGB) for row in chosen])
        tokens *= (torch.rand(BATCH, 1, 1, TOKENS) > 0.12) / 0.88  # Dropout, of whole channels.
        yield [tokens.permute(0, 3, 1, 2), torch.from_numpy(offsets),
               torch.tensor(["offsets" in row for row in chosen]).reshape(-1, 1, 1, 1),
               torch.from_numpy(rgb).float().div_(64).sub_(2).permute(0, 3, 1, 2),
               torch.from_numpy(np.stack(given)), torch.from_numpy(np.stack(wanted)).float() / 255]


def loss_of(maps: tuple[Tensor, ...], thing: Tensor, targets: Tensor) -> Tensor:
    entropy = functional.binary_cross_entropy_with_logits
    odds, odds8, odds16 = maps
    wanted = targets[:, :1].contiguous()
    found = odds.sigmoid()
    both = (found * wanted).sum((1, 2, 3))
    overlap = (both + 8) / ((found + wanted).sum((1, 2, 3)) - both + 8)
    at8 = functional.avg_pool2d(targets, 4)
    at16 = functional.avg_pool2d(at8, 2)
    # Outlines and thin parts are few cells, and would otherwise count for little.
    around = functional.interpolate(at8[:, :1], scale_factor=4, mode="bilinear")
    return (2 * entropy(odds, wanted, 1 + 4 * (around - wanted).abs()) + 1 - overlap.mean()
            + 0.3 * entropy(odds8, at8[:, :1]) + 0.3 * entropy(odds16, at16[:, :1])
            + 0.5 * entropy(thing, at16[:, 1:]))


def loss_on(batch: list[Tensor], neck: Neck, head: Head) -> Tensor:
    tokens, offsets, real, pictures, given, targets = batch
    features = neck(tokens)
    moved = carried(features, offsets)
    # A real key frame shows another moment, and has targets only where it has been carried.
    thing = torch.where(real, moved[0][:, :1], features[0][:, :1])
    return loss_of(head(*moved, pictures, given), thing, targets)


def fit(options: argparse.Namespace) -> None:
    torch.manual_seed(options.seed)
    source = batches([options.cache / part for part in options.parts], not options.easy,
                     np.random.default_rng(options.steps + options.seed))
    neck, head = Neck(), Head()
    both = nn.ModuleList([neck, head]).to(memory_format=torch.channels_last)
    if options.start:
        both.load_state_dict(torch.load(options.start))
    wide = {id(x) for x in both.parameters() if x.dim() == 4 and min(x.shape[:2]) > 4}
    muon = Muon([x for x in both.parameters() if id(x) in wide])
    adam = torch.optim.AdamW([x for x in both.parameters() if id(x) not in wide])
    usual = 0.0
    for step, batch in zip(range(options.stop or options.steps), source):
        loss = loss_on(batch, neck, head)
        both.zero_grad()
        loss.backward()
        rate = options.rate * min((step + 1) / WARM_UP, 1, 1.5 * (1 - step / options.steps))
        adam.param_groups[0]["lr"] = rate
        adam.step()
        muon.step(rate)
        usual += (loss.item() - usual) / min(step + 1, 100)
        if (step + 1) % 100 == 0 or step + 1 == options.steps:
            print(f"step {step + 1}: loss {usual:.3f}", flush=True)
            torch.save(both.state_dict(), options.output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("--steps", type=int, required=True)
    parser.add_argument("--stop", type=int, help="end the schedule early, after this step")
    parser.add_argument("--easy", action="store_true", help="no leaks and no gross errors of flow")
    parser.add_argument("--rate", type=float, default=5e-3)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--start", type=Path, help="a .pt file to go on from")
    parser.add_argument("--output", type=Path, required=True, help="a .pt file")
    parser.add_argument("parts", nargs="+", help="as for prepare.py; one may be named twice")
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    fit(parser.parse_args())


if __name__ == "__main__":
    main()
