"""Which command a TOML file of settings is meant for."""

from collections.abc import Iterable

from mesa_predprey.files.text import plain_name

# The settings that only one command has.
OWN_SETTINGS = {
    "sweep": ("design", "replicates", "every", "measurements", "snapshots"),
    "sensitivity": ("outputs", "method", "samples"),
    "fit": ("data", "time", "columns", "errors", "time_per_step", "start", "summaries", "runs"),
}
DESCRIBED = {"sweep": "a sweep", "sensitivity": "a sensitivity analysis", "fit": "a fit"}


def command_for(settings: Iterable[str]) -> str | None:
    """The command whose own settings are among these, if that is so for just one."""
    names = set(map(plain_name, settings))
    commands = [command for command, own in OWN_SETTINGS.items() if names.intersection(own)]
    return commands[0] if len(commands) == 1 else None
