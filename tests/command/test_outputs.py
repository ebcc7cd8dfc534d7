"""Several results in one pass, the field's formats, single objects, lines and hiding."""
import json
import os
import signal
import subprocess

import numpy as np
import pytest
from conftest import (DATA, FRAMES, GOVOS, decode, make_environment, needs_data, read_lines,
                      read_masks, run, wait_until, walker_box)
from PIL import Image

SIZE = (320, 180)

READER = """
import json, motmetrics, numpy
from pycocotools.coco import COCO
table = motmetrics.io.loadtxt("tracks.txt", fmt="mot15-2D")
coco = COCO("tracks.json")
labels = numpy.zeros((len(coco.imgs), 180, 320), numpy.uint8)
for found in coco.loadAnns(coco.getAnnIds()):
    labels[coco.imgs[found["image_id"]]["frame"]] += coco.annToMask(found) * found["track_id"]
numpy.save("coco.npy", labels)
rows = table[["X", "Y", "Width", "Height"]].reset_index().values.tolist()
json.dump([rows, [coco.cats[found["category_id"]]["name"] for found in coco.anns.values()]],
          open("read.json", "w"))
"""


@pytest.fixture(scope="module")
def together(street, tmp_path_factory):
    folder = tmp_path_factory.mktemp("together")
    names = ["cutout.mkv", "tinted.mp4", "labels", "tracks.jsonl", "tracks.txt", "tracks.json",
             "objects.jpg", "objects.png"]
    run(GOVOS, "segment", street, "--labels", *(f"-o{name}" for name in names), cwd=folder)
    assert sorted(os.listdir(folder)) == sorted(names)
    return folder


def test_each_of_several_results_is_what_it_would_be_alone(street, together, tmp_path):
    for name in ("cutout.mkv", "tracks.jsonl"):
        run(GOVOS, "segment", street, "-o", tmp_path / name)
    assert (tmp_path / "tracks.jsonl").read_text() == (together / "tracks.jsonl").read_text()
    cutout = decode(together / "cutout.mkv", SIZE)
    assert (cutout == decode(tmp_path / "cutout.mkv", SIZE)).all()
    assert ((cutout[..., 3] > 127) == (read_masks(together / "labels") > 0)).all()


def test_each_video_gets_the_sound(clip, tmp_path):
    run(GOVOS, "segment", clip, "-o", "a.mkv", "-o", "b.mp4", cwd=tmp_path)
    for name in ("a.mkv", "b.mp4"):
        assert "codec_name=aac" in run("ffprobe", "-show_streams", tmp_path / name).stdout


@pytest.mark.parametrize("second, cause", [
    (["-o", "absent/b.jsonl"], "Cannot write"), (["-o", "taken.txt"], "exists"),
    (["-o", "./a.mkv"], "named twice"), (["-o", "/dev/full", "--format", "jsonl"], "No space"),
    (["-o", "b.txt", "--set", "identities=false"], "needs identities"),
    (["--keep", "1.5"], "keep"), (["--line", "door:1,2,3"], "NAME:X,Y,X,Y"),
    (["--line", "a:900,0,900,9"], "not inside"), (["--line=a:1,2,9,9", "--line=a:9,9,5,3"], "Two")])
def test_if_one_result_fails_none_is_written(clip, tmp_path, second, cause):
    (tmp_path / "taken.txt").write_text("mine")
    result = run(GOVOS, "segment", clip, "-o", "a.mkv", "-o", "masks", *second, cwd=tmp_path,
                 status=1)
    assert cause in result.stderr and os.listdir(tmp_path) == ["taken.txt"]


def test_an_interrupted_run_gives_none_of_several_results_its_name(street, tmp_path):
    run("ffmpeg", "-i", street, "-c", "copy", "-f", "matroska", tmp_path / "in")
    with subprocess.Popen([GOVOS, "segment", "-", "-o", "a.jsonl", "-o", "b.txt"], cwd=tmp_path,
                          stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        process.stdin.write((tmp_path / "in").read_bytes()[:-2000])
        process.stdin.flush()
        wait_until(lambda: any(file.stat().st_size for file in tmp_path.glob(".govos-*/result")))
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    assert sorted(os.listdir(tmp_path)) == ["a.partial.jsonl", "b.partial.txt", "in"]


def test_motmetrics_and_pycocotools_read_the_same_tracks(together, tmp_path):
    python = make_environment(tmp_path, "motmetrics==1.4.0", "pycocotools==2.0.11")
    run(python, "-c", READER, cwd=together)
    rows, classes = json.loads((together / "read.json").read_text())
    lines = read_lines((together / "tracks.jsonl").read_text())
    objects = [(line["frame"], found) for line in lines for found in line["objects"]]
    # motmetrics takes the 1 off each pixel's place itself.
    assert rows == [[frame + 1, found["id"], *found["box"]] for frame, found in objects] != []
    assert classes == [found["class"] for _, found in objects]
    assert all(found["id"] == found["label"] for _, found in objects)
    assert (np.load(together / "coco.npy") == read_masks(together / "labels")).all()


def test_the_sheet_has_a_tile_with_each_objects_own_colour(together):
    for name, kind in (("objects.jpg", "JPEG"), ("objects.png", "PNG")):
        sheet = Image.open(together / name)
        assert sheet.format == kind and sheet.width // 240 == 3
        middles = [np.array(sheet)[100:150, 100 + 248 * k:150 + 248 * k].mean(axis=(0, 1))
                   for k in range(3)]
        for colour in [(220, 110, 60), (70, 80, 210), (220, 210, 70)]:
            assert min(abs(middle - colour).max() for middle in middles) < 25


@pytest.mark.parametrize("flags, ids", [(["--keep", "1,3"], [1, 3]), (["--drop", "1,3"], [2])])
def test_keep_and_drop_go_by_the_ids_of_an_earlier_run(street, together, tmp_path, flags, ids):
    run(GOVOS, "segment", street, "--labels", "-o", tmp_path / "labels", *flags)
    every, kept = read_masks(together / "labels"), read_masks(tmp_path / "labels")
    assert list(np.unique(kept)[1:]) == ids
    assert (kept != every * np.isin(every, ids)).sum() < 0.01 * (kept > 0).sum()


def test_split_objects_writes_a_result_for_each_id(street, together, tmp_path):
    command = [GOVOS, "segment", street, "--split-objects", "-o", "a.b.mkv", "-o", "masks/", "-o",
               "s.png"]
    run(*command, cwd=tmp_path)
    assert sorted(os.listdir(tmp_path)) == [*(f"a.b-{k}.mkv" for k in (1, 2, 3)),
                                            *(f"masks-{k}" for k in (1, 2, 3)), "s.png"]
    labels = read_masks(together / "labels")
    alphas = [decode(tmp_path / f"a.b-{k}.mkv", SIZE)[..., 3] for k in (1, 2, 3)]
    for k, alpha in enumerate(alphas, 1):
        assert ((alpha > 127) == (labels == k)).all()
        assert ((read_masks(tmp_path / f"masks-{k}") > 0) == (labels == k)).all()
    whole = decode(together / "cutout.mkv", SIZE)[..., 3]
    assert abs(sum(alphas) - whole).sum() < 0.005 * whole.sum()
    assert "exists" in run(*command[:-2], cwd=tmp_path, status=1).stderr


def test_the_totals_of_lines_keep_their_names_as_text(street, tmp_path):
    name = 'a "b" \\ %s\x1b[2J: é'
    result = run(GOVOS, "segment", street, "--line", f"{name}:50%,0,50%,100%", "--line",
                 "top:160,0,160,60", "--line", "none:0,175,320,175", "-o", tmp_path / "a.jsonl")
    totals = {}
    for total in read_lines(result.stdout):
        key = total["line"], total["direction"]
        totals[key] = totals.get(key, 0) + total["count"]
    assert totals == {(name, "left"): 1, (name, "right"): 2, ("top", "right"): 1, ("none", None): 0}
    assert "\x1b" not in result.stdout
    assert sum(len(line["crossed"]) for line in read_lines((tmp_path / "a.jsonl").read_text())) == 4


@pytest.mark.parametrize("way", ["pixelate", "blur", "fill"])
def test_hide_leaves_nothing_of_the_objects_and_keeps_the_scene(street, tmp_path, way):
    run(GOVOS, "segment", street, "--hide", way, "-o", tmp_path / "hidden.mkv")
    hidden, plain = decode(tmp_path / "hidden.mkv", SIZE), decode(street, SIZE)
    assert (hidden[..., 3] == 255).all() and abs(hidden - plain)[[0, 72]].max() <= 1
    for number, frames in ((0, range(13, 53)), (1, range(13, 53)), (2, range(88, 128))):
        for frame in frames:
            left, top, width, height = walker_box(number, frame)
            box = np.s_[frame, top:top + height, max(left, 0):left + width, 1]
            # Blocks and blurs have little slope, and what they have is not the object's.
            fine = [np.median(abs(np.diff(pictures[box], 2, axis=0)))
                    for pictures in (hidden, plain)]
            assert fine[0] <= fine[1] / 2, (number, frame)


@needs_data
def test_hide_covers_the_true_pixels_of_real_walkers(tmp_path):
    data = DATA / "static-camera"
    run(GOVOS, "segment", data / "video/pedestrians.mp4", "--hide", "fill", "--set",
        "govosoverlay.color=0xFF00FF", "--cutouts", "-o", tmp_path / "out")
    covered = total = 0
    for file in (data / "labels/pedestrians").iterdir():
        true = np.array(Image.open(file).convert("L")) == 255
        pixels = np.array(Image.open(tmp_path / "out" / file.name))[true].astype(int)
        covered += (abs(pixels - (255, 0, 255, 255)).max(axis=1) < 24).sum()
        total += true.sum()
    assert covered > 0.995 * total


def test_hide_needs_a_result_that_shows_the_picture(clip, tmp_path):
    assert "--hide is for" in run(GOVOS, "segment", clip, "--hide", "blur", "-o",
                                  tmp_path / "masks",
                                  status=1).stderr
    run(GOVOS, "segment", clip, "--hide", "blur", "-o", tmp_path / "out.mp4")
    assert len(decode(tmp_path / "out.mp4")) == FRAMES
