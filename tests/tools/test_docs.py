"""The manual's properties, recipes and examples are checked against the product."""
import json
import os
import re
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pytest
from conftest import BUILD, FRAMES, ROOT, decode, iou, read_lines, read_masks, run

sys.path.append(str(ROOT / "tests/command"))
import models  # noqa: E402

RECIPES = dict(re.findall(r"^## (.+?)\n(?:(?!^## ).)*?```sh\n(.*?)```",
                          (ROOT / "docs/recipes.md").read_text(), re.S | re.M))
CAMERA = "videotestsrc pattern=ball is-live=true num-buffers=20 ! video/x-raw,format=YUY2"
SCREEN = "video/x-raw,format=RGBA ! filesink location=screen.raw"

RTSP_SERVER = """
import gi
gi.require_version("Gst", "1.0")
gi.require_version("GstRtspServer", "1.0")
from gi.repository import GLib, Gst, GstRtsp, GstRtspServer
Gst.init(None)
server = GstRtspServer.RTSPServer(address="127.0.0.1", service="0")
factory = GstRtspServer.RTSPMediaFactory()
factory.set_protocols(GstRtsp.RTSPLowerTrans.TCP)  # So that no other port is opened.
factory.set_launch("videotestsrc pattern=ball num-buffers=40 ! video/x-raw,format=I420 ! "
                   "x264enc tune=zerolatency ! rtph264pay name=pay0")
server.get_mount_points().add_factory("/stream", factory)
server.attach(None)
print(server.get_bound_port(), flush=True)
GLib.MainLoop().run()
"""


@pytest.mark.parametrize("element", ["govosflow", "govosprior", "govos", "govosoverlay"])
def test_documented_properties_are_those_of_gst_inspect(element):
    listing = run("gst-inspect-1.0", element).stdout.split("Element Properties:")[1]
    actual = {}
    for name, text in re.findall(r"^  ([\w-]+) *:(.*?)(?=^  \w|\Z)", listing, re.S | re.M):
        text = re.sub(r'"< *>"', "<>", text)
        default = re.search(r'Default: +(?:\w+, "(.*?)"|(\S+))', text)
        nicks = re.findall(r"^ +\(\w+\): (\S+)", text, re.M)
        actual[name] = (default[1] or default[2] if default else "null", nicks)
    for inherited in ("name", "parent", "qos"):
        actual.pop(inherited, None)

    page = (ROOT / "docs/elements.md").read_text()
    section = page.split(f"\n## {element}\n")[1].split("\n## ")[0]
    rows = re.findall(r"^\| `([\w-]+)` \| `(.*?)` \| (.*) \|$", section, re.M)
    assert {name for name, _, _ in rows} == set(actual)
    for name, default, text in rows:
        assert sorted(default.split("+")) == sorted(actual[name][0].split("+")), name
        assert all(f"`{nick}`" in text for nick in actual[name][1]), name


@pytest.fixture
def follow(clip, tmp_path):
    """Runs a recipe with a test source for its camera and a file for its screen."""
    shutil.copy(clip, tmp_path / "in.mp4")

    def run_recipe(title, *replacements):
        script = RECIPES[title]
        examples = shlex.join([sys.executable, str(ROOT / "examples")])
        for old, new in (("v4l2src", CAMERA), ("autovideosink", SCREEN),
                         ("python3 examples", examples), *replacements):
            script = script.replace(old, new)
        run("bash", "-ec", script, cwd=tmp_path,
            env={**os.environ, "PATH": f"{BUILD / 'tools'}:{os.environ['PATH']}"})
        screen = tmp_path / "screen.raw"
        return screen.stat().st_size // 4 if screen.exists() else 0
    return run_recipe


def test_every_recipe_has_a_test():
    with open(__file__) as source:
        assert set(re.findall(r'follow\("(.+?)"', source.read())) >= set(RECIPES) != set()


def test_recipe_transparent_video(follow, soft_masks, tmp_path):
    follow("File to transparent video")
    assert (decode(tmp_path / "cutout.mkv")[..., 3] == soft_masks).all()


def test_recipe_webcam_blur(follow):
    assert follow("Webcam blur") == 20 * 320 * 240


def test_recipe_rtsp(follow):
    with subprocess.Popen([sys.executable, "-c", RTSP_SERVER], stdout=subprocess.PIPE) as server:
        try:
            address = f"127.0.0.1:{int(server.stdout.readline())}"
            pixels = follow("RTSP", ("camera.local", address),
                            ("! govosflow", "! identity eos-after=21 ! govosflow"))
        finally:
            server.kill()
    assert pixels >= 20 * 320 * 240


def test_recipe_recording(follow, street, tmp_path):
    shutil.copy(street, tmp_path / "in.mp4")
    follow("Record only while something is there",
           ("v4l2:///dev/video0", (tmp_path / "in.mp4").as_uri()))
    lengths = [len(decode(file, size=(320, 180)))
               for file in sorted((tmp_path / "visits").iterdir())]
    assert len(lengths) == 2 and all(38 < length < 62 for length in lengths), lengths


def test_recipe_counting(follow, street, tmp_path):
    shutil.copy(street, tmp_path / "in.mp4")
    follow("Count objects that cross a line", ("marked.mp4", "marked.mp4 >counts"))
    totals = read_lines((tmp_path / "counts").read_text())
    assert [sum(total["count"] for total in totals if total["direction"] == way)
            for way in ("left", "right")] == [1, 2]


def test_the_example_counts_crossings_in_json_lines(street):
    lines = run(BUILD / "tools/govos", "segment", street, "-o", "-", "--format", "jsonl").stdout
    counts = run(sys.executable, ROOT / "examples/count_crossings.py", 160, input=lines).stdout
    assert counts.endswith("1 went left, and 2 right\n")


def test_recipe_events(follow, street, tmp_path):
    shutil.copy(street, tmp_path / "in.mp4")
    follow("Find the events in recordings")
    assert sorted(os.listdir(tmp_path / "events")) == ["0001-in.jpg", "0001-in.mp4", "index.html"]


def test_recipe_hiding(follow, soft_masks, tmp_path):
    follow("Hide people")
    change = abs(decode(tmp_path / "private.mp4") - decode(tmp_path / "in.mp4")).sum(axis=3)
    assert change[soft_masks > 127].mean() > 3 * np.median(change)


def test_recipe_mattes(follow, street, tmp_path):
    shutil.copy(street, tmp_path / "in.mp4")
    follow("A matte for each object")
    assert sorted(file.name for file in tmp_path.glob("*.mov")) == ["matte-1.mov", "matte-3.mov"]


def test_recipe_tracks(follow, tmp_path):
    follow("Tracks for other tools")
    annotations = json.loads((tmp_path / "tracks.json").read_text())["annotations"]
    assert len(annotations) == len((tmp_path / "tracks.txt").read_text().splitlines()) > 20


def test_the_readmes_examples_run(street, tmp_path):
    shutil.copy(street, tmp_path / "in.mp4")
    examples = re.findall(r"```sh\n(.*?)```", (ROOT / "README.md").read_text(), re.S)
    assert len(examples) == 4
    run("bash", "-ec", "".join(examples), cwd=tmp_path,
        env={**os.environ, "PATH": f"{BUILD / 'tools'}:{os.environ['PATH']}"})


def test_recipe_compositing(follow, soft_masks, tmp_path):
    follow("Compositing")
    frames = decode(tmp_path / "composite.mkv")
    assert iou(frames[..., 0] > 100, soft_masks > 127) > 0.85


def test_recipe_tee(follow, soft_masks, tmp_path):
    follow("A tee branch")
    assert len(decode(tmp_path / "original.mkv")) == FRAMES
    assert (read_masks(tmp_path / "masks") == soft_masks).all()


def test_recipe_refining(follow, clip, soft_masks, tmp_path):
    shutil.copytree(clip.with_name("masks"), tmp_path / "masks")
    shutil.copy(tmp_path / "masks/00020.png", tmp_path / "masks/00006.png")
    follow("Refining a neural mask")
    assert iou(read_masks(tmp_path / "refined")[6] > 127, soft_masks[6] > 127) > 0.85


def test_recipe_matting(follow, soft_masks, tmp_path):
    models.recurrent(tmp_path / "rvm_mobilenetv3_fp32.onnx")
    follow("A matting model")
    assert iou(decode(tmp_path / "cutout.mkv")[..., 3] > 127, soft_masks > 127) > 0.8


def test_recipe_recorder(follow, street, tmp_path):
    shutil.copy(street, tmp_path / "in.mp4")
    follow("A recorder with several cameras",
           *((f"rtsp://{name}.local/stream", (tmp_path / "in.mp4").as_uri()) for name in ("door",
                                                                                          "yard")),
           ("gst-launch-1.0", "gst-launch-1.0 >messages"))
    for name in ("door", "yard"):
        assert re.search(f'"{name}".*govos-appeared', (tmp_path / "messages").read_text())


def test_recipe_many_videos(follow, tmp_path):
    for folder in ("videos", "results"):
        (tmp_path / folder).mkdir()
    for name in ("done", "it's \"new\" $x", "b"):
        shutil.copy(tmp_path / "in.mp4", tmp_path / "videos" / f"{name}.mp4")
    (tmp_path / "results/done.mkv").write_text("kept")
    (tmp_path / "hosts").write_text("2/:\n")  # Two jobs on this machine, without ssh.
    follow("Many videos")
    assert (tmp_path / "results/done.mkv").read_text() == "kept"
    assert len(decode(tmp_path / "results/b.mkv")) == FRAMES
    assert len(list((tmp_path / "results").iterdir())) == 3


@pytest.mark.parametrize("example", [[BUILD / "examples/print-boxes"],
                                     [sys.executable, ROOT / "examples/read_masks.py"]])
def test_examples_print_each_masks_area(example, clip, soft_masks):
    areas = [int(line.split()[0]) for line in run(*example, clip).stdout.splitlines()]
    assert areas == list((soft_masks > 127).sum(axis=(1, 2)))
    assert "not found" in run(*example, "no such file", status=1).stderr


def test_links_lead_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [page.parent / link for page in pages
             for link in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())]
    assert len(links) > 8 and [link for link in links if not link.exists()] == []


def test_the_example_reads_the_objects_of_a_message(clip):
    lines = run(sys.executable, ROOT / "examples/print_objects.py", clip).stdout.splitlines()
    assert len(lines) > 20 and {line.split()[1] for line in lines} == {"1"}
