#!/usr/bin/env python3
"""Trains the confirmer on what tracks.py has stored, and writes it as an ONNX file.

Each member leaves out a quarter of the videos, and the scores that are printed are on those.
"""
import argparse
import io
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from confirmer import LOOKS, MEASUREMENTS, MEMBERS, MEMORY, Confirmer, remember
from seal import sealed
from tracks import COLUMNS
from views import Image

STEPS, BATCH = 4000, 512
COPIES = 4  # Of each track, all but one with errors in its looks.
TRUE, FALSE = 0.35, 0.08  # A track is a mover from the first precision, and none below the second.
HYSTERESIS = 2  # As in the core.
# What a frame of each set counts, if it has a mover that is missed, or a false alarm.
WEIGHTS = {"davis-train": (8, 1), "static-camera": (1, 0.5), "camera-train": (3, 1),
           "empty-train": (0, 1.5), "generated": (1.5, 2)}


@dataclass
class Table:
    """A row for each track in each frame. Those of one track are together, in their order."""
    columns: dict[str, Image]
    measurements: Tensor
    frames: dict[str, int]  # Of each set.


def read(folder: Path) -> Table:
    parts, frames = [], dict.fromkeys(WEIGHTS, 0)
    for clip, file in enumerate(sorted(folder.glob("*.npz"))):
        dataset, video, _ = file.stem.split("_")
        stored = np.load(file)
        frames[dataset] += int(stored["frames"])
        if len(rows := stored["rows"]):
            rows = rows[np.argsort(rows[:, COLUMNS.index("serial")], kind="stable")]
            tags = [clip, list(WEIGHTS).index(dataset), zlib.crc32(video.encode()) % MEMBERS]
            parts.append(np.column_stack([np.tile(tags, (len(rows), 1)), rows]))
    rows, names = np.concatenate(parts), ("clip", "set", "fold", *COLUMNS)
    columns = dict(zip(names, rows.T))
    born = np.diff(columns["clip"] * 1e6 + columns["serial"], prepend=-1) != 0
    columns["track"] = np.cumsum(born) - 1
    columns["step"] = np.arange(len(born)) - np.flatnonzero(born)[columns["track"]]
    columns["moment"] = np.unique(columns["clip"] * 1e6 + columns["frame"], return_inverse=True)[1]
    return Table(columns, torch.from_numpy(rows[:, len(names):]).float(), frames)


def steps_of(table: Table) -> list[Image]:
    """The rows of all tracks' first frames, then of their second, and so on."""
    order = np.argsort(table.columns["step"], kind="stable")
    return np.split(order, np.cumsum(np.bincount(table.columns["step"]))[:-1])


def features_of(table: Table, error: float) -> Tensor:
    """The classifier has seen these videos, so their looks are better than a user's will be.
    `error` is the deviation of what each track's log-odds are put off by."""
    track = torch.from_numpy(table.columns["track"])
    measurements = table.measurements.clone()
    looks = measurements[:, MEASUREMENTS.index(LOOKS[0]):][:, :len(LOOKS)]
    odds = (looks + 0.003).log() + error * torch.randn(int(track[-1]) + 1, len(LOOKS))[track]
    if error > 0:
        looks.copy_(odds.softmax(1) * looks.sum(1, True))
    memory = torch.zeros(int(track[-1]) + 1, MEMORY)
    parts = []
    for rows in (steps := steps_of(table)):
        features, memory[track[rows]] = remember(measurements[rows], memory[track[rows]])
        parts.append(features)
    return torch.cat(parts)[np.argsort(np.concatenate(steps))]


def weights_of(table: Table) -> Image:
    """A mover counts by its share of the truth, and the false tracks of a frame share one alarm."""
    c = table.columns
    true, false = c["precision"] >= TRUE, c["precision"] < FALSE
    miss, alarm = np.array(list(WEIGHTS.values()))[c["set"].astype(int)].T
    rivals = np.bincount(c["moment"], false)[c["moment"]].clip(1)
    result: Image = np.nan_to_num(true * miss * c["recall"].clip(0) ** 0.7
                                  + false * alarm * (0.3 + 0.7 * c["empty"]) / rivals ** 0.5)
    return result


def fit(member: nn.Module, features: Tensor, true: Tensor, weights: Image) -> None:
    adam = torch.optim.AdamW(member.parameters(), weight_decay=0.3)
    schedule = torch.optim.lr_scheduler.OneCycleLR(adam, 5e-3, total_steps=STEPS)
    for rows in torch.multinomial(torch.from_numpy(weights), STEPS * BATCH, True).split(BATCH):
        odds = member(features[torch.randint(COPIES, (BATCH,)), rows])[:, 0]
        adam.zero_grad()
        functional.binary_cross_entropy_with_logits(odds, true[rows]).backward()
        adam.step()
        schedule.step()
    member.eval()


def confirmed_at(table: Table, odds: Image, threshold: float) -> Image:
    confirmed = np.zeros(len(odds), bool)
    for step, rows in enumerate(steps_of(table)):
        confirmed[rows] = odds[rows] >= threshold - HYSTERESIS * (step > 0) * confirmed[rows - 1]
    return confirmed


def report(table: Table, odds: Image) -> None:
    c = table.columns
    for threshold in (-2, -1, 0, 1, 2):
        confirmed = confirmed_at(table, odds, threshold)
        line = f"log-odds {threshold:2}, % missed / % of frames with an alarm:"
        for k, (name, frames) in enumerate(table.frames.items()):
            found = np.nan_to_num(c["recall"]) * (c["set"] == k) * (c["precision"] >= TRUE)
            alarms = len(set(c["moment"][confirmed & (c["set"] == k) & (c["empty"] == 1)]))
            line += (f" {name} {100 * found[~confirmed].sum() / max(found.sum(), 1):.1f}"
                     f" / {100 * alarms / max(frames, 1):.1f}")
        print(line, flush=True)


def export(network: Confirmer, file: Path) -> None:
    names = ["measurements", "memory", "odds", "remembered"]
    model = io.BytesIO()
    torch.onnx.export(network.eval(), (torch.zeros(2, len(MEASUREMENTS)), torch.zeros(2, MEMORY)),
                      model, opset_version=13, input_names=names[:2], output_names=names[2:],
                      dynamic_axes={name: {0: "tracks"} for name in names})
    file.write_bytes(sealed(model.getvalue()))


def train(table: Table) -> tuple[Confirmer, Image]:
    """Also returns each row's log-odds, by the member that has not seen it."""
    features = torch.stack([features_of(table, 0.4 * copy) for copy in range(COPIES)])
    true = torch.from_numpy(table.columns["precision"] >= TRUE).float()
    network, odds = Confirmer(features.shape[2]), np.zeros(len(true))
    for fold, member in enumerate(network.members):
        unseen = table.columns["fold"] == fold
        fit(member, features, true, weights_of(table) * ~unseen)
        odds[unseen] = member(features[0, unseen])[:, 0].detach().numpy()
    return network, odds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tracks", type=Path, required=True, help="the folder of tracks.py")
    parser.add_argument("--output", type=Path, required=True)
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(0)
    table = read(options.tracks)
    network, odds = train(table)
    report(table, odds)
    export(network, options.output)


if __name__ == "__main__":
    main()
