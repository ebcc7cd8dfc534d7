"""Cuts the moving objects out of a video, with no prompt.

    for frame in govos.segment("in.mp4", classes="person"):
        print(frame.index, frame.mask.shape, frame.objects)
"""
from ._core import Error, version
from ._results import Crossing, Frame, Object
from ._segmenter import Segmenter, segment

__all__ = ["Crossing", "Error", "Frame", "Object", "Segmenter", "segment"]
__version__ = version
