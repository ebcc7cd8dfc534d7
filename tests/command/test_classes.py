"""Classes, which no generated scene has."""
import json

import numpy as np
import pytest
from conftest import DATA, GOVOS, needs_data, run
from PIL import Image

pytestmark = needs_data


def largest_objects(video, *flags):
    lines = run(GOVOS, "segment", video, "-o", "-", "--format", "jsonl", *flags).stdout.splitlines()
    return [max(json.loads(line)["objects"], key=lambda found: found["area"], default={})
            for line in lines]


@pytest.mark.parametrize("name, wanted", [("bear", "animal"), ("car-turn", "vehicle"),
                                          ("hike", "person")])
def test_a_class_is_right_and_steady(name, wanted):
    found = largest_objects(DATA / f"davis-train/video/{name}.mp4", "--end", "1.5")
    assert {one.get("class") for one in found[5:]} == {wanted}


@pytest.mark.parametrize("classes, shown", [("person", True), ("animal", True), ("vehicle", False)])
def test_a_rider_passes_as_a_person_and_as_what_they_ride(classes, shown):
    found = largest_objects(DATA / "davis-train/video/horsejump-low.mp4", "--end", "1.5",
                            "--classes", classes)
    assert {bool(one) for one in found[12:]} == {shown}


def test_a_face_of_which_only_the_jaw_stirs_is_a_person(tmp_path):
    photo = np.array(Image.open(DATA / "stills/pictures/ecssd-00664.jpg").convert("L"), float)[:266]
    rows, columns = np.indices(photo.shape)
    jaw = np.exp(-((rows - 190) ** 2 + (columns - 160) ** 2) / 250)
    random = np.random.default_rng(1)
    for frame in range(60):
        shift = 0.8 * jaw * np.sin(min(frame, 35) / 2)
        levels = photo + shift * np.gradient(photo, axis=0) + random.normal(0, 1, photo.shape)
        Image.fromarray(levels.clip(0, 255).astype(np.uint8)).save(tmp_path / f"{frame:02}.png")
    for one in largest_objects(tmp_path)[35:]:
        assert one.get("class") == "person" and one["area"] > photo.size / 4
