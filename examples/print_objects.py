#!/usr/bin/env python3
"""Usage: print_objects.py VIDEO

Prints each frame's objects, from govos's messages.
"""
import sys
from typing import Any

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402


def objects_of(fields: Any) -> list[Any]:
    """get_value("objects") needs GStreamer's Python overrides, and this does not."""
    _, array = fields.get_array("objects")  # It owns the structures, so they are copied.
    return [array.get_nth(k).copy() for k in range(array.n_values)]


def main(video: str) -> None:
    Gst.init(None)
    pipeline = Gst.parse_launch(
        "filesrc name=in ! decodebin ! govosflow ! govos post-messages=true ! fakesink")
    pipeline.get_by_name("in").set_property("location", video)
    pipeline.set_state(Gst.State.PLAYING)
    wanted = Gst.MessageType.ELEMENT | Gst.MessageType.EOS | Gst.MessageType.ERROR
    while (message := pipeline.get_bus().timed_pop_filtered(Gst.CLOCK_TIME_NONE, wanted)
           ).type == Gst.MessageType.ELEMENT:
        if message.has_name("govos"):
            fields = message.get_structure()
            for found in objects_of(fields):
                print(fields.get_value("timestamp"),
                      *(found.get_value(name) for name in ("id", "class", "x", "y")))
    pipeline.set_state(Gst.State.NULL)
    if message.type == Gst.MessageType.ERROR:
        sys.exit(message.parse_error()[0].message)


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
