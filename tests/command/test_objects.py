"""The command's identities and choices."""
import json

import numpy as np
import pytest
from conftest import GOVOS, HEIGHT, WIDTH, iou, read_masks, run
from PIL import Image, ImageFilter


def lines_of(clip, tmp_path, *flags):
    result = run(GOVOS, "segment", clip, "-o", "-", "--format", "jsonl", *flags, cwd=tmp_path)
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_lines_list_the_objects(clip, tmp_path):
    for line in lines_of(clip, tmp_path):
        (only,) = line["objects"]
        assert (only["id"], only["label"], only["box"], only["area"]) == (
            1, 1, line["box"], line["area"])
        assert 0.5 < only["confidence"] <= 1 and len(only["velocity"]) == 2
        assert only["class"] == "other"


def test_classes_keep_only_those_named(clip, tmp_path):
    for flags, count in ((["--classes", "person,vehicle"], 0),
                         (["--classes", "animal", "--classes", "other"], 1)):
        lines = lines_of(clip, tmp_path, *flags)
        assert {(len(line["objects"]), line["area"] > 0) for line in lines} == {(count, count > 0)}


def test_a_mask_chooses_at_its_time_and_labels_have_davis_palette(clip, soft_masks, tmp_path):
    Image.fromarray((soft_masks[12] > 127).astype(np.uint8) * 9).save(tmp_path / "me@home.png")
    run(GOVOS, "segment", clip, "-o", "out", "--labels", "--select", "me@home.png@0.5",
        cwd=tmp_path)
    labels = read_masks(tmp_path / "out")
    assert list(labels.max(axis=(1, 2))) == [1] * 12 + [9] * 12
    assert iou(labels > 0, soft_masks > 127) > 0.85
    palette = Image.open(tmp_path / "out/00000.png").getpalette()
    assert palette[:12] == [0, 0, 0, 128, 0, 0, 0, 128, 0, 128, 128, 0]
    assert palette[24:27] == [64, 0, 0]


@pytest.mark.parametrize("flags, cause", [
    (["--select", "500,5"], "outside"), (["--select", "none.png"], "none.png"),
    (["--select", "5,5@"], "SECONDS"), (["--select", "here"], "X,Y"),
    (["--ignore", "0,0,9,9", "--ignore", "1,2,3"], '"1,2,3"'), (["--min-area", "big"], "min-area"),
    (["--classes", "person,dog"], '"dog"'), (["--sensitivity", "2"], "sensitivity"),
    (["--sensitivity", "nan"], "sensitivity"),
    (["--classes", "person", "--preset", "fast"], "networks")])
def test_wrong_text_is_one_line_and_no_result(clip, flags, cause, tmp_path):
    result = run(GOVOS, "segment", clip, "-o", "out.jsonl", *flags, cwd=tmp_path, status=1)
    assert cause in result.stderr and result.stderr.count("\n") == 1
    assert list(tmp_path.iterdir()) == []


def saved_forms(mask, photo):
    soft = Image.fromarray(mask).filter(ImageFilter.BoxBlur(1))
    return {"saved.jpg": Image.fromarray(mask), "soft.png": soft,
            "red.jpg": Image.fromarray(np.dstack([mask, 0 * mask, 0 * mask])),
            "dim.png": soft.point(lambda level: 0.8 * level),
            **{f"{name}.png": Image.fromarray(np.dstack([colours, mask])) for name, colours in (
                ("alpha", photo), ("white-on-clear", 0 * photo + 255),
                ("black-on-clear", 0 * photo),
                ("cutout", photo & mask[..., None]))}}


def test_a_choice_is_one_object_however_it_was_saved(clip, pictures, soft_masks, tmp_path):
    mask = (soft_masks[0] > 127).astype(np.uint8) * 255
    for name, picture in saved_forms(mask, np.array(Image.open(pictures / "00000.png"))).items():
        picture.save(tmp_path / name)
        first = lines_of(clip, tmp_path, "--select", name, "--end", "0.1", "--preset", "fast")[0]
        (only,) = first["objects"]
        assert only["area"] == pytest.approx(np.count_nonzero(mask), rel=0.1), name

        # govos eval reads it by the same rules.
        for folder, file in (("set/masks/a", Image.fromarray(mask)), (f"{name}s/a", picture)):
            (tmp_path / folder).mkdir(parents=True, exist_ok=True)
            ending = ".png" if folder.startswith("set") else name[-4:]
            file.save(tmp_path / folder / f"0{ending}")
        (tmp_path / "set/video").mkdir(exist_ok=True)
        (tmp_path / "set/video/a.mp4").touch()
        scores = run(GOVOS, "eval", "set", "--masks", f"{name}s", cwd=tmp_path).stdout
        assert float(scores.split()[-3]) > 95, name


@pytest.mark.parametrize("quality", [30, 90, 95, 96, 97, 98, 99, 100])
def test_a_choice_is_one_object_at_any_jpeg_quality(clip, soft_masks, quality, tmp_path):
    mask = (soft_masks[0] > 127).astype(np.uint8) * 255
    box = np.zeros_like(mask)
    box[20:61, 50:109] = 255
    for levels in (mask, box, np.dstack([mask] * 3), np.dstack([mask, 0 * mask, 0 * mask])):
        Image.fromarray(levels).save(tmp_path / "a.jpg", quality=quality)
        first = lines_of(clip, tmp_path, "--select", "a.jpg", "--end", "0.1", "--preset", "fast")[0]
        (only,) = first["objects"]
        assert only["area"] == pytest.approx(np.count_nonzero(box if levels is box else mask),
                                             rel=0.15)


@pytest.mark.parametrize("name, colours, note", [
    ("colours.png", [(255, 0, 0), (0, 90, 255)], ""),
    ("colours.jpg", [(255, 0, 0), (0, 90, 255)], "a colour for each of 2 objects"),
    ("greys.png", [(128,) * 3, (255,) * 3], "a label for each of 2 objects")])
def test_a_picture_with_several_objects_keeps_them(clip, name, colours, note, tmp_path):
    labels = np.zeros((HEIGHT, WIDTH, 3), np.uint8)
    labels[16:64, 16:64], labels[16:64, 96:144] = colours
    Image.fromarray(labels).save(tmp_path / name)
    result = run(GOVOS, "segment", clip, "-o", "-", "--format", "jsonl", "--select", name, "--end",
                 "0.1", "--preset", "fast", cwd=tmp_path)
    assert len(json.loads(result.stdout.splitlines()[0])["objects"]) == 2
    assert note in result.stderr and result.stderr.count("\n") == bool(note)


def test_count_prints_each_objects_first_and_last_sighting(clip, tmp_path):
    printed = run(GOVOS, "segment", clip, "-o", "out.jsonl", "--count", cwd=tmp_path).stdout
    first, *_, last = map(json.loads, (tmp_path / "out.jsonl").read_text().splitlines())
    assert json.loads(printed) == {"id": 1, "first_time": 0, "last_time": last["time"],
                                   "first_box": first["box"], "last_box": last["box"],
                                   "class": "other"}
