#!/usr/bin/env python3
"""Lets DETR (Carion et al., 2020) say which things lie within each mask of the training data. It
knows only ten animals, so a ResNet (He et al., 2016) is asked about what it leaves unexplained."""
import argparse
import json
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import torch
from transformers import DetrConfig, DetrForObjectDetection, ResNetForImageClassification

import classes
import views

DETECTOR = "facebook/detr-resnet-50"
REVISION = "1d5f47bd3bdd2c4bbfa585418ffe6da5028b4c0b"
NAMER = "microsoft/resnet-50"
NAMER_REVISION = "34c2154c194f829b11125337b98c8f5f9965ff19"
ANIMALS = 398  # ImageNet's first classes.
OF_COCO = {1: "person"} | dict.fromkeys(range(2, 10), "vehicle") | dict.fromkeys(range(16, 26),
                                                                                 "animal")
SURE, POSSIBLE = 0.9, 0.3  # The detector's scores.
FILLED = 0.25  # A box is part of the mask if that fills so much of it...
COVERED = 0.08  # ...and it holds so much of the mask.
EXPLAINED = 0.7  # With less of the mask in sure boxes, the rest may be of any other thing.


def levels_of(picture: views.Image, side: int) -> torch.Tensor:
    scale = side / max(picture.shape)
    picture = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    levels = (picture[..., ::-1] / 255 - [0.485, 0.456, 0.406]) / [0.229, 0.224, 0.225]
    return torch.from_numpy(levels.transpose(2, 0, 1)[None]).float()


def is_animal(photo: views.Photo, namer: Any) -> bool:
    x, y, width, height = cv2.boundingRect(photo.mask)
    odds = namer(levels_of(photo.picture[y:y + height, x:x + width], 256)).logits[0]
    return bool(odds.softmax(0)[:ANIMALS].sum() > SURE)


def label(photo: views.Photo, side: int, detector: Any, namer: Any) -> classes.Labels:
    found = detector(levels_of(photo.picture, side))
    scores, numbers = found.logits[0].softmax(1)[:, :-1].max(1)
    inside = photo.mask > 127
    explained = np.zeros_like(inside)
    sure, possible, around = set(), set(), {"scenery"}
    boxes = []
    for score, number, box in zip(scores.tolist(), numbers.tolist(), found.pred_boxes[0].numpy()):
        if score < POSSIBLE or number not in OF_COCO:
            continue
        corners = np.array([box[:2] - box[2:] / 2, box[:2] + box[2:] / 2]).clip(0, 1)
        (left, top), (right, bottom) = (corners * inside.shape[::-1]).astype(int)
        part = np.s_[top:bottom + 1, left:right + 1]
        if inside[part].sum() < max(FILLED * inside[part].size, COVERED * inside.sum()):
            around.add(OF_COCO[number])
            continue
        possible.add(OF_COCO[number])
        if score > SURE:
            sure.add(OF_COCO[number])
            explained[part] = True
            boxes.append(corners.ravel().round(4).tolist())
    if explained[inside].mean() <= EXPLAINED:
        own = possible | {"animal" if is_animal(photo, namer) else "other"}
    else:
        own = possible if "vehicle" in sure else sure  # It is seldom sure of a rider.
    return classes.Labels(sorted(own), sorted(around), boxes * (len(own) == 1 and len(boxes) > 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--cache", type=Path, required=True)
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_grad_enabled(False)
    cv2.setNumThreads(1)
    config = DetrConfig.from_pretrained(DETECTOR, revision=REVISION, use_pretrained_backbone=False)
    detector = DetrForObjectDetection.from_pretrained(DETECTOR, revision=REVISION, config=config)
    detector.eval().to(memory_format=torch.channels_last)
    namer = ResNetForImageClassification.from_pretrained(NAMER, revision=NAMER_REVISION).eval()
    labels = {photo.name: label(photo, 320, detector, namer)
              for photo in views.read_stills(options.data / "stills") if photo.mask.any()}
    for video in sorted((options.data / "davis-train/video").iterdir()):
        frames = views.read_clip(video, video.parents[1] / "masks" / video.stem)
        largest = max(frames, key=lambda photo: int(photo.mask.sum()))
        labels[video.stem] = label(largest, 854, detector, namer)
    options.cache.mkdir(parents=True, exist_ok=True)
    (options.cache / classes.FILE).write_text(json.dumps(labels))


if __name__ == "__main__":
    main()
