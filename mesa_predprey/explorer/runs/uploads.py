"""The files that a visitor brings: checkpoints, landscapes, reactions, and a recording's frames."""

import contextlib
import io
import itertools
import re
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from mesa_predprey.catalogue.loading import load
from mesa_predprey.core.bases.parts.updates import initial_parameters
from mesa_predprey.core.checkpoints.checkpoint import read_checkpoint
from mesa_predprey.drawing.video import MOST_FRAMES, few_colours, gif_bytes
from mesa_predprey.errors import InputError, brief, unknown
from mesa_predprey.explorer.runs.journal import Journal
from mesa_predprey.explorer.runs.run import Run
from mesa_predprey.explorer.runs.stage import Stage
from mesa_predprey.explorer.setups.controls import control, controls_of
from mesa_predprey.explorer.setups.gallery import Gallery
from mesa_predprey.explorer.setups.links import Setup
from mesa_predprey.explorer.setups.settings import LIMITS, Landscape, bounded
from mesa_predprey.files.landscapes.reader import OPTION, read_field, typed_options
from mesa_predprey.reactions.carried import KEY
from mesa_predprey.reactions.classes import carried_model, reactions_in_file
from mesa_predprey.reactions.language.reader import read_network

MOST_MEGABYTES = 64
_LONGEST_FRAME = 1400  # pixels


class Upload:
    """A file comes in pieces, since a message has a limit of its own."""

    def __init__(self) -> None:
        self._content = bytearray()

    def add(self, start: int, piece: bytes) -> None:
        if start != len(self._content):
            self._content.clear()
        if start + len(piece) > MOST_MEGABYTES * 10**6:
            self._content.clear()
            raise InputError(f"The explorer opens files of up to {MOST_MEGABYTES} MB. Use Python.")
        self._content += piece

    def take(self, size: int) -> bytes:
        content, self._content = bytes(self._content), bytearray()
        if len(content) != size:
            raise InputError("The file did not arrive whole. Open it again.")
        return content


@contextlib.contextmanager
def as_file(name: str, content: bytes) -> Iterator[Path]:
    """For the readers of files. Their errors then give the visitor's name for it, and no folder."""
    suffix = re.sub(r"[^.\w]", "_", Path(name).suffix)[:20]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, f"upload{suffix}")).write_bytes(content)
        try:
            yield path
        except InputError as error:
            raise InputError(str(error).replace(str(path), name)) from error


def stage_of_checkpoint(path: Path, name: str, gallery: Gallery) -> Stage:
    """Its model must be in the gallery, or be reactions, which a checkpoint carries."""
    data = read_checkpoint(path, LIMITS["memory_limit_gb"])
    declared = carried_model(data, path) if KEY in data else None
    offered = [entry for entry in gallery.models.items() if entry[1].name == data["model"]]
    if declared and declared.name == data["model"]:
        offered = [entry for entry in offered if entry[1] is declared] or [("", declared)]
    if not offered:
        raise InputError(
            f"{name} holds the model {brief(data['model'])}, which this explorer does not offer. "
            "Start one that does: predprey explore my_file.py"
        )
    title, cls = offered[0]
    model = bounded(load(path, cls, memory_limit_gb=LIMITS["memory_limit_gb"]))
    # Reset takes painting away, so a map and its spread go back to what they were at the start.
    first = initial_parameters(model)
    painted = tuple(
        k for k, v in model.parameters.items() if np.ndim(v) and not np.array_equal(v, first[k])
    )
    settings = {
        name: first[name] if name.startswith(painted) else model.parameters[name]
        for name in controls_of(cls)
    }
    run = Run(model, settings, Journal.of_loaded(cls, name))
    return Stage(Setup(title, cls, "", model.seed, [settings]), [run])


def reactions_of(path: Path) -> str:
    """The checked text of a reaction file."""
    text = reactions_in_file(path)
    read_network(path.stem, text, path)
    return text


def start_on_landscape(stage: Stage, path: Path, name: str, target: str, typed: str) -> str:
    """Restart the side that is being set, on a grid of the file's size. Says what was done."""
    if target not in (offered := stage.uses_of_a_landscape):
        raise unknown("use of a landscape:", target, offered)
    rest, *pairs = OPTION.split(f",{typed}")
    if rest.strip(", "):
        raise InputError(f"Write the options as in nodata=0, white=0.5, not as {brief(typed)}.")
    options = typed_options(name, pairs)
    values = read_field(path, **options)
    sizes = dict(zip(("width", "height"), values.shape, strict=True))
    for side, size in sizes.items():
        if size > (most := control(stage.cls, side).notches[-1]):
            raise InputError(
                f"{name} has a {side} of {size:,} sites, and the explorer takes {most:,}. "
                "Use a smaller one, or predprey run."
            )
    sides = stage.settings
    settings = sides[stage.side] | sizes | {target: Landscape(name, options, values)}
    if f"{target}_spread" in settings:  # the map takes the place of a drawn landscape
        settings[f"{target}_spread"] = 0.0
    sides[stage.side] = settings
    stage.restart(sides, stage.seed, stage.preset)
    return (
        f"{name} is now {target}: {values.shape[0]:,} × {values.shape[1]:,} sites, "
        f"with values from {values.min():.4g} to {values.max():.4g}."
    )


def gif_of(content: bytes, sizes: Sequence[Any]) -> bytes:
    """`content` is PNG files of those sizes, end to end."""
    if not 0 < len(sizes) <= MOST_FRAMES:
        raise InputError(f"A recording has 1 to {MOST_FRAMES} frames. Record while the run plays.")
    ends = [0, *itertools.accumulate(sizes)]
    frames = []
    for start, end in itertools.pairwise(ends):
        frame = Image.open(io.BytesIO(content[start:end]), formats=["PNG"])
        if max(frame.size) > _LONGEST_FRAME:
            raise InputError(f"A recording's frames have at most {_LONGEST_FRAME:,} pixels a side.")
        frames.append(frame)
    # One at a time, since all of them unpacked would be large.
    return gif_bytes(few_colours(frames.pop(0).convert("RGB")) for _ in sizes)
