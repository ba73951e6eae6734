"""The models that `predprey new` copies. Each file is written as a user would write it.

`wolf_sheep.py` is the template `wolf-sheep`. Its first sentence describes it in the list.
"""

import contextlib
import keyword
import re
import sys
import tomllib
from importlib.util import find_spec
from pathlib import Path

from mesa_predprey.errors import InputError, brief, unknown
from mesa_predprey.files.write_errors import cannot

DEFAULT = "wolf-sheep"

_MODEL_CLASS = re.compile(r"^class (\w+)\(\w*Model\):", re.MULTILINE)


def template_files() -> dict[str, Path]:
    """The file of each template, by its name: those in Python, and then the declared reactions."""
    folder = Path(__file__).parent
    files = [*sorted(folder.glob("[!_]*.py")), *sorted(folder.glob("*.toml"))]
    return {file.stem.replace("_", "-"): file for file in files}


def summary(template: Path) -> str:
    text = template.read_text("utf-8")
    if template.suffix == ".toml":
        return tomllib.loads(text)["title"]
    return text.removeprefix('"""').partition("\n")[0].partition(". ")[0].removesuffix(".")


def copy_template(template: str, name: str) -> Path:
    """Write a new file for the model `name`, which may be a path, and return where it is."""
    files = template_files()
    if (source := files.get(template.replace("_", "-"))) is None:
        raise unknown("template", template, files)
    target = _target(name, source)
    text = source.read_text("utf-8").replace(source.name, target.name)
    if (match := _MODEL_CLASS.search(text)) and target.stem != source.stem:
        text = text.replace(f'name = "{source.stem}"', f'name = "{target.stem}"')
        text = re.sub(rf"\b{match[1]}\b", _class_name(target.stem, text, match[1]), text)
    try:
        with target.open("xb") as file:
            file.write(text.encode())
    except FileExistsError:
        raise InputError(f"{target} exists already. Choose another name.") from None
    except OSError as error:
        with contextlib.suppress(OSError):
            target.unlink()
        raise cannot("write", target, error) from error
    return target


def _target(name: str, source: Path) -> Path:
    given = Path(name)
    stem = given.stem if given.suffix in (".py", ".toml") else given.name
    if not re.fullmatch(r"[^\W_][\w-]{0,99}", stem):
        raise InputError(f"{brief(stem)} cannot name a model. Use letters, digits and underscores.")
    if given.suffix not in ("", source.suffix):
        raise InputError(f"This template is a {source.suffix} file. Name it {stem}{source.suffix}.")
    if not given.parent.is_dir():
        raise InputError(f"There is no folder {given.parent}. Make it first.")
    if source.suffix == ".py" and _is_taken_by_a_library(stem):
        raise InputError(
            f"{stem}.py would hide Python's module {stem} from the scripts beside it. "
            f"Choose another name, such as my_{stem}."
        )
    return given.with_name(stem + source.suffix)


def _is_taken_by_a_library(module: str) -> bool:
    if module in (*sys.stdlib_module_names, "mesa_predprey"):
        return True
    spec = find_spec(module)
    return spec is not None and "-packages" in str(spec.origin)


def _class_name(stem: str, text: str, former: str) -> str:
    """`my_model` gives `MyModel`, unless the file or Python uses that name for something else."""
    name = "".join(word[:1].upper() + word[1:] for word in re.split("[_-]", stem))
    if not name.isidentifier():
        return former
    while keyword.iskeyword(name) or (name != former and re.search(rf"\b{name}\b", text)):
        name += "Model"
    return name
