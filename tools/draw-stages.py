#!/usr/bin/env python3
"""Usage: draw-stages.py VIDEO FOLDER FRAME OUTPUT.png

Draws one frame of VIDEO beside the planes that govos-stages has written for it into FOLDER.
docs/stages.png is frame 40 of the clip that `govos demo` writes.
"""
import io
import subprocess
import sys
from pathlib import Path

from PIL import Image, ImageDraw

TITLES = {"verified": "3. Verified", "motion": "4. Motion seed", "hint": "7. Hint",
          "head": "8. Head", "labels": "10. Labels"}
COLUMNS = 3
CAPTION = 16  # Pixels above each picture.
GAP = 4


def read_frame(video: Path, number: int) -> Image.Image:
    command = ["ffmpeg", "-v", "error", "-i", f"file:{video}", "-vf", f"select=eq(n\\,{number})",
               "-frames:v", "1", "-c:v", "ppm", "-f", "image2pipe", "-"]
    return Image.open(io.BytesIO(subprocess.run(command, capture_output=True, check=True).stdout))


def draw(video: Path, folder: Path, number: int) -> Image.Image:
    planes = {title: Image.open(folder / f"{number}-{name}.pgm") for name, title in TITLES.items()}
    width, height = planes[TITLES["labels"]].size
    pictures = {"The frame": read_frame(video, number).resize((width, height)), **planes}
    rows = -(-len(pictures) // COLUMNS)
    figure = Image.new("RGB", (COLUMNS * (width + GAP) - GAP, rows * (height + CAPTION)), "white")
    for index, (title, picture) in enumerate(pictures.items()):
        x, y = index % COLUMNS * (width + GAP), index // COLUMNS * (height + CAPTION)
        ImageDraw.Draw(figure).text((x + 2, y + 3), title, fill="black")
        figure.paste(picture, (x, y + CAPTION))
    return figure


if __name__ == "__main__":
    if len(sys.argv) != 5 or not sys.argv[3].isdecimal():
        sys.exit(__doc__)
    draw(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3])).save(sys.argv[4], optimize=True)
