"""Remake the gallery's pictures: python -m mesa_predprey.explorer.thumbnails"""

from pathlib import Path

from PIL import Image

from mesa_predprey import papers
from mesa_predprey.explorer.catalogue import offered_presets
from mesa_predprey.explorer.links import Setup, preset_settings
from mesa_predprey.explorer.stage import Stage

_SIDE = 256


def thumbnail(name: str, preset: str) -> Image.Image:
    """What the explorer shows once a preset has taken its steps."""
    cls = papers.model_class(name)
    stage = Stage(Setup(name, cls, preset, 1, [preset_settings(cls, preset)]))
    for _ in range(cls.presets[preset].steps):
        stage.advance(1)
        stage.run.expose()
    return stage.picture().convert("RGB").resize((_SIDE, _SIDE), Image.Resampling.BICUBIC)


def main() -> None:
    folder = Path(__file__).with_name("gallery")
    for old in folder.glob("*.webp"):
        old.unlink()
    for name in papers.MODELS:
        for preset in offered_presets(papers.model_class(name)):
            thumbnail(name, preset).save(folder / f"{name}.{preset}.webp", quality=70)


if __name__ == "__main__":
    main()
