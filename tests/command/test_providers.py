"""The trunk on PyPI's builds of ONNX Runtime for accelerators. The stage providers runs this."""
import os
import platform
import sys

import pytest
from conftest import GOVOS, ROOT, iou, read_masks, run

pytestmark = pytest.mark.skipif("GOVOS_TEST_PROVIDERS" not in os.environ,
                                reason="only the stage providers fetches these runtimes")

IN_USE = """
import gi
gi.require_version("Gst", "1.0")
from gi.repository import Gst
Gst.init(None)
line = Gst.parse_launch("videotestsrc num-buffers=2 ! govosflow ! govos name=g ! fakesink")
line.set_state(Gst.State.PLAYING)
line.get_bus().timed_pop_filtered(60 * Gst.SECOND, Gst.MessageType.EOS | Gst.MessageType.ERROR)
print(line.get_by_name("g").get_property("stats").get_string("inference-provider"))
line.set_state(Gst.State.NULL)
"""


def environment(provider, folder):
    run(ROOT / "tools/fetch.sh", "--provider", provider, platform.machine(), folder, timeout=1200)
    return {**os.environ, "GOVOS_RUNTIME_PATH": str(folder / "provider"),
            "CUDA_VISIBLE_DEVICES": ""}


def test_openvino_gives_the_cpus_masks_and_auto_takes_it(clip, soft_masks, tmp_path):
    own = environment("openvino", tmp_path)
    run(GOVOS, "segment", clip, "-o", tmp_path / "out", "--inference-provider", "openvino", env=own)
    assert iou(read_masks(tmp_path / "out") > 127, soft_masks > 127) > 0.97
    assert run(sys.executable, "-c", IN_USE, env=own).stdout == "openvino\n"


def test_cuda_without_a_gpu_says_what_is_missing_and_auto_takes_the_cpu(clip, tmp_path):
    own = environment("cuda", tmp_path)
    error = run(GOVOS, "segment", clip, "-o", tmp_path / "out", "--inference-provider", "cuda",
                env=own, status=1).stderr
    assert "inference-provider=cuda does not start" in error and error.count("\n") == 1
    assert "libcu" in error or "CUDA failure" in error
    result = run(sys.executable, "-c", IN_USE, env={**own, "GST_DEBUG": "govos:4"})
    assert result.stdout == "cpu\n" and "the trunk runs on the CPU" in result.stderr


def test_a_hosts_own_runtime_and_opencv_from_pypi_may_come_first_or_last(tmp_path):
    own = environment("openvino", tmp_path / "ours")
    run(sys.executable, "-m", "pip", "install", "-q", "--target", tmp_path / "theirs", "numpy<2",
        "onnxruntime==1.20.1", "opencv-python-headless==4.10.0.84", timeout=1200)
    own["PYTHONPATH"] = str(tmp_path / "theirs")
    theirs = f"""
import cv2, onnxruntime
onnxruntime.InferenceSession({str(ROOT / "models/confirmer.onnx")!r})
"""
    for script in (theirs + IN_USE, IN_USE + theirs):
        assert run(sys.executable, "-c", script, env=own).stdout == "openvino\n"
