"""Whatever FFmpeg can play comes out with the same frames, times, sound and colours."""
import json
import random
import shutil
import signal
import socket
import subprocess

import numpy as np
import pytest
from conftest import FRAMES, GOVOS, iou, run, wait_until
from media import PICTURES, beep, convert, ffmpeg, make, pixels, probe, streams, times
from PIL import Image

UNEVEN = ("-vf", "settb=1/600,setpts='if(lt(N,8),N/30,8/30+(N-8)/11)/TB'", "-fps_mode",
          "passthrough", "-enc_time_base:v", "1/600")
# Each container, with the pictures and the sound that it may hold.
KINDS = {"mp4": (["libx264", "mpeg4", "libx265"], ["aac", "libmp3lame", "ac3", "alac"]),
         "mov": (["libx264", "prores", "mjpeg"], ["pcm_s24le", "pcm_f32le", "pcm_s16be", "aac"]),
         "mkv": (["libx264", "ffv1", "libvpx"], ["flac", "pcm_alaw", "libvorbis", "libopus"]),
         "avi": (["mpeg4", "mjpeg"], ["pcm_s16le", "pcm_u8", "adpcm_ms"]),
         "ts": (["libx264", "mpeg2video"], ["aac", "mp2", "ac3"])}
RESULTS = ["mkv", "mov", "mp4", "webm"]


def beeper(rate, start):
    return ("-f", "lavfi", "-i",
            f"aevalsrc='0.7*sin(3000*t)*between(t,{start},{start + 0.1})':s={rate}:d=1")


def assert_same_frames(source, result):
    wanted, found = times(source), times(result)
    assert len(found) == len(wanted)
    assert np.nanmax(np.abs((found - found[0]) - (wanted - wanted[0]))) < 0.002


@pytest.mark.parametrize("seed", range(20))
def test_a_seeded_matrix_keeps_frames_and_sound_in_step(seed, tmp_path):
    choose = random.Random(seed).choice
    container = list(KINDS)[seed % len(KINDS)]
    video, sound = (choose(codecs) for codecs in KINDS[container])
    rates = [8000, 44100, 96000] if sound[:3] in ("pcm", "fla", "ala", "aac") else [48000]
    tracks = choose([1, 2])
    gap = ("-af", "aselect='not(between(t,.2,.35))'")
    flags = [*choose([(), UNEVEN]), *choose([(), gap])] if container in ("mp4", "mkv") else []
    source = make(tmp_path / f"in.{container}", *PICTURES, *beeper(choose(rates), 0.5),
                  *beeper(choose(rates), 0.7), "-map", "0", "-map", "1",
                  *["-map", "2"] * (tracks - 1), "-c:v", video, "-c:a", sound,
                  "-ac", choose([1, 2]), *flags)
    result = tmp_path / f"out.{RESULTS[seed % len(RESULTS)]}"
    assert convert(source, result).stderr == ""
    assert_same_frames(source, result)
    assert len(streams(result, "a")) == tracks
    for track in range(tracks):
        assert beep(result, track) == pytest.approx(beep(source, track), abs=0.015)


def test_sound_is_copied_untouched_and_sixteen_channels_are_kept(tmp_path):
    source = make(tmp_path / "in.mp4", *PICTURES, *beeper(44100, 0.5))
    convert(source, tmp_path / "out.mov")
    packets = [ffmpeg("-i", file, "-map", "0:a", "-c", "copy", "-f", "data", "-")
               for file in (source, tmp_path / "out.mov")]
    assert packets[0] == packets[1] != b""
    source = make(tmp_path / "many.mov", *PICTURES, *beeper(48000, 0.5), "-af", "pan=16c|c0=c0",
                  "-c:a", "pcm_s16le")
    convert(source, tmp_path / "out.mkv")
    assert streams(tmp_path / "out.mkv", "a")[0]["channels"] == 16


@pytest.mark.parametrize("name", ["in.gif", "in.apng", "in.mjpeg", "in.h264", "in.y4m"])
def test_animations_and_bare_streams_keep_every_frame(name, tmp_path):
    convert(make(tmp_path / name, *PICTURES), tmp_path / "out.mkv", "--fps", "10")
    found = times(tmp_path / "out.mkv")
    assert len(found) == 24
    assert found[-1] == pytest.approx(2.3 if name in ("in.mjpeg", "in.h264") else 23 / 24, abs=0.02)


def test_an_edit_list_and_a_change_of_size_keep_every_frame(tmp_path):
    whole = make(tmp_path / "whole.mp4", *PICTURES, "-g", "12")
    trimmed = make(tmp_path / "trimmed.mp4", "-ss", "0.3", "-i", whole, "-c", "copy")
    convert(trimmed, tmp_path / "trimmed.mkv")
    assert_same_frames(trimmed, tmp_path / "trimmed.mkv")
    (tmp_path / "two.ts").write_bytes(b"".join(
        ffmpeg(*PICTURES, "-s", size, "-c:v", "libx264", "-f", "mpegts", "-")
        for size in ("96x64", "192x128")))
    convert(tmp_path / "two.ts", tmp_path / "two.mov")
    assert pixels(tmp_path / "two.mov").shape == (48, 64, 96, 4)


@pytest.mark.parametrize("layout, matrix, primaries, transfer, ending", [
    *((layout, "bt709", "bt709", "bt709", ending)
      for layout in ("yuv420p", "yuvj420p") for ending in RESULTS),
    *(("yuv420p10le", "bt2020nc", "bt2020", "arib-std-b67", ending)
      for ending in ("mkv", "mov", "webm"))])
def test_colours_are_kept_and_tagged(layout, matrix, primaries, transfer, ending, tmp_path):
    source = make(tmp_path / "in.mp4", "-f", "lavfi", "-i", "color=0x20C040:s=96x64:d=0.1",
                  "-vf", f"format={layout},setparams=color_primaries={primaries}:"
                  f"color_trc={transfer}:colorspace={matrix}",
                  "-pix_fmt", layout, "-colorspace", matrix, "-color_primaries", primaries,
                  "-color_trc", transfer)
    result = tmp_path / f"out.{ending}"
    convert(source, result)
    assert np.abs(pixels(result) - pixels(source))[..., :3].max() <= 3
    stream = streams(result, "v")[0]
    assert [stream[f"color_{tag}"] for tag in ("space", "primaries", "transfer")] == [
        matrix, primaries, transfer]
    if "10" in layout and ending in ("mkv", "mov"):
        assert stream["pix_fmt"][-4:] in ("10le", "12le")
    if ending == "mp4":
        assert stream["level"] <= 20


@pytest.mark.parametrize("ending", ["webm", "gif"])
def test_results_for_the_web_have_the_masks_alpha(clip, soft_masks, ending, tmp_path):
    run(GOVOS, "segment", clip, "-o", tmp_path / f"out.{ending}")
    assert iou(pixels(tmp_path / f"out.{ending}")[..., 3] > 127, soft_masks > 127) > 0.97


def test_cutouts_multiply_a_pictures_alpha_and_may_erase_the_background(pictures, tmp_path):
    (tmp_path / "in").mkdir()
    for file in sorted(pictures.iterdir())[:4]:
        picture = Image.open(file)
        picture.putalpha(100)
        picture.save(tmp_path / "in" / file.name)
    convert(tmp_path / "in", tmp_path / "kept", "--cutouts")
    convert(tmp_path / "in", tmp_path / "erased", "--cutouts", "--erase-background")
    kept, erased, given = (np.array(Image.open(tmp_path / name / "00002.png"))
                           for name in ("kept", "erased", "in"))
    assert kept[..., 3].max() == 100 and (kept[..., :3] == given[..., :3]).all()
    assert (erased == kept * (kept[..., 3:] > 0)).all() and erased.any()


@pytest.mark.parametrize("names", [["1", "1.125", "1.25", "1.375", "1.5"],
                                   ["shot.1", "shot.2", "shot.9", "shot.10", "shot.11"]])
def test_pictures_play_in_the_order_in_which_they_were_taken(names, tmp_path):
    (tmp_path / "in").mkdir()
    for index, name in enumerate(names):
        Image.new("RGB", (32, 32), (40 * index,) * 3).save(tmp_path / "in" / f"{name}.png")
    convert(tmp_path / "in", tmp_path / "out.mkv")
    assert list(pixels(tmp_path / "out.mkv")[:, 0, 0, 0]) == [0, 40, 80, 120, 160]


def test_start_and_end_cut_frames_and_sound(tmp_path):
    source = make(tmp_path / "in.mp4", *PICTURES, *beeper(44100, 0.5))
    convert(source, tmp_path / "out.mkv", "--start", "0.25", "--end", "0:00.75")
    assert (pixels(tmp_path / "out.mkv") == pixels(source)[6:18])[..., :3].all()
    assert beep(tmp_path / "out.mkv") == pytest.approx([0.25, 0.35], abs=0.015)


@pytest.mark.parametrize("container, result", [("nut", "mkv"), ("avi", "mp4"), ("mpegts", "webm")])
def test_pipes_work_at_both_ends(container, result, tmp_path):
    done = subprocess.run([GOVOS, "segment", "-", "-o", "-", "--format", result], cwd=tmp_path,
                          input=ffmpeg(*PICTURES, "-f", container, "-"), capture_output=True,
                          timeout=120)
    assert done.returncode == 0 and list(tmp_path.iterdir()) == [], done.stderr
    (tmp_path / "out").write_bytes(done.stdout)
    assert len(times(tmp_path / "out")) == 24


def test_sigterm_ends_a_wait_for_a_silent_pipe(tmp_path):
    with subprocess.Popen([GOVOS, "segment", "-", "-o", tmp_path / "out.jsonl"],
                          stdin=subprocess.PIPE) as process:
        wait_until(lambda: any(tmp_path.iterdir()))  # Its draft, after it has caught signals.
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) != 0
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["concat:a|b", "%d", "-x", "http:x"])
def test_names_stay_text(clip, name, tmp_path):
    shutil.copy(clip, tmp_path / name)
    convert(name, "out.jsonl", cwd=tmp_path)
    lines = (tmp_path / "out.jsonl").read_text().splitlines()
    assert [json.loads(line)["frame"] for line in lines] == list(range(FRAMES))


def test_a_local_playlist_plays_its_files_and_opens_nothing_on_the_network(tmp_path):
    playlist = make(tmp_path / "list.m3u8", *PICTURES, "-g", "6", "-hls_time", "0.5")
    convert(playlist, tmp_path / "local.mkv")
    assert probe(tmp_path / "local.mkv", "-count_packets", "-show_streams")["streams"][0][
        "nb_read_packets"] == "24"
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}/"
        playlist.write_text(playlist.read_text().replace("list1.ts", address + "list1.ts"))
        assert "list" in convert(playlist, tmp_path / "out.mkv", status=1).stderr
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert not (tmp_path / "out.mkv").exists()


def test_sound_stays_in_step_across_a_long_gap_in_a_broadcast(tmp_path):
    source = make(tmp_path / "in.ts", "-f", "lavfi", "-i", "testsrc2=s=96x64:r=5:d=14", "-f",
                  "lavfi",
                  "-i", "aevalsrc='0.7*sin(3000*t)*between(t,13,13.2)':d=14", "-af",
                  "aselect='not(between(t,1,12))'", "-c:v", "libx264", "-c:a", "aac")
    convert(source, tmp_path / "out.mkv")
    assert_same_frames(source, tmp_path / "out.mkv")
    assert beep(tmp_path / "out.mkv")[0] == pytest.approx(13, abs=0.05)


@pytest.mark.parametrize("layout", ["yuv422p10le", "yuv422p", "yuv420p10le"])
def test_a_turned_picture_keeps_its_full_range(layout, tmp_path):
    upright = make(tmp_path / "upright.mp4", *PICTURES, "-vf",
                   f"scale=out_range=pc,format={layout}",
                   "-color_range", "pc")
    turned = make(tmp_path / "turned.mp4", "-i", upright, "-c", "copy", "-metadata:s:v",
                  "rotate=90")
    for source in (upright, turned):
        convert(source, source.with_suffix(".mkv"))
    wanted, found = (pixels(source.with_suffix(".mkv"))[..., :3] for source in (upright, turned))
    assert abs(wanted.mean() - found.mean()) < 1 and abs(wanted.std() - found.std()) < 4


@pytest.mark.parametrize("ending", ["mkv", "mov", "mp4"])  # WebM cannot state it.
@pytest.mark.parametrize("first", ["t", "b"])
def test_the_field_order_is_kept(first, ending, tmp_path):
    source = make(tmp_path / "in.mp4", *PICTURES, "-vf", f"interlace=scan={first}ff", "-flags",
                  "+ilme+ildct")
    result = tmp_path / f"out.{ending}"
    convert(source, result)
    flags = run("ffprobe", "-v", "error", "-show_entries", "frame=interlaced_frame,top_field_first",
                "-select_streams", "v", "-of", "csv=p=0", result).stdout
    assert flags.startswith("1,1" if first == "t" else "1,0")
    assert np.median(np.abs(pixels(result) - pixels(source))[..., :3]) < 4


@pytest.mark.parametrize("transfer", ["smpte2084", "arib-std-b67"])
def test_hdr_is_tone_mapped_where_the_result_cannot_say_that_it_is(transfer, tmp_path):
    source = make(tmp_path / "in.mp4", "-f", "lavfi", "-i",
                  "color=0xC82828:s=96x64:d=0.1,format=gbrp",
                  "-vf",
                  f"zscale=tin=bt709:pin=bt709:t={transfer}:p=bt2020:m=bt2020nc:r=tv:npl=203,"
                  "format=yuv420p10le", "-color_trc", transfer, "-color_primaries", "bt2020",
                  "-colorspace", "bt2020nc")
    convert(source, tmp_path / "cut", "--cutouts")
    convert(source, tmp_path / "out.mp4")
    convert(source, tmp_path / "blue.mp4", "--background", "#2040E0")
    for name, colour in (("cut/00000.png", (200, 40, 40)), ("out.mp4", (200, 40, 40)),
                         ("blue.mp4", (32, 64, 224))):
        assert np.abs(pixels(tmp_path / name)[..., :3] - colour).max() <= 10, name
    assert streams(tmp_path / "out.mp4", "v")[0]["color_transfer"] == "bt709"


def test_a_gif_of_sixty_frames_a_second_keeps_its_length(tmp_path):
    convert(make(tmp_path / "in.mp4", "-f", "lavfi", "-i", "testsrc2=s=96x64:r=60:d=1"),
            tmp_path / "out.gif")
    found = times(tmp_path / "out.gif")
    assert np.diff(found).min() > 0.019 and 0.96 < found[-1] < 1
