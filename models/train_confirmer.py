#!/usr/bin/env python3
"""Trains the confirmer on what tracks.py has stored, and writes it as an ONNX file.

Each member leaves out an eighth of the videos, and the scores that are printed are on those. They
leave out what ruled_odds() takes away.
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

from confirmer import (BUSY, LOOKS, MEASUREMENTS, MEMBERS, MEMORY, Confirmer, credited, remember,
                       ruled_odds)
from seal import sealed
from tracks import COLUMNS, THEMES
from views import Image

STEPS, BATCH = 9000, 512
COPIES = 4  # Of each track, all but one with errors in its looks.
TRUE, FALSE = 0.35, 0.08  # A track is a mover from the first precision, and none below the second.
HYSTERESIS = 2  # As in the core.
# What a frame of each set counts, if it has a mover that is missed, or a false alarm.
WEIGHTS = {"davis-train": (16, 1), "static-camera": (1, 0.5), "camera-train": (4, 8),
           "empty-train": (0, 8), "strange-rooms": (0, 8), "strange-movers": (12, 1),
           "generated": (1.5, 2.5)}
LIVING, MISTAKEN = 1.5, 2  # The same for stand-ins: see living_weights_of(), and the next.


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
            tags = [clip, list(WEIGHTS).index(dataset), zlib.crc32(video.encode()) % MEMBERS,
                    dataset == "generated" and THEMES[int(video)] == "sunny"]
            parts.append(np.column_stack([np.tile(tags, (len(rows), 1)), rows]))
    rows, names = np.concatenate(parts), ("clip", "set", "fold", "sunny", *COLUMNS)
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


def features_of(table: Table, error: float, guise: str = "") -> Tensor:
    """The classifier has seen these videos, so their looks are better than a user's will be.
    `error` is the deviation of what each track's log-odds are put off by. In the guise "living",
    every track looks like a person or an animal. In the guise "mistaken", the head outlines it, and
    it looks like an unknown thing, or a little like one of another class.

    The last column is no feature, but what ruled_odds() adds. The members learn with that added, so
    that they can undo it where the data says otherwise, as for a shadow that goes far."""
    track = torch.from_numpy(table.columns["track"])
    measurements = table.measurements.clone()
    looks = measurements[:, MEASUREMENTS.index(LOOKS[0]):][:, :len(LOOKS)]
    count = int(track[-1]) + 1
    odds = (looks + 0.003).log()
    if guise == "living":
        creatures = torch.tensor([[-4.0, 0, -4, -4, -2.5], [-4, -4, 0, -4, -2.5]])
        odds = creatures[(torch.rand(count) < 0.3).long()][track]
    if guise == "mistaken":
        # Nearly all that the classifier has seen is clearly of one class, so without these the
        # confirmer would be free to take a slight likeness for a person.
        wrong = torch.multinomial(torch.tensor([3.0, 1, 1, 1]), count, True)
        share = (torch.rand(count) ** 0.5 * torch.where(wrong == 0, 1, 0.45))[track, None]
        odds = (looks.lerp(torch.eye(len(LOOKS))[wrong[track]], share) + 0.003).log()
        outlined = measurements[:, MEASUREMENTS.index("outlined")]
        outlined.copy_(1 - (1 - outlined) * 0.3 * torch.rand(count)[track] ** 2)
    odds = odds + error * torch.randn(count, len(LOOKS))[track]
    if error > 0:
        looks.copy_(odds.softmax(1) * looks.sum(1, True))
    memory = torch.zeros(count, MEMORY)
    parts = []
    for rows in (steps := steps_of(table)):
        features, memory[track[rows]] = remember(measurements[rows], memory[track[rows]])
        added = ruled_odds(measurements[rows], memory[track[rows]]).clamp(min=0)
        parts.append(torch.cat([features, added], 1))
    return torch.cat(parts)[np.argsort(np.concatenate(steps))]


def plausibility_of(table: Table) -> Image:
    """Generated clips have far more of two cases than users' do, and those count less: an unknown
    thing that is a mover although it has not been seen to move, and a person or an animal that has
    a track although it stands still."""
    c, m = table.columns, dict(zip(MEASUREMENTS, table.measurements.numpy().T))
    birth = np.arange(len(c["step"])) - c["step"]
    slow = m["moved"] ** 2 * (1 - m["verified"]).clip(0)
    proof = np.cumsum(m["explained"] * m["chained"] * (m["speed"] / BUSY).clip(0, 1) + slow,
                      dtype=float)
    living = m["person"] + m["animal"]
    shown = np.maximum(proof - np.append(0, proof)[birth], 2 * (living + m["vehicle"]))
    share = np.where(c["precision"] >= TRUE, 2 * shown, 1 - 1.5 * living)
    share = share.clip(np.where(c["precision"] >= TRUE, 0.1, 0.25 * m["fixed_camera"]), 1)
    return np.where(c["set"] == list(WEIGHTS).index("generated"), share, 1)


def weights_of(table: Table) -> Image:
    """A mover counts by its share of the truth. The false tracks of a frame share one alarm, and a
    large one counts more. A track's first verdict counts less, since a frame is drawn by the next
    one's."""
    c = table.columns
    true, false = c["precision"] >= TRUE, c["precision"] < FALSE
    miss, alarm = np.array(list(WEIGHTS.values()))[c["set"].astype(int)].T
    rivals = np.bincount(c["moment"], false)[c["moment"]].clip(1)
    size = (table.measurements[:, MEASUREMENTS.index("area")].numpy() / 200).clip(1) ** 0.25
    alarm = alarm * np.where(c["step"] == 0, 0.5, 1)
    weights = (true * miss * c["recall"].clip(0) ** 0.7
               + false * alarm * size * (0.3 + 0.7 * c["empty"]) / rivals ** 0.5)
    result: Image = np.nan_to_num(weights * plausibility_of(table))
    return result


def living_weights_of(table: Table) -> Image:
    """People who hardly move before a moving camera are common, and the data has none. Furniture's
    tracks stand in for them, with their looks changed. So do generated movers, for those before a
    fixed camera who have only just stirred."""
    m = dict(zip(MEASUREMENTS, table.measurements.numpy().T))
    tour = table.columns["set"] == list(WEIGHTS).index("empty-train")
    stirring = ((table.columns["set"] == list(WEIGHTS).index("generated")) * m["fixed_camera"]
                * (table.columns["precision"] >= TRUE) * (1 - m["verified"]).clip(0))
    result: Image = LIVING * (tour + stirring) * m["outlined"] ** 2 * (m["area"] / 500).clip(0, 1)
    return result


def mistaken_weights_of(table: Table) -> Image:
    """The networks have learnt from shadows like the generated ones. They take fewer of those for
    things than of a user's, for which their tracks stand in."""
    c, m = table.columns, dict(zip(MEASUREMENTS, table.measurements.numpy().T))
    shadow = (c["sunny"] * (c["precision"] < FALSE) * m["fixed_camera"] * m["verified"]
              * (1 - m["opaque"]))
    result: Image = MISTAKEN * shadow.clip(0)
    return result


def odds_by(member: nn.Module, features: Tensor, rows: Tensor | Image) -> Tensor:
    return member(features[rows, :-1]) + features[rows, -1:]


def fit(member: nn.Module, features: Tensor, true: Tensor, weights: Image) -> None:
    """`features` has the copies of all rows, and the others one entry for each of those."""
    adam = torch.optim.AdamW(member.parameters(), weight_decay=0.15)
    schedule = torch.optim.lr_scheduler.OneCycleLR(adam, 5e-3, total_steps=STEPS)
    for rows in torch.multinomial(torch.from_numpy(weights), STEPS * BATCH, True).split(BATCH):
        adam.zero_grad()
        functional.binary_cross_entropy_with_logits(odds_by(member, features, rows)[:, 0],
                                                    true[rows]).backward()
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
    copies = [features_of(table, 0.4 * copy) for copy in range(COPIES)]
    features = torch.cat([*copies, features_of(table, 0.8, "living"),
                          features_of(table, 0.4, "mistaken")])
    movers = table.columns["precision"] >= TRUE
    true = torch.from_numpy(np.concatenate([movers] * COPIES + [np.ones_like(movers), movers],
                                           dtype=np.float32))
    weights = np.stack([weights_of(table) / COPIES] * COPIES
                       + [living_weights_of(table), mistaken_weights_of(table)])
    network, odds = Confirmer(features.shape[1] - 1), torch.zeros(len(movers), 1)
    for fold, member in enumerate(network.members):
        unseen = table.columns["fold"] == fold
        fit(member, features, true, (weights * ~unseen).ravel())
        odds[unseen] = odds_by(member, copies[0], unseen).detach()
    past = torch.zeros(len(odds), 2)
    for step, rows in enumerate(steps_of(table)):
        odds[rows], past[rows] = credited(odds[rows], past[rows - 1] * (step > 0),
                                          table.measurements[rows, :1])
    return network, odds[:, 0].numpy()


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
