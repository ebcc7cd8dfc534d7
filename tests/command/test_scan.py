"""govos scan."""
import os
import shutil
from html.parser import HTMLParser
from urllib.parse import unquote

import pytest
from conftest import GOVOS, read_lines, run
from PIL import Image

EXACT = ("--before", "0", "--after", "0", "--gap", "1")
TIMES = [(3.0, 7.4), (12.0, 16.4)]


@pytest.fixture(scope="module")
def recording(street, tmp_path_factory):
    """The street at 10 frames a second, with pauses, sound, B-frames and a key frame every 2 s."""
    file = tmp_path_factory.mktemp("scan") / "door.mp4"
    run("ffmpeg", "-r", "10", "-i", street, "-f", "lavfi", "-i", "sine", "-t", "20", "-vf",
        "loop=15:1:70,tpad=start=20:start_mode=clone:stop=30:stop_mode=clone,"
        "setpts=N/10/TB,noise=alls=3:allf=t",
        "-r", "10", "-pix_fmt", "yuv420p", "-g", "20", "-sc_threshold", "0", file)
    return file


def scan(*words, **options):
    return read_lines(run(GOVOS, "scan", "--format", "jsonl", *words, **options).stdout)


def packets(file, kind):
    """The time and the checksum of each, in the order in which they are shown."""
    text = run("ffprobe", "-select_streams", kind, "-show_data_hash", "md5", "-show_entries",
               "packet=pts_time,data_hash", "-of", "csv=p=0", file).stdout
    rows = [line.split(",") for line in text.splitlines() if "MD5" in line]
    return [(float(row[0]), row[-1]) for row in rows if row[0]]


def test_it_finds_each_event_with_its_times_and_its_objects(recording):
    events = scan(recording, *EXACT)
    assert [sum(event["classes"].values()) for event in events] == [2, 1]
    for event, (start, end) in zip(events, TIMES):
        assert abs(event["start"] - start) < 0.9 and abs(event["end"] - end) < 0.9
    padded = scan(recording, "--before", "2", "--after", "1")
    assert [(event["start"] - 2, event["end"] + 1) for event in events] == [
        pytest.approx((event["start"], event["end"])) for event in padded]
    assert len(scan(recording, "--gap", "8")) == 1
    assert scan(recording, "--ignore", "0,0,100%,100%") == []
    assert run(GOVOS, "scan", recording).stdout.startswith("0:00:0")


def test_a_fast_recording_has_the_same_events(recording, tmp_path):
    run("ffmpeg", "-i", recording, "-r", "30", "-an", tmp_path / "fast.mkv")
    events = scan(tmp_path / "fast.mkv", *EXACT)
    assert [(event["start"], event["end"]) for event in events] == [
        pytest.approx(times, abs=0.9) for times in TIMES]


def test_an_event_ends_when_its_object_stops(street, tmp_path):
    run("ffmpeg", "-r", "10", "-i", street, "-vf",
        "trim=start_frame=62:end_frame=110,setpts=N/10/TB,"
        "tpad=stop=100:stop_mode=clone,noise=alls=3:allf=t", "-r", "10", tmp_path / "parks.mp4")
    [event] = scan(tmp_path / "parks.mp4", *EXACT)
    assert 4.3 < event["end"] < 6.3


@pytest.mark.parametrize("ending", ["mp4", "mkv", "ts"])
def test_clips_are_copies_with_sound_from_the_key_frame_before(recording, tmp_path, ending):
    source = tmp_path / f"door.{ending}"
    run("ffmpeg", "-i", recording, "-c", "copy", source)
    events = scan(source, "-o", tmp_path / "events")
    assert len(events) == 2

    def frames(file):
        lines = run("ffmpeg", "-i", file, "-an", "-fps_mode", "passthrough", "-f", "framemd5",
                    "-").stdout
        return [line.split()[-1] for line in lines.splitlines() if line[0] != "#"]

    whole = frames(recording)
    for event in events:
        clip = tmp_path / "events" / event["clip"]
        first = int(event["start"] // 2) * 20
        count = int(event["end"] * 10) - first
        assert clip.suffix == ".mp4" and frames(clip)[:count] == whole[first:first + count]
        video, sound = packets(clip, "v"), packets(clip, "a")
        assert len(video) < count + 8 and min(video)[0] == 0
        assert min(sound)[0] < 0.1 and abs(max(sound)[0] - count / 10) < 0.3
        assert Image.open(tmp_path / "events" / event["picture"]).size == (320, 180)


def test_a_truncated_recording_keeps_the_events_before_the_damage(recording, tmp_path):
    run("ffmpeg", "-i", recording, "-c", "copy", tmp_path / "whole.mkv")
    content = (tmp_path / "whole.mkv").read_bytes()
    (tmp_path / "cut.mkv").write_bytes(content[:len(content) * 6 // 10])
    result = run(GOVOS, "scan", "cut.mkv", "--format", "jsonl", "-o", "out", cwd=tmp_path, status=1)
    assert result.stderr.count("truncated") == 1
    assert len(packets(tmp_path / "out" / read_lines(result.stdout)[0]["clip"], "v")) > 40


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [unquote(value) for name, value in attributes
                       if name in ("src", "href", "poster")]

    def handle_data(self, data):
        self.text += data


def test_a_bad_file_is_reported_the_others_are_done_and_names_stay_text(recording, tmp_path):
    name = '<script>alert("a")&amp; #%41?\x1b[2J\n.mp4'
    for folder in ("a", "b"):
        (tmp_path / folder).mkdir()
        shutil.copy(recording, tmp_path / folder / name)
    (tmp_path / "a/0<b>.mp4").write_text("no video")
    result = run(GOVOS, "scan", "a", "absent.mp4", f"b/{name}", "-o", "out", cwd=tmp_path, status=1)
    assert len(result.stdout.splitlines()) == 4 and "\x1b" not in result.stdout
    assert [line.count("0<b>.mp4") + line.count("absent.mp4")
            for line in result.stderr.splitlines()] == [1, 1]
    page = Page((tmp_path / "out/index.html").read_text())
    assert not page.tags & {"script", "b"} and '<script>alert("a")&amp; #%41?' in page.text
    assert {*page.links, "index.html"} == set(os.listdir(tmp_path / "out"))
    assert len(set(page.links)) == 8
    assert {event["file"] for event in scan(f"b/{name}", cwd=tmp_path)} == {f"b/{name}"}
    assert "exists" in run(GOVOS, "scan", "b", "-o", "out", cwd=tmp_path, status=1).stderr
