"""`predprey run`."""

from pathlib import Path

import click


@click.command()
@click.argument("model")
@click.option("--preset", metavar="P", help="Start from a figure's settings; see `describe`.")
@click.option(
    "--set",
    "settings",
    metavar="NAME=VALUE",
    multiple=True,
    help="Set a parameter; may be repeated. A rate map is set to a FILE.",
)
@click.option(
    "--field",
    "fields",
    metavar="NAME=FILE",
    multiple=True,
    help="Take a starting field from a FILE; may be repeated.",
)
@click.option("--steps", metavar="N", help="Run up to step N.  [default: the preset's or model's]")
@click.option("--seed", metavar="S", help="A whole number.  [default: drawn, and recorded]")
@click.option(
    "--out",
    metavar="DIR",
    type=click.Path(path_type=Path),
    help="Folder for the results.  [default: a new one in results/]",
)
@click.option("--overwrite", is_flag=True, help="Replace the results that DIR holds.")
@click.option(
    "--checkpoint-every",
    metavar="N",
    type=click.IntRange(min=1),
    help="Also save a checkpoint every N steps, not only at the end.",
)
@click.option("--resume", is_flag=True, help="Continue from the checkpoint in DIR.")
@click.option(
    "--video",
    metavar="FILE",
    type=click.Path(path_type=Path),
    help="Also record the run, as a .gif or .mp4.",
)
def run(**options: object) -> None:
    """Run a model, and write its series, final state and picture.

    MODEL is a name from `predprey list`, my_file.py:MyModel or a reaction file such as
    my_file.toml. Ctrl-C keeps the steps done.

    A FILE is a CSV, XLSX, ESRI ASCII, XYZ, GeoTIFF, PNG or NPY file. Options may follow it, as in
    prey.asc,nodata=0 or rates.csv,header=true,index=false. The others are trim, layout, sheet,
    black and white.

    \b
    predprey run reaction-diffusion --preset fig5-lattice
    predprey run disordered-lattice --set predation_spread=0.9 --steps 300 --seed 1
    """
    from mesa_predprey.cli.one_run.request import Request
    from mesa_predprey.cli.one_run.stepping import carry_out

    carry_out(Request(**options))  # type: ignore[arg-type]
