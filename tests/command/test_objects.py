"""The command's identities and choices."""
import json

import numpy as np
import pytest
from conftest import GOVOS, iou, read_masks, run
from PIL import Image


def lines_of(clip, tmp_path, *flags):
    result = run(GOVOS, "segment", clip, "-o", "-", "--format", "jsonl", *flags, cwd=tmp_path)
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_lines_list_the_objects(clip, tmp_path):
    for line in lines_of(clip, tmp_path):
        (only,) = line["objects"]
        assert (only["id"], only["label"], only["box"], only["area"]) == (
            1, 1, line["box"], line["area"])
        assert 0.5 < only["confidence"] <= 1 and len(only["velocity"]) == 2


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
    (["--ignore", "0,0,9,9", "--ignore", "1,2,3"], '"1,2,3"'), (["--min-area", "big"], "min-area")])
def test_wrong_text_is_one_line_and_no_result(clip, flags, cause, tmp_path):
    result = run(GOVOS, "segment", clip, "-o", "out.jsonl", *flags, cwd=tmp_path, status=1)
    assert cause in result.stderr and result.stderr.count("\n") == 1
    assert list(tmp_path.iterdir()) == []
