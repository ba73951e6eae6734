"""Work from a fresh checkout. Each command sets up what it needs in a virtual environment, .venv.

python3 dev.py demo [ARGS]   run a model and say where its picture is; ARGS go to `predprey run`
python3 dev.py test [ARGS]   run the tests; ARGS go to pytest
python3 dev.py lint          run ruff, mypy and the import rules
python3 dev.py setup         only install
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / os.environ.get("PREDPREY_VENV", ".venv")
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")


def run(*command: object) -> None:
    environment = dict(os.environ)
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # pip leaves the compiling to first use
    if code := subprocess.call([str(part) for part in command], cwd=ROOT, env=environment):
        sys.exit(code)


def install(*, for_development: bool) -> None:
    """Once, and again whenever pyproject.toml has changed."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [VENV / "installed-dev"] + ([] if for_development else [VENV / "installed"])
    if any(stamp.exists() and stamp.read_text() == wanted for stamp in stamps):
        return
    print(f"Installing into {VENV}. This takes a minute or two, once.", flush=True)
    if not any(PROGRAMS.glob("pip*")):
        run(sys.executable, "-m", "venv", VENV)
    target = ".[dev]" if for_development else "."
    run(PROGRAMS / "python", "-m", "pip", "install", "--quiet", "--no-compile", "-e", target)
    stamps[-1].write_text(wanted)


def main(command: str = "", *arguments: str) -> None:
    if command not in ("demo", "test", "lint", "setup"):
        sys.exit(__doc__)
    if sys.version_info < (3, 11):  # noqa: UP036  # this file must start on any Python
        sys.exit("mesa-predprey needs Python 3.11 or later.")
    install(for_development=command != "demo")
    if command == "demo":
        run(PROGRAMS / "predprey", "run", *(arguments or ["reaction-diffusion"]))
    elif command == "test":
        run(
            PROGRAMS / "pytest",
            "-q",
            "-n",
            "auto",
            "--maxprocesses",
            4,
            "--dist",
            "loadgroup",
            *arguments,
        )
    elif command == "lint":
        run(PROGRAMS / "ruff", "check")
        run(PROGRAMS / "ruff", "format", "--check")
        run(PROGRAMS / "lint-imports")
        run(PROGRAMS / "mypy")


if __name__ == "__main__":
    main(*sys.argv[1:])
