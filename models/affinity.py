#!/usr/bin/env python3
"""Trains the affinity network on what prepare.py has stored, and writes it as an ONNX file.

It says of any two of the trunk's tokens whether they show the same object, by those and their flow.
A rider is one with what they ride, and a person with what they hold. It is never asked about the
background.
"""
import argparse
import zlib
from pathlib import Path
from typing import Iterator

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

import classes
import export
import views
from flows import Flows
from head import TOKENS, layer

WIDTH, TRAITS = 64, 16
STEPS, BATCH = 4000, 16
CELL = 16
SPARED = 12  # One photo in so many is not trained on, and gives the scores that are printed.


def squared_distances(points: Tensor) -> Tensor:
    lengths = (points * points).sum(2, True)
    return (lengths + lengths.transpose(1, 2) - 2 * points @ points.transpose(1, 2)).clamp(min=0)


def discords_of(flow: Tensor) -> Tensor:
    """How far each two velocities differ, against their speeds and the noise of flow."""
    slack = 0.15 + 0.15 * ((flow * flow).sum(2, True) + 1e-6).sqrt()
    return (1 + squared_distances(flow) / (slack + slack.transpose(1, 2)) ** 2).log()


class Comparison(nn.Module):  # type: ignore[misc]
    """Each token guesses its object's centre, size and traits, and how rigidly that moves. Two are
    alike as far as those and their motion agree."""

    def __init__(self) -> None:
        super().__init__()
        self.guess = nn.Conv2d(WIDTH, 5 + TRAITS, 1)

    def forward(self, features: Tensor, places: Tensor,
                discords: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """The log-odds of each pair; those of each token that it shows a thing; and the centres."""
        guesses = self.guess(features).flatten(2).transpose(1, 2)
        thing, size, rigidity, offset, traits = guesses.split([1, 1, 1, 2, TRAITS], 2)
        size = (size + 1).clamp(-1, 3.5).exp()
        centres = places + 2 * offset
        apart = squared_distances(centres) / (size * size.transpose(1, 2))
        rigidity = 2 * rigidity.sigmoid()
        return (6 - 3 * (1 + apart).log() - squared_distances(traits) / 4
                - discords * rigidity * rigidity.transpose(1, 2)), thing, centres


class Affinity(nn.Module):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.narrow = layer(TOKENS, WIDTH, 1)
        self.near = nn.Sequential(layer(WIDTH, 48), layer(48, WIDTH, gap=2))
        self.first = Comparison()
        self.gathered = nn.Sequential(layer(2 * WIDTH + 4, WIDTH, 1), layer(WIDTH, WIDTH))
        self.second = Comparison()

    def forward(self, tokens: Tensor, flow: Tensor) -> list[tuple[Tensor, Tensor, Tensor]]:
        """Two comparisons. In the second, each token has heard those that were alike at first."""
        x = self.narrow(tokens)
        x = x + self.near(x)
        places, flow = places_of(x), flow.flatten(2).transpose(1, 2)
        discords = discords_of(flow)
        first = self.first(x, places, discords)
        weights = first[0].sigmoid() * first[1].sigmoid().transpose(1, 2) + 1e-5
        mass = weights.sum(2, True)
        weights = weights / mass
        heard = torch.cat([weights @ x.flatten(2).transpose(1, 2), (weights @ places - places) / 2,
                           mass.log(), (weights * discords).sum(2, True)], 2)
        heard = heard.transpose(1, 2).reshape(x.shape[0], WIDTH + 4, *x.shape[2:])
        return [first, self.second(x + self.gathered(torch.cat([x, heard], 1)), places,
                                   discords_of(weights @ flow) + discords / 4)]


class Probabilities(Affinity):
    def forward(self, tokens: Tensor, flow: Tensor) -> Tensor:
        return super().forward(tokens, flow)[1][0].sigmoid()[:, None]


def places_of(planes: Tensor) -> Tensor:
    ones = torch.ones_like(planes[:, :1])
    return torch.cat([ones.cumsum(3), ones.cumsum(2)], 1).flatten(2).transpose(1, 2)


# A view's tokens, each thing's share of each, and which of the things are rigid.
Row = tuple[views.Image, views.Image, list[bool]]
Batch = tuple[Tensor, Tensor, Tensor]  # Tokens, flow and shares.


def rows_of(folder: Path, labels: dict[str, classes.Labels]) -> Iterator[tuple[bool, Row]]:
    """Also says whether a row is spared. The last share is of what has no number of its own."""
    tokens, things, sources = (np.load(folder / f"{name}.npy", mmap_mode="r")
                               for name in ("tokens", "things", "sources"))
    numbered = [k for k in range(1, views.SHADOW) if k != views.OTHERS]
    for view, numbers, names in zip(tokens, things, sources):
        cells = numbers[2::4, 2::4].reshape(view.shape[0], CELL // 4, view.shape[1], CELL // 4)
        shares = np.stack([(cells == k).mean((1, 3)) for k in (*numbered, views.OTHERS)], -1)
        for column, k in enumerate(numbered):
            # One mask may be of several things, which only the part "couples" tells apart.
            if labels[names[k]].boxes and folder.name != "couples":
                shares[..., -1] += shares[..., column]
                shares[..., column] = 0
        if shares[..., :-1].any():
            spared = bool(names[1]) and zlib.crc32(names[1].encode()) % SPARED == 0
            rigid = [labels[names[k]].rigid for k in (*numbered, views.OTHERS)]
            yield spared, (view, shares.astype(np.float32), rigid)


def batch_of(rows: list[Row], flows: Flows) -> Batch:
    tokens, shares, rigid = (torch.from_numpy(np.stack(column)) for column in zip(*rows))
    tokens, shares = tokens.float().permute(0, 3, 1, 2), shares.flatten(1, 2)
    flow = flows.made_up(shares, places_of(tokens), rigid)
    return tokens, flow.transpose(1, 2).unflatten(2, tokens.shape[2:]), shares


def cropped(rows: list[Row], random: views.Random) -> list[Row]:
    """Half of the batches are parts of their views, since the product's have any size."""
    whole = np.array(rows[0][0].shape[:2])
    size = whole if random.random() < 0.5 else random.integers(6, whole + 1)
    parts = [np.s_[top:top + size[0], left:left + size[1]]
             for top, left in random.integers(whole - size + 1, size=(len(rows), 2))]
    return [(view[part], shares[part], rigid) for (view, shares, rigid), part in zip(rows, parts)]


def targets_of(shares: Tensor) -> tuple[Tensor, Tensor]:
    """How far each two tokens show the same thing, and their weight. Near pairs count more, since
    far ones are seldom in one region; and a small thing counts nearly as much as a large one."""
    own = shares[..., :-1]
    cover = own.sum(2, True)
    parts = own / (cover + 1e-6)
    weight = (2 * cover).clamp(max=1) * (parts / (own.sum(1, True) + 4) ** 0.5).sum(2, True)
    return parts @ parts.transpose(1, 2), weight * weight.transpose(1, 2)


def loss_of(network: Affinity, tokens: Tensor, flow: Tensor, shares: Tensor) -> Tensor:
    entropy = functional.binary_cross_entropy_with_logits
    same, weights = targets_of(shares)
    places = places_of(tokens)
    weights = weights / (1 + squared_distances(places) / 50)
    own = shares[..., :-1]
    middles = own.transpose(1, 2) @ places / (own.sum(1)[..., None] + 1e-6)
    cover = own.sum(2, True)
    loss = torch.zeros(())
    for share, (odds, thing, centres) in zip((0.5, 1), network(tokens, flow)):
        missed = (cover * centres - own @ middles).abs().sum() / (cover.sum() + 1)
        loss = loss + share * (
            entropy(odds, same.clamp(0, 1), weights, reduction="sum") / (weights.sum() + 1e-3)
            + 0.2 * entropy(thing, (2 * shares.sum(2, True)).clamp(max=1)) + 0.03 * missed)
    return loss


def report(network: Affinity, name: str, batch: Batch) -> None:
    tokens, flow, shares = batch
    with torch.no_grad():
        said = network.eval()(tokens, flow)[1][0] > 0
    same, weights = targets_of(shares)
    joined, parted = (100 * (weights * kind * wrong).sum() / ((weights * kind).sum() + 1e-6)
                      for kind, wrong in ((same < 0.1, said), (same > 0.9, ~said)))
    print(f"{name}: {joined:.1f}% of pairs are wrongly joined, {parted:.1f}% wrongly parted")


def fit(rows: list[Row], flows: Flows, random: views.Random) -> Affinity:
    network = Affinity()
    network.to(memory_format=torch.channels_last)
    adam = torch.optim.AdamW(network.parameters(), weight_decay=0.1)
    schedule = torch.optim.lr_scheduler.OneCycleLR(adam, 5e-3, total_steps=STEPS, pct_start=0.1)
    for _ in range(STEPS):
        drawn = [rows[k] for k in random.integers(len(rows), size=BATCH)]
        tokens, flow, shares = batch_of(cropped(drawn, random), flows)
        tokens *= (torch.rand(BATCH, TOKENS, 1, 1) > 0.2) / 0.8  # Dropout, of whole channels.
        adam.zero_grad()
        loss_of(network, tokens, flow, shares).backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1)
        adam.step()
        schedule.step()
    return network


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("parts", nargs="+", help="as for prepare.py; one may be named twice")
    options = parser.parse_args()
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    labels = classes.read_labels(options.cache)
    parts = {part: list(rows_of(options.cache / part, labels)) for part in set(options.parts)}
    flows = Flows(options.data, options.cache / "stages", labels)
    network = fit([row for part in options.parts for spared, row in parts[part] if not spared],
                  flows, np.random.default_rng(0))
    for part, rows in sorted(parts.items()):
        if unseen := [row for spared, row in rows if spared]:
            report(network, part, batch_of(unseen, flows))
    shipped = Probabilities()
    shipped.load_state_dict(network.state_dict())
    export.export(shipped, export.NECK_INPUTS | {"flow": (2, CELL)}, ["same"], options.output)


if __name__ == "__main__":
    main()
