#!/usr/bin/env python3
"""Trains the classifier on what prepare.py has stored, and writes it as an ONNX file.

It says of each of the trunk's tokens which class it shows. A photo's labels only say which classes
a pixel may be, so the loss is that of all of those together.
"""
import argparse
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

import classes
import export
import views
from head import TOKENS

WIDTH = 96
STEPS, BATCH = 9000, 1024
BOOST = 3  # A token counts as a thing's from a third of its cell, since small movers fill none.
CELL = 16


class Classifier(nn.Module):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.Sequential(nn.Dropout(0.2), nn.Conv2d(TOKENS, WIDTH, 1, bias=False),
                                    nn.BatchNorm2d(WIDTH), nn.ReLU(),
                                    nn.Conv2d(WIDTH, len(classes.CLASSES), 1))

    def forward(self, tokens: Tensor) -> Tensor:
        return self.layers(tokens).softmax(1)


def samples_of(folder: Path, labels: dict[str, classes.Labels],
               random: views.Random) -> list[Tensor]:
    """Tokens; for each the classes that its thing and its ground may be; and its thing's share."""
    tokens, things, sources = (np.load(folder / f"{name}.npy", mmap_mode="r")
                               for name in ("tokens", "things", "sources"))
    columns: list[list[views.Image]] = [[], [], []]
    for view, numbers, names in zip(tokens, things, sources):
        own = [np.isin(classes.CLASSES, labels[name].own) for name in names]
        around = np.isin(classes.CLASSES, labels[names[0]].around)
        cells = torch.from_numpy(np.eye(views.SHADOW + 1, dtype=np.float32)[numbers])
        shares = functional.avg_pool2d(cells.permute(2, 0, 1), CELL).flatten(1).numpy()
        shares = shares[1:views.SHADOW]
        share = np.minimum(BOOST * shares.sum(0), 1)
        # Most tokens are of the ground, and say the same as their neighbours.
        kept = np.flatnonzero(random.random(len(share)) < 0.2 + 0.3 * share)
        columns[0].append(view.reshape(-1, TOKENS)[kept])
        columns[1].append(np.stack([[own[k + 1], around] for k in shares.argmax(0)])[kept])
        columns[2].append(share[kept])
    return [torch.from_numpy(np.concatenate(column)) for column in columns]


def fit(tokens: Tensor, allowed: Tensor, share: Tensor) -> Classifier:
    network = Classifier()
    adam = torch.optim.AdamW(network.parameters(), weight_decay=0.1)
    schedule = torch.optim.lr_scheduler.OneCycleLR(adam, 3e-3, total_steps=STEPS)
    for step in range(STEPS):
        rows = torch.randint(len(tokens), (BATCH,))
        found = network(tokens[rows].float().T.reshape(1, TOKENS, 1, BATCH))[0, :, 0].T
        thing, ground = ((allowed[rows] * found[:, None]).sum(2) + 1e-4).log().T
        loss = -(share[rows] * thing + (1 - share[rows]) * ground).mean()
        adam.zero_grad()
        loss.backward()
        adam.step()
        schedule.step()
        if (step + 1) % 1000 == 0:
            print(f"step {step + 1}: loss {loss.item():.3f}", flush=True)
    return network


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("parts", nargs="+", help="as for prepare.py, but for pairs and holders")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(0)
    random = np.random.default_rng(0)
    labels = classes.read_labels(options.cache)
    parts = [samples_of(options.cache / part, labels, random) for part in options.parts]
    export.export(fit(*map(torch.cat, zip(*parts))), export.NECK_INPUTS, ["classes"],
                  options.output)


if __name__ == "__main__":
    main()
