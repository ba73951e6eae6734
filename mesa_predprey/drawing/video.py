"""Frames as the content of a GIF or MP4 file."""

import io
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from PIL import Image

from mesa_predprey.drawing.pixels import enlarged

MOST_FRAMES = 300
SIDE = 512
_FRAMES_PER_SECOND = 25


def check_format(path: Path) -> None:
    """Raise ValueError if `encode_video` could not make such a file here."""
    if path.suffix.lower() not in (".gif", ".mp4"):
        raise ValueError(f"A video's name must end in .gif or .mp4, unlike {path.name!r}.")
    if path.suffix.lower() == ".mp4":
        _ffmpeg()


def encode_video(frames: Sequence[Image.Image], suffix: str) -> bytes:
    """A file of frames of equal size, enlarged to about SIDE pixels."""
    if suffix.lower() == ".gif":
        return gif_bytes(enlarged(few_colours(frame), SIDE) for frame in frames)
    width, height = enlarged(frames[0], SIDE).size
    source = f"-f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {_FRAMES_PER_SECOND} -i -"
    playable = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2 -pix_fmt yuv420p -crf 18"  # even sides only
    command = [_ffmpeg(), "-v", "error", "-y", *source.split(), *playable.split()]
    pixels = b"".join(enlarged(frame, SIDE).tobytes() for frame in frames)
    with tempfile.TemporaryDirectory() as folder:  # an MP4 that all can play cannot be piped
        mp4 = Path(folder, "video.mp4")
        result = subprocess.run([*command, mp4], input=pixels, capture_output=True, check=False)
        # Some versions report a full disk, and yet end as if all were well.
        complaint = " ".join(result.stderr.decode(errors="replace").split())
        if result.returncode or "Error writing trailer" in complaint:
            raise OSError(
                f"ffmpeg could not write its draft in {mp4.parent.parent}: {complaint[:300]}. "
                "Make room there, or ask for a .gif."
            )
        return mp4.read_bytes()


def few_colours(frame: Image.Image) -> Image.Image:
    return frame.quantize(method=Image.Quantize.FASTOCTREE)


def gif_bytes(frames: Iterable[Image.Image]) -> bytes:
    first, *rest = frames
    gif, duration = io.BytesIO(), 1000 // _FRAMES_PER_SECOND
    first.save(gif, "GIF", save_all=True, append_images=rest, duration=duration, loop=0)
    return gif.getvalue()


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
