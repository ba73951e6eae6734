"""Run the kernel benchmarks, and print their tables as Markdown. It takes about seven minutes."""

import os
import platform
import subprocess

import click

from benchmarks import kernels, reactions
from benchmarks.cases import CASES
from mesa_predprey.files.provenance import versions


@click.command(help=__doc__)
@click.argument(
    "models", nargs=-1, type=click.Choice([*sorted({c.name for c in CASES}), "reactions"])
)
def main(models: tuple[str, ...]) -> None:
    cases = [case for case in CASES if not models or case.name in models]
    gcc = subprocess.check_output(["gcc", "-dumpfullversion"], text=True).strip()
    software = ", ".join(f"{name} {version}" for name, version in versions().items())
    print(f"{platform.machine()}, {os.cpu_count()} cores; {software}, gcc {gcc}")
    if cases:
        kernels.against_peers(cases)
        kernels.scaling(cases)
        kernels.particulars(cases)
    if not models or "reactions" in models:
        reactions.main()


if __name__ == "__main__":
    main()
