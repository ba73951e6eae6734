"""`predprey explore`."""

import click


@click.command()
@click.argument("model", required=False)
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="Address to listen on; 0.0.0.0 lets a class connect.",
)
@click.option(
    "--port", type=click.IntRange(0, 65_535), help="[default: 8765, or a free one if that is taken]"
)
@click.option("--open/--no-open", "browser", default=True, help="Open a browser.  [default: open]")
def explore(model: str | None, host: str, port: int | None, browser: bool) -> None:
    """Play with the models in a browser.

    MODEL is a name from `predprey list`, my_file.py:MyModel or a reaction file such as
    my_file.toml. Without it, a gallery opens.
    """
    from mesa_predprey.explorer.server import serve

    serve(model, host=host, port=port, browser=browser, say=click.echo)
