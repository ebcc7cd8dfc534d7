"""Plates keep their depth, a camera's file its tags, and a damaged one says what it has lost."""
import re

import numpy as np
import pytest
from media import PICTURES, convert, ffmpeg, make, probe, times


def deep_pixels(file, *before):
    raw = ffmpeg(*before, "-i", file, "-pix_fmt", "rgb48le", "-f", "rawvideo", "-")
    return np.frombuffer(raw, "<u2").astype(int)


@pytest.mark.parametrize("ending, layout", [("png", "rgb48be"), ("tiff", "rgb48le"),
                                            ("dpx", "gbrp10le"), ("exr", "gbrpf32le")])
def test_cutouts_keep_a_plates_depth_and_number(ending, layout, tmp_path):
    (tmp_path / "in").mkdir()
    ramp = "nullsrc=s=96x64:r=3:d=1,format=gbrp16le,geq=r=9000+7*X:g=20000+11*Y:b=30001"
    ffmpeg("-f", "lavfi", "-i", ramp, "-pix_fmt", layout, "-start_number", 1001,
           tmp_path / f"in/plate.%04d.{ending}")
    warning = convert(tmp_path / "in", tmp_path / "out", "--cutouts").stderr
    assert ("16-bit sRGB" in warning) if ending == "exr" else warning == ""
    assert [file.name for file in sorted((tmp_path / "out").iterdir())] == [
        f"plate.{number}.png" for number in (1001, 1002, 1003)]
    wanted = deep_pixels(tmp_path / f"in/plate.1002.{ending}")
    if ending == "exr":
        wanted = 65535 * (1.055 * (wanted / 65535) ** (1 / 2.4) - 0.055)
    error = np.abs(deep_pixels(tmp_path / "out/plate.1002.png") - wanted).max()
    assert error <= (0 if "48" in layout else 64)


def tags_of(file):
    found = probe(file, "-show_entries", "format_tags:stream_tags")
    return {key.lower(): value for part in (*found["streams"], found["format"])
            for key, value in part.get("tags", {}).items()}


@pytest.fixture(scope="module")
def tagged(tmp_path_factory):
    return make(tmp_path_factory.mktemp("tagged") / "in.mov", *PICTURES, "-metadata",
                "timecode=07:12:30:20", "-metadata", "title=take 3", "-metadata",
                "creation_time=2021-03-04T05:06:07Z")


@pytest.mark.parametrize("ending", ["mov", "mp4", "mkv", "webm"])
def test_the_time_code_the_date_and_the_title_are_kept(tagged, ending, tmp_path):
    assert convert(tagged, tmp_path / f"out.{ending}", "--start", "0.25").stderr == ""
    tags = tags_of(tmp_path / f"out.{ending}")
    assert (tags["timecode"], tags["title"], tags["creation_time"]) == (
        "07:12:31:02", "take 3", "2021-03-04T05:06:07.000000Z")


def test_a_gif_says_that_it_cannot_hold_them(tagged, tmp_path):
    assert "title, date, time code" in convert(tagged, tmp_path / "out.gif").stderr


def blanked(file, share):
    content = bytearray(file.read_bytes())
    count = int(len(content) * share)
    content[len(content) // 2:len(content) // 2 + count] = bytes(count)
    file.write_bytes(content)
    return file


LONG = ("-f", "lavfi", "-i", "testsrc2=s=160x96:r=24:d=4", "-g", "12", "-bf", "0")


@pytest.mark.parametrize("share", [1 / 8, 1 / 50])
@pytest.mark.parametrize("ending, codec", [
    ("avi", "mpeg4"), ("avi", "mjpeg"), ("avi", "libx264"), ("flv", "flv"), ("flv", "libx264"),
    ("ts", "libx264"), ("ts", "mpeg2video")])
def test_a_block_of_zeros_is_named_and_later_frames_keep_their_times(ending, codec, share,
                                                                     tmp_path):
    source = blanked(make(tmp_path / f"in.{ending}", *LONG, "-c:v", codec), share)
    warning = convert(source, tmp_path / "out.mkv").stderr
    place, missing = re.search(r"damaged near (\S+) s\..* Missing frames: (\d+)", warning).groups()
    found = times(tmp_path / "out.mkv")
    assert 1.2 < float(place) < 2.4 and len(found) + int(missing) == 96
    assert found[-1] - found[0] == pytest.approx(95 / 24, abs=0.002)


@pytest.mark.parametrize("ending", ["h264", "gif"])
def test_a_format_without_times_says_that_later_frames_may_be_early(ending, tmp_path):
    source = blanked(make(tmp_path / f"in.{ending}", *LONG), 1 / 8)
    warning = convert(source, tmp_path / "out.mkv").stderr
    assert re.search(r"damaged near [12]\.\d+ s\. Blank bytes: \d{4}.* early", warning)
    assert 70 < len(times(tmp_path / "out.mkv")) < 96


@pytest.mark.parametrize("ending", ["avi", "flv"])
def test_silence_is_no_damage(ending, tmp_path):
    source = make(tmp_path / f"in.{ending}", *PICTURES, "-f", "lavfi", "-i", "anullsrc=d=1", "-c:a",
                  "pcm_s16le")
    assert convert(source, tmp_path / "out.mkv").stderr == ""
