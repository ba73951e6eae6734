"""Remake the gallery's pictures: python scripts/make_gallery.py [PAPER]..."""

import shutil
import sys

from PIL import Image

from mesa_predprey import papers
from mesa_predprey.explorer.runs.stage import Stage
from mesa_predprey.explorer.setups.gallery import gallery_file, offered_presets
from mesa_predprey.explorer.setups.links import Setup, preset_settings

_SIDE = 256


def thumbnail(name: str, preset: str) -> Image.Image:
    """What the explorer shows once a preset has taken its steps."""
    cls = papers.model_class(name)
    stage = Stage(Setup(name, cls, preset, 1, [preset_settings(cls, preset)]))
    for _ in range(cls.presets[preset].steps):
        stage.advance(1)
        stage.run.expose()
    return stage.picture().convert("RGB").resize((_SIDE, _SIDE), Image.Resampling.BICUBIC)


def main(names: list[str]) -> None:
    for name in names or papers.MODELS:
        folder = gallery_file(name, "").parent
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        for preset in offered_presets(papers.model_class(name)):
            thumbnail(name, preset).save(gallery_file(name, preset), quality=70)


if __name__ == "__main__":
    main(sys.argv[1:])
