"""The files that a visitor can take away."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from PIL import Image

from mesa_predprey.drawing.pixels import enlarged, png_bytes
from mesa_predprey.errors import unknown
from mesa_predprey.explorer.runs.run import Run
from mesa_predprey.files.safe_csv import csv_parts

_PICTURE_SIDE = 1024


def download(kind: str, run: Run, picture: Callable[[], Image.Image]) -> bytes:
    """The content of the file whose suffix is `kind`."""
    if kind == "csv":
        return b"".join(csv_parts(run.model.datacollector.get_model_vars_dataframe()))
    if kind == "png":
        return png_bytes(enlarged(picture(), _PICTURE_SIDE))
    if kind == "py":
        return run.journal.script().encode()
    if kind == "ckpt":
        with tempfile.TemporaryDirectory() as folder:
            run.model.save(file := Path(folder, "run.ckpt"))
            return file.read_bytes()
    raise unknown("download", kind, ("csv", "png", "py", "ckpt"))
