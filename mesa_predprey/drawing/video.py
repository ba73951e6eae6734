"""Frames to a GIF or MP4 file."""

import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from PIL import Image

from mesa_predprey.drawing.pixels import enlarged

MOST_FRAMES = 300
SIDE = 512
_FRAMES_PER_SECOND = 25


def check_format(path: Path) -> None:
    """Raise ValueError if `write_video` could not write such a file here."""
    if path.suffix.lower() not in (".gif", ".mp4"):
        raise ValueError(f"A video's name must end in .gif or .mp4, unlike {path.name!r}.")
    if path.suffix.lower() == ".mp4":
        _ffmpeg()


def write_video(frames: Sequence[Image.Image], path: Path) -> None:
    """Write frames of equal size, enlarged to about SIDE pixels."""
    if path.suffix.lower() == ".gif":
        first, *rest = (
            enlarged(frame.quantize(method=Image.Quantize.FASTOCTREE), SIDE) for frame in frames
        )
        first.save(
            path, save_all=True, append_images=rest, duration=1000 // _FRAMES_PER_SECOND, loop=0
        )
        return
    width, height = enlarged(frames[0], SIDE).size
    source = f"-f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {_FRAMES_PER_SECOND} -i -"
    playable = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2 -pix_fmt yuv420p -crf 18"  # even sides only
    command = [
        _ffmpeg(),
        "-v",
        "error",
        "-y",
        *source.split(),
        *playable.split(),
        str(path.resolve()),
    ]
    pixels = b"".join(enlarged(frame, SIDE).tobytes() for frame in frames)
    result = subprocess.run(command, input=pixels, capture_output=True, check=False)
    if result.returncode:
        raise OSError(f"ffmpeg could not write {path}: {result.stderr.decode(errors='replace')}")


def _ffmpeg() -> str:
    try:
        import imageio_ffmpeg
    except ImportError:
        if found := shutil.which("ffmpeg"):
            return found
        raise ValueError(
            "MP4 needs ffmpeg. Install it, or this package's extra: pip install '.[video]'. "
            "A .gif needs nothing."
        ) from None
    return imageio_ffmpeg.get_ffmpeg_exe()
