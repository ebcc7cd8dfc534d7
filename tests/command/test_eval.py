import shutil

import numpy as np
import pytest
from conftest import DATA, GOVOS, needs_data, run
from PIL import Image


def scores(*arguments):
    rows = [line.split() for line in run(GOVOS, "eval", *arguments).stdout.splitlines()]
    assert rows[-1][0] == "mean"
    return dict(zip(rows[0][1:], map(float, rows[-1][1:])))


def write_masks(folder, masks, pattern="{:05}.png"):
    folder.mkdir(parents=True)
    for index, mask in enumerate(masks):
        Image.fromarray(mask.astype(np.uint8) * 255).save(folder / pattern.format(index))


def test_davis_layout_leaves_out_the_ends(pictures, soft_masks, tmp_path):
    shutil.copytree(pictures, tmp_path / "JPEGImages/480p/blob")
    truth = soft_masks > 127
    write_masks(tmp_path / "results/blob", truth)
    truth[[0, -1]] = False
    write_masks(tmp_path / "Annotations/480p/blob", truth)
    assert scores(tmp_path, "--masks", tmp_path / "results") == {"J": 100, "F": 100, "CorLoc": 100}
    plain = scores(tmp_path, "--flicker")
    assert 90 < plain["J"] < 100 and plain["Steady"] > 85 and plain["Truth"] > 85
    assert scores(tmp_path, "--transform", "upright")["J"] > 90
    assert scores(tmp_path, "--prior", tmp_path / "results")["J"] > plain["J"]
    assert scores(tmp_path, "--set", "invert=true")["J"] < 5
    (tmp_path / "results/blob/00003.png").unlink()
    result = run(GOVOS, "eval", tmp_path, "--masks", tmp_path / "results", status=1)
    assert "only 21" in result.stderr


def test_segtrack_layout_joins_its_objects(pictures, soft_masks, tmp_path):
    shutil.copytree(pictures, tmp_path / "JPEGImages/blob")
    left = np.arange(soft_masks.shape[2]) < 90
    write_masks(tmp_path / "GroundTruth/blob/1", (soft_masks > 127) & left, "blob_{}.bmp")
    write_masks(tmp_path / "GroundTruth/blob/2", (soft_masks > 127) & ~left)
    assert scores(tmp_path)["J"] > 90


def test_palettes_splits_and_tracks(pictures, soft_masks, tmp_path):
    for name in ("blob", "other"):
        shutil.copytree(pictures, tmp_path / "JPEGImages/480p" / name)
        (tmp_path / "Annotations/480p" / name).mkdir(parents=True)
        for index, mask in enumerate(soft_masks > 127):
            labels = mask.astype(np.uint8) * (8 if name == "blob" else 0)
            labels[:10] = 255
            picture = Image.fromarray(labels, "P")
            picture.putpalette([0, 0, 0] + [64, 0, 0] * 255)
            picture.save(tmp_path / "Annotations/480p" / name / f"{index:05}.png")
    (tmp_path / "ImageSets/2017").mkdir(parents=True)
    (tmp_path / "ImageSets/2017/val.txt").write_bytes(b"\xef\xbb\xbfblob\r\n")
    found = scores(tmp_path, "--split", "val", "--tracks")
    assert found["J"] > 90 and found["Tracks"] == found["J"]
    for start in ("box", "mask"):
        assert scores(tmp_path, "--split", "val", "--select", start)["J"] > 85
    assert scores(tmp_path, "--split", "val", "--transform", "shake")["J"] > 80
    assert "test.txt" in run(GOVOS, "eval", tmp_path, "--split", "test", status=1).stderr


def test_boxes_give_corloc(clip, soft_masks, tmp_path):
    (tmp_path / "video").mkdir()
    (tmp_path / "boxes").mkdir()
    shutil.copy(clip, tmp_path / "video")
    left, top, right, bottom = Image.fromarray(soft_masks[5] > 127).getbbox()
    (tmp_path / "boxes/clip.txt").write_text(
        f"5 {left} {top} {right - left} {bottom - top}\n9 0 0 10 10\n")
    assert scores(tmp_path) == {"CorLoc": 50}
    (tmp_path / "boxes/clip.txt").write_text("5 1 1 9 9\n#N/A 0 0 10 10\n")
    assert "line 2" in run(GOVOS, "eval", tmp_path, status=1).stderr


def test_a_set_without_masks_is_scored_by_its_alarms(clip, soft_masks, tmp_path):
    (tmp_path / "set/video").mkdir(parents=True)
    shutil.copy(clip, tmp_path / "set/video")
    assert scores(tmp_path / "set") == {"Alarms": 100}
    assert scores(tmp_path / "set", "--min-area", "90%") == {"Alarms": 0}
    write_masks(tmp_path / "results/clip", (soft_masks[:4] > 127) * [[[1]], [[0]], [[0]], [[0]]])
    assert scores(tmp_path / "set", "--masks", tmp_path / "results") == {"Alarms": 25}
    (tmp_path / "set/mask").mkdir()
    assert "masks/" in run(GOVOS, "eval", tmp_path / "set", status=1).stderr


@needs_data
@pytest.mark.parametrize("method, j, f", [("FST", 58.6, 55.4), ("TIS_S", 71.0, 66.7)])
def test_published_scores_are_reproduced(method, j, f):
    found = scores(DATA / "davis-train", "--masks", DATA / "davis-train/priors" / method)
    assert found["J"] == pytest.approx(j, abs=0.1) and found["F"] == pytest.approx(f, abs=0.1)


@needs_data
def test_defaults_keep_their_accuracy_on_davis():
    found = scores(DATA / "davis-train")
    assert found["J"] >= 80 and found["F"] >= 76


@needs_data
@pytest.mark.parametrize("sequence, least", [("pedestrians", 90), ("office", 85)])
def test_defaults_keep_their_accuracy_with_a_fixed_camera(sequence, least):
    found = scores(DATA / "static-camera", "--sequences", sequence)
    assert found["F1"] >= least and found["Empty"] < 0.1


@needs_data
def test_defaults_raise_few_alarms_where_only_the_camera_moves():
    tours = ",".join(f"tour{number}" for number in range(30, 40))
    assert scores(DATA / "empty-train", "--sequences", tours)["Alarms"] <= 3
