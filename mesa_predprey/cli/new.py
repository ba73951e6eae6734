"""`predprey new`."""

import click

from mesa_predprey import templates


class _ListsTemplates(click.Command):
    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        files = templates.template_files()
        with formatter.section("Templates"):
            formatter.write_dl([(name, templates.summary(file)) for name, file in files.items()])


@click.command(cls=_ListsTemplates)
@click.argument("name")
@click.option(
    "--from",
    "template",
    metavar="TEMPLATE",
    default=templates.DEFAULT,
    show_default=True,
    help="The model to start from.",
)
def new(name: str, template: str) -> None:
    """Start a model of your own, as one file to edit.

    It writes NAME.py, or NAME.toml for declared reactions, and never replaces a file.

    \b
    predprey new pasture
    predprey new ageing --from life-cycle
    """
    file = templates.copy_template(template, name)
    shown = f'"{file}"' if " " in str(file) else file
    click.echo(f"Wrote {file}, from the template {template}. Edit it, and then:")
    click.echo(f"  predprey run {shown}\n  predprey explore {shown}")
    if file.suffix == ".py" and not file.stem.isidentifier():
        click.echo("To import it in Python too, give it a name such as my_model.py.")
