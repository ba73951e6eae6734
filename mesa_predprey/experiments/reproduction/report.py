"""The report as one HTML file, with its pictures inside."""

import base64
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

from mesa_predprey import papers
from mesa_predprey.experiments.reproduction.data import reproduction_of
from mesa_predprey.experiments.reproduction.verdicts import measured_text, tally

_METHOD = """A claim is <b>reproduced</b> if the whole 95% interval of our measurement meets its
criterion, <b>differs</b> if none of it does, and is otherwise <b>inconclusive</b>. The ± is a
standard error over independent runs, as are the bars and bands in the figures. Theory is drawn in
black. A paper's “about” means within 20% throughout."""

_SIGNS = {"reproduced": "✓", "differs": "✗", "inconclusive": "?"}


def render(manifest: Mapping[str, Any], records: list[dict[str, Any]], figures: Path) -> str:
    models = list(dict.fromkeys(record["model"] for record in records))
    by_model = {model: [r for r in records if r["model"] == model] for model in models}
    contents = "".join(
        f'<tr><td><a href="#{model}">{escape(papers.model_class(model).title)}</a></td>'
        + "".join(f'<td class="number">{count}</td>' for count in tally(own).values())
        + "</tr>"
        for model, own in by_model.items()
    )
    software = ", ".join(f"{name} {version}" for name, version in manifest["versions"].items())
    scale = {
        "paper": "at the papers' sizes and numbers of runs",
        "quick": "at the quick scale, with small grids and few runs",
    }[manifest["scale"]]
    style = Path(__file__).with_name("report.css").read_text("utf-8")
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>mesa-predprey: what reproduces</title><style>{style}</style></head><body>
<h1>What reproduces</h1>
<p>{len(records)} claims, measured {scale}. {_METHOD}</p>
<table class="contents"><tr><th>Paper</th>{"".join(f"<th>{_badge(v)}</th>" for v in _SIGNS)}</tr>
{contents}</table>
{"".join(_section(model, own, figures / model) for model, own in by_model.items())}
<footer>Seed {escape(str(manifest["seed"]))}. {escape(software)}.</footer>
</body></html>
"""


def _section(model: str, records: list[dict[str, Any]], folder: Path) -> str:
    declared = reproduction_of(model)
    caveat = f'<p class="caveat">{escape(declared.caveat)}</p>' if declared.caveat else ""
    headings = "".join(
        f"<th>{h}</th>" for h in ("Claim", "Paper", "Measured", "Criterion", "Verdict")
    )
    pictures = "".join(_figure(folder / f"{f.key}.png", f.caption) for f in declared.figures)
    title, rows = escape(papers.model_class(model).title), "".join(map(_row, records))
    return f"""<section id="{model}"><h2>{title}</h2>{caveat}
<table class="claims"><tr>{headings}</tr>{rows}</table>{pictures}</section>"""


def _row(record: dict[str, Any]) -> str:
    text = {key: escape(value) for key, value in record.items() if isinstance(value, str)}
    return (
        f"<tr><td>{text['claim']}</td><td>{text['expected']}</td>"
        f"<td><b>{measured_text(record)}</b><small>{text['quantity']}</small>"
        f"<small>{text['note']}</small></td>"
        f"<td>{text['criterion']}</td><td>{_badge(record['verdict'])}</td></tr>\n"
    )


def _badge(verdict: str) -> str:
    return f'<span class="verdict {verdict}">{_SIGNS[verdict]} {verdict}</span>'


def _figure(png: Path, caption: str) -> str:
    if not png.exists():
        return f"<p>{escape(caption)} The runs gave nothing to draw.</p>"
    picture = base64.b64encode(png.read_bytes()).decode()
    data = f"figures/{png.parent.name}/{png.stem}.csv"
    return (
        f'<figure><img src="data:image/png;base64,{picture}" alt="{escape(caption)}">'
        f"<figcaption>{escape(caption)} <small>Data: {data}</small></figcaption></figure>\n"
    )
