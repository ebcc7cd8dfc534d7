#!/usr/bin/python3
"""Usage: soak.py [FRAMES]

Takes 100,000 small frames over loopback RTSP through one govosflow and govos, with lost packets,
and a new connection at another size every 5,000. Fails unless every frame that arrives leaves.
"""
import itertools
import resource
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstRtsp", "1.0")
gi.require_version("GstRtspServer", "1.0")
from gi.repository import GLib, Gst, GstRtsp, GstRtspServer  # noqa: E402

SIZES = [(64, 48), (48, 64), (56, 40)]
FRAMES_IN_A_CONNECTION = 5000


def serve() -> int:
    server = GstRtspServer.RTSPServer(address="127.0.0.1", service="0")
    for width, height in SIZES:
        factory = GstRtspServer.RTSPMediaFactory()
        factory.set_protocols(GstRtsp.RTSPLowerTrans.TCP)  # So that no other port is opened.
        factory.set_launch(
            f"videotestsrc pattern=ball ! video/x-raw,format=I420,width={width},height={height},"
            "framerate=300/1 ! jpegenc ! rtpjpegpay name=pay0")
        server.get_mount_points().add_factory(f"/{width}", factory)
    server.attach(None)
    threading.Thread(target=GLib.MainLoop().run, daemon=True).start()
    return int(server.get_bound_port())


def frames_from(port: int) -> Iterator[Gst.Sample]:
    for width, _ in itertools.cycle(SIZES):
        client = Gst.parse_launch(
            f"rtspsrc location=rtsp://127.0.0.1:{port}/{width} protocols=tcp latency=50 ! "
            "identity drop-probability=0.02 ! rtpjpegdepay ! jpegdec ! "
            "appsink name=out sync=false max-buffers=8 drop=true")
        client.set_state(Gst.State.PLAYING)
        try:
            for _ in range(FRAMES_IN_A_CONNECTION):
                sample = client.get_by_name("out").emit("try-pull-sample", 20 * Gst.SECOND)
                if sample is None:
                    sys.exit("soak.py: The stream has stopped.")
                yield sample
        finally:
            client.set_state(Gst.State.NULL)


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


def soak(count: int) -> bool:
    pipeline = Gst.parse_launch(
        "appsrc name=in format=time block=true handle-segment-change=true ! govosflow threads=1 ! "
        "govos threads=1 ! fakesink name=out sync=false signal-handoffs=true")
    counter = itertools.count()
    pipeline.get_by_name("out").connect("handoff", lambda *_: next(counter))
    pipeline.set_state(Gst.State.PLAYING)
    source = pipeline.get_by_name("in")
    for arrived, sample in zip(range(1, count + 1), frames_from(serve())):
        source.emit("push-sample", sample)
        if error := pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR):
            sys.exit(error.parse_error()[0].message)
        if arrived % (count // 10) == 0:
            print(f"{arrived:7} frames: {resident_megabytes():.1f} MB", flush=True)
    source.emit("end-of-stream")
    pipeline.get_bus().timed_pop_filtered(60 * Gst.SECOND, Gst.MessageType.EOS)
    left = next(counter)
    pipeline.set_state(Gst.State.NULL)
    print(f"{count} frames arrived, and {left} left.")
    return left == count


if __name__ == "__main__":
    Gst.init(None)
    sys.exit(0 if soak(max(int(sys.argv[1]), 10) if len(sys.argv) > 1 else 100_000) else 1)
