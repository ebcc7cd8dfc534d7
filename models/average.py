#!/usr/bin/env python3
"""Averages the weights of several runs of train.py that began from the same ones.

Each run has faults of its own on unseen video, and their mean has fewer. The statistics of the
batch normalisation do not average, and are measured again.
"""
import argparse
from itertools import islice
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import nn

from head import Head, Neck
from train import batches, loss_on

BATCHES = 150


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("--runs", type=Path, nargs="+", required=True, help=".pt files")
    parser.add_argument("--output", type=Path, required=True, help="a .pt file")
    parser.add_argument("parts", nargs="+", help="as for train.py")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(0)
    cv2.setNumThreads(1)
    runs = [torch.load(file) for file in options.runs]
    neck, head = Neck(), Head()
    both = nn.ModuleList([neck, head]).to(memory_format=torch.channels_last)
    both.load_state_dict({name: sum(run[name] for run in runs) / len(runs) for name in runs[0]})
    for module in both.modules():
        if isinstance(module, nn.BatchNorm2d):
            module.reset_running_stats()
            module.momentum = None  # All batches count alike.
    source = batches([options.cache / part for part in options.parts], True,
                     np.random.default_rng(0))
    with torch.no_grad():
        losses = [loss_on(batch, neck, head).item() for batch in islice(source, BATCHES)]
    print(f"The mean's loss is {np.mean(losses):.3f}.")
    torch.save(both.state_dict(), options.output)


if __name__ == "__main__":
    main()
