#!/usr/bin/python3
"""Records a camera only while something is there. Usage: record_visits.py URI FOLDER"""
import sys
from pathlib import Path
from typing import Optional

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402


def wait_for_end(pipeline: Gst.Element) -> None:
    message = None
    while message is None:  # In steps, so that Ctrl-C is noticed.
        message = pipeline.get_bus().timed_pop_filtered(
            Gst.SECOND // 5, Gst.MessageType.EOS | Gst.MessageType.ERROR)
    if message.type == Gst.MessageType.ERROR:
        raise RuntimeError(message.parse_error()[0].message)


class Recorder:
    """Its two callbacks run on the streaming thread, where a message comes before its frame."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.writer: Optional[Gst.Element] = None
        self.start_time = 0

    def on_message(self, bus: Gst.Bus, message: Gst.Message) -> None:
        if message.has_name("govos-gone"):
            self.stop()
        elif message.has_name("govos-appeared"):
            self.start_time = message.get_structure().get_value("timestamp")
            number = len(list(self.folder.iterdir()))
            while (file := self.folder / f"visit-{number:04}.mkv").exists():
                number += 1
            self.writer = Gst.parse_launch(
                "appsrc name=in format=time block=true ! videoconvert ! "
                "x264enc speed-preset=veryfast ! matroskamux ! filesink name=out")
            self.writer.get_by_name("out").set_property("location", str(file))
            self.writer.set_state(Gst.State.PLAYING)
            print(file, flush=True)

    def on_frame(self, sink: Gst.Element) -> Gst.FlowReturn:
        sample = sink.emit("pull-sample")
        if self.writer:
            frame = sample.get_buffer().copy()
            frame.pts, frame.dts = frame.pts - self.start_time, Gst.CLOCK_TIME_NONE
            self.writer.get_by_name("in").emit(
                "push-sample", Gst.Sample.new(frame, sample.get_caps(), None, None))
        return Gst.FlowReturn.OK

    def stop(self) -> None:
        writer, self.writer = self.writer, None
        if writer:
            writer.get_by_name("in").emit("end-of-stream")
            wait_for_end(writer)
            writer.set_state(Gst.State.NULL)


def record(uri: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    recorder = Recorder(folder)
    pipeline = Gst.parse_launch(
        "uridecodebin name=in ! videoconvert ! govosflow ! govos post-messages=true min-area=0.2% "
        "! appsink name=out emit-signals=true sync=false")
    pipeline.get_by_name("in").set_property("uri", uri)
    pipeline.get_by_name("out").connect("new-sample", recorder.on_frame)
    pipeline.get_bus().enable_sync_message_emission()
    pipeline.get_bus().connect("sync-message::element", recorder.on_message)
    pipeline.set_state(Gst.State.PLAYING)
    try:
        wait_for_end(pipeline)
    finally:
        pipeline.set_state(Gst.State.NULL)
        recorder.stop()


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    Gst.init(None)
    record(sys.argv[1], Path(sys.argv[2]))
