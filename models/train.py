#!/usr/bin/env python3
"""Trains the head. models/README.md has the commands that made head.onnx."""
import argparse
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import onnxruntime
import torch
from torch import Tensor
from torch.nn import functional

import hints
import views
from head import CHANNELS, Head
from muon import Muon
from seal import sealed
from trunk import TAPS

BATCH = 16
WARM_UP = 50  # Steps.
SPARED_STILLS = 30  # Every so-manyth is never seen, and so can be tuned on.
VIEWS_OF_A_STILL = 6
VIEWS_OF_A_CLIP = 70


def describe(photos: list[views.Photo], stills: list[views.Photo], trunk: Any,
             random: views.Random, folder: Path) -> None:
    """Stores the trunk's features of one view of each photo, and where its things are."""
    folder.mkdir(parents=True)
    columns: list[views.Image] = []
    for index, photo in enumerate(photos):
        picture, things = views.compose(photo, stills, random)
        rgb = (picture[..., ::-1].astype(np.float32) - 127) / 128
        features = trunk.run(list(TAPS.values()), {"picture": rgb.transpose(2, 0, 1)[None]})
        shares = [cv2.resize((things == k + 1) * np.uint8(255), None, fx=0.25, fy=0.25,
                             interpolation=cv2.INTER_AREA) for k in range(views.MOST_THINGS)]
        row = [*(x[0].transpose(1, 2, 0).astype(np.float16) for x in features), np.stack(shares)]
        columns = columns or [np.lib.format.open_memmap(  # type: ignore[no-untyped-call]
            folder / f"{k}.npy", "w+", x.dtype, (len(photos), *x.shape)) for k, x in enumerate(row)]
        for column, x in zip(columns, row):
            column[index] = x


def prepare(options: argparse.Namespace) -> None:
    settings = onnxruntime.SessionOptions()
    settings.intra_op_num_threads = 1
    trunk = onnxruntime.InferenceSession(str(options.trunk), settings)
    stills = [photo for k, photo in enumerate(views.read_stills(options.data / "stills"))
              if k % SPARED_STILLS and photo.mask.any()]
    clips = options.data / "davis-train"
    for part in options.parts:
        random = np.random.default_rng(list(part.encode()))
        photos = stills * (VIEWS_OF_A_STILL // 2)
        if part.startswith("fold"):
            photos = []
            for video in sorted((clips / "video").iterdir())[int(part[-1])::2]:
                frames = [photo for photo in views.read_clip(video, clips / "masks" / video.stem)
                          if photo.mask.any()]
                photos += [frames[k] for k in random.integers(len(frames), size=VIEWS_OF_A_CLIP)]
        describe(photos, stills, trunk, random, options.cache / part)


def batch_of(rows: list[list[views.Image]], random: views.Random) -> tuple[list[Tensor], Tensor]:
    """The head's inputs, and its two targets."""
    *features, things = (np.stack(column) for column in zip(*rows))
    hint, moving = (np.stack(x) for x in zip(*(hints.invent(t, random) for t in things)))
    inputs = [torch.from_numpy(x).float().permute(0, 3, 1, 2) for x in features]
    targets = np.stack([moving, things.sum(1, dtype=np.float32) / 255], 1).clip(0, 1)
    return [*inputs, torch.from_numpy(hint)[:, None]], torch.from_numpy(targets)


def loss_of(odds: Tensor, coarse: Tensor, targets: Tensor) -> Tensor:
    entropy = functional.binary_cross_entropy_with_logits
    found, wanted = odds[:, 0].sigmoid(), targets[:, 0]
    both = (found * wanted).sum((1, 2))
    overlap = (both + 2) / ((found + wanted).sum((1, 2)) - both + 2)
    # Outlines and thin parts are few cells, and would otherwise count for little.
    around = functional.avg_pool2d(wanted, 5, 1, 2, count_include_pad=False)
    weight = 1 + 4 * (around - wanted).abs()
    return (2 * entropy(odds[:, 0], wanted, weight) + 1 - overlap.mean()
            + 0.5 * entropy(odds[:, 1], targets[:, 1])
            + 0.5 * entropy(coarse, functional.avg_pool2d(targets[:, 1:], 4)))


def export(head: Head, file: Path) -> None:
    class Odds(torch.nn.Module):  # type: ignore[misc]
        def __init__(self) -> None:
            super().__init__()
            self.head = head

        def forward(self, *inputs: Tensor) -> Tensor:
            return self.head(*inputs)[0]

    names = [*TAPS.values(), "hint"]
    example = tuple(torch.zeros(1, channels, 64 // stride, 64 // stride)
                    for channels, stride in zip((*CHANNELS, 1), (4, 8, 16, 32, 8)))
    torch.onnx.export(Odds().eval(), example, str(file), opset_version=13, input_names=names,
                      output_names=["odds"],
                      dynamic_axes={name: {2: f"{name}_rows", 3: f"{name}_columns"}
                                    for name in (*names, "odds")})
    file.write_bytes(sealed(file.read_bytes()))


def fit(options: argparse.Namespace) -> None:
    torch.manual_seed(0)
    random = np.random.default_rng(options.steps)
    parts = [[np.load(options.cache / part / f"{k}.npy", mmap_mode="r")
              for k in range(len(TAPS) + 1)] for part in options.parts]
    rows = [(part, k) for part in parts for k in range(len(part[0]))]
    head = Head().to(memory_format=torch.channels_last)
    if options.start:
        head.load_state_dict(torch.load(options.start))
    wide = {id(x) for x in head.parameters() if x.dim() == 4 and min(x.shape[:2]) > 2}
    muon = Muon([x for x in head.parameters() if id(x) in wide])
    adam = torch.optim.AdamW([x for x in head.parameters() if id(x) not in wide])
    usual = 0.0
    for step in range(options.steps):
        chosen = (rows[k] for k in random.integers(len(rows), size=BATCH))
        inputs, targets = batch_of([[column[k] for column in part] for part, k in chosen], random)
        odds, coarse = head(*inputs)
        loss = loss_of(odds, coarse, targets)
        head.zero_grad()
        loss.backward()
        rate = options.rate * min((step + 1) / WARM_UP, 1, 1.5 * (1 - step / options.steps))
        adam.param_groups[0]["lr"] = rate
        adam.step()
        muon.step(rate)
        usual += (loss.item() - usual) / min(step + 1, 100)
        if step % 100 == 0:
            print(f"step {step}: loss {usual:.3f}", flush=True)
    torch.save(head.state_dict(), options.output.with_suffix(".pt"))
    export(head, options.output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    preparing = commands.add_parser("prepare", help="run the trunk on views of the data")
    preparing.add_argument("--data", type=Path, required=True)
    preparing.add_argument("--trunk", type=Path, required=True)
    preparing.set_defaults(run=prepare)
    fitting = commands.add_parser("fit", help="train on those, and write OUTPUT and its .pt")
    fitting.add_argument("--steps", type=int, required=True)
    fitting.add_argument("--rate", type=float, default=5e-3)
    fitting.add_argument("--start", type=Path, help="a .pt file to go on from")
    fitting.add_argument("--output", type=Path, required=True)
    fitting.set_defaults(run=fit)
    for command in (preparing, fitting):
        command.add_argument("--cache", type=Path, required=True)
        command.add_argument("parts", nargs="+",
                             choices=["stills0", "stills1", "stills2", "fold0", "fold1"])
    options = parser.parse_args()
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    options.run(options)


if __name__ == "__main__":
    main()
