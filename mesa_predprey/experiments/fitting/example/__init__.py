"""The files of the worked example, which fits the Hudson's Bay lynx and hare."""

from pathlib import Path

from mesa_predprey.errors import InputError
from mesa_predprey.files.atomic import atomic_write

STUDY = "lynx-hare.toml"
FILES = (STUDY, "lynx-hare-model.toml", "lynx-hare.csv")


def copy_example(folder: Path) -> None:
    """Write the files into `folder`. One that has been edited there is never replaced."""
    contents = {folder / name: (Path(__file__).parent / name).read_bytes() for name in FILES}
    for target, content in contents.items():
        if target.exists() and not (target.is_file() and target.read_bytes() == content):
            raise InputError(f"{target} exists already. Rename it, or go to another folder.")
    for target, content in contents.items():
        with atomic_write(target) as file:
            file.write(content)
