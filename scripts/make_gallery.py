"""Remake the gallery's pictures: python scripts/make_gallery.py [PAPER | template-NAME]..."""

import shutil
import sys

from PIL import Image, ImageDraw

from mesa_predprey import papers
from mesa_predprey.drawing.palette import lights
from mesa_predprey.explorer.runs.stage import Stage
from mesa_predprey.explorer.setups.gallery import TEMPLATE, Gallery, gallery_file, offered_presets
from mesa_predprey.explorer.setups.links import Setup, preset_settings

_SIDE = 256


def thumbnail(gallery: Gallery, name: str, preset: str = "") -> Image.Image:
    """What the explorer shows once a preset has taken its steps."""
    cls = gallery.model(name)
    stage = Stage(Setup(name, cls, preset, 1, [preset_settings(cls, preset)]))
    for _ in range(cls.presets[preset].steps if preset else cls.default_steps):
        stage.advance(1)
        stage.run.expose()
    picture = stage.picture().convert("RGB")
    if not preset and len(picture.getcolors(picture.width * picture.height) or ()) == 1:
        return populations(stage)  # an even field tells nothing
    return picture.resize((_SIDE, _SIDE), Image.Resampling.BICUBIC)


def populations(stage: Stage) -> Image.Image:
    model, side = stage.run.model, 3 * _SIDE
    picture = Image.new("RGB", (side, side), "#0b0e17")
    for name, colour in zip(model.species_fields, lights(len(model.species_fields)), strict=True):
        values = model.datacollector.model_vars[name][-300:]
        low, span = min(values), max(values) - min(values) or 1
        heights = [side * (0.7 - 0.45 * (value - low) / span) for value in values]
        points = [(side * i / len(heights), height) for i, height in enumerate(heights)]
        ImageDraw.Draw(picture).line(points, colour, 6, "curve")
    return picture.resize((_SIDE, _SIDE), Image.Resampling.LANCZOS)


def main(names: list[str]) -> None:
    gallery = Gallery()
    templates = [name for name in gallery.models if name.startswith(TEMPLATE)]
    for name in names or [*papers.MODELS, *templates]:
        if name not in templates:
            shutil.rmtree(gallery_file(name).parent, ignore_errors=True)
        gallery_file(name).parent.mkdir(exist_ok=True)
        for preset in [""] if name in templates else offered_presets(gallery.model(name)):
            thumbnail(gallery, name, preset).save(gallery_file(name, preset), quality=70)


if __name__ == "__main__":
    main(sys.argv[1:])
