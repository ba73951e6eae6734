"""Keep Solara from calling home. It has a setting for only one of its four ways to."""

import warnings

import solara.checks


def stop_telemetry() -> None:
    """For this process, and before anything is shown: a notebook reports as it displays."""
    with warnings.catch_warnings():
        # Where the installation is read-only, the browser fetches Solara's JavaScript for itself.
        warnings.filterwarnings("ignore", "Could not create .* disable the assets proxy")
        from solara.server import settings, telemetry

    settings.telemetry.mixpanel_enable = False
    telemetry.jupyter_start = lambda: None  # it would still ask another host for our address
    # Each of these puts a hidden frame from Solara's site in the page.
    solara.checks.should_perform_jupyter_check = lambda: False
    solara.checks.should_perform_solara_check = lambda: False
