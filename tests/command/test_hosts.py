"""The plugin in a Python program that has libraries of its own."""
import os
import shutil
import sys

import pytest
from conftest import BUILD, GOVOS, run

START = """
import gi
gi.require_version("Gst", "1.0")
from gi.repository import Gst
Gst.init(None)
"""
# A model that is refused makes both the runtime and the plugin throw.
PLAY = """
import sys
for model in ("", sys.argv[1]):
    line = Gst.parse_launch("videotestsrc num-buffers=8 ! govosflow ! govos name=g ! fakesink")
    line.get_by_name("g").set_property("model", model)
    line.set_state(Gst.State.PLAYING)
    message = line.get_bus().timed_pop_filtered(60 * Gst.SECOND,
                                                Gst.MessageType.EOS | Gst.MessageType.ERROR)
    print(message.parse_error()[0].message if model else message.type == Gst.MessageType.EOS)
    line.set_state(Gst.State.NULL)
"""
# An ONNX file whose one node is of no known kind.
MODEL = b"\x08\x08:\x0e\n\x0c\n\x01x\x12\x01y\"\x04NopeB\x02\x10\x11"


@pytest.mark.parametrize("imports", ["import cv2" + START, START + "import cv2", START])
def test_opencv_may_be_imported_before_or_after_gstreamer(imports, tmp_path):
    (tmp_path / "bad.onnx").write_bytes(MODEL)
    played, refusal = run(sys.executable, "-c", imports + PLAY,
                          tmp_path / "bad.onnx").stdout.splitlines()
    assert played == "True" and "cannot be used" in refusal


@pytest.mark.parametrize("share", [0.001, 0.5, 0.95])
def test_a_truncated_runtime_is_refused_as_damaged(clip, share, tmp_path):
    for file in (BUILD / "models").glob("*.onnx"):
        (tmp_path / file.name).symlink_to(file)
    runtime = shutil.copy(BUILD / "models/libgovos-ort.so.1", tmp_path)
    os.truncate(runtime, int(share * os.path.getsize(runtime)))
    error = run(GOVOS, "segment", clip, "-o", tmp_path / "out.jsonl", status=1,
                env={**os.environ, "GOVOS_MODEL_PATH": str(tmp_path)}).stderr
    assert "is damaged. Install it again." in error
