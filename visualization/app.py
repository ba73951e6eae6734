"""The explorer: solara run visualization/app.py --production --no-check-version"""

from mesa_predprey.explorer.app import Page

__all__ = ["Page"]
