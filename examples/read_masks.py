#!/usr/bin/python3
"""Reads each frame's mask into a NumPy array, and prints its area. Usage: read_masks.py VIDEO"""
import sys
from collections.abc import Iterator

import gi
import numpy as np
from numpy.typing import NDArray

gi.require_version("Gst", "1.0")
gi.require_version("GstVideo", "1.0")
from gi.repository import Gst, GstVideo  # noqa: E402


def mask_of(buffer: Gst.Buffer) -> NDArray[np.uint8]:
    mask = buffer.get_custom_meta("GovosMaskMeta").get_structure().get_value("mask")
    layout = GstVideo.buffer_get_video_meta(mask)
    pixels = np.frombuffer(mask.extract_dup(0, mask.get_size()), np.uint8)
    return pixels.reshape(layout.height, -1)[:, :layout.width]  # Rows may be padded.


def masks_of(video: str) -> Iterator[NDArray[np.uint8]]:
    pipeline = Gst.parse_launch(
        "filesrc name=in ! decodebin ! govosflow ! govos ! "
        "appsink name=out sync=false max-buffers=4")
    pipeline.get_by_name("in").set_property("location", video)
    sink = pipeline.get_by_name("out")
    pipeline.set_state(Gst.State.PLAYING)
    try:
        while True:
            if sample := sink.emit("try-pull-sample", Gst.SECOND // 10):
                yield mask_of(sample.get_buffer())
            elif error := pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR):
                raise RuntimeError(error.parse_error()[0].message)
            elif sink.get_property("eos"):
                return
    finally:
        pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    Gst.init(None)
    for frame_mask in masks_of(sys.argv[1]):
        print(np.count_nonzero(frame_mask > 127), "pixels")
