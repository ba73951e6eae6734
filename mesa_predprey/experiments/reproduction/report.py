"""The report as one HTML file, with its pictures inside."""

import base64
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

from mesa_predprey import papers
from mesa_predprey.claims.declarations import Figure
from mesa_predprey.experiments.reproduction import outcomes
from mesa_predprey.experiments.reproduction.data import reproduction_of
from mesa_predprey.experiments.reproduction.outcomes import OUTCOMES, Record
from mesa_predprey.experiments.reproduction.verdicts import interval_text, measured_text

_METHOD = """<p>Each claim is tested under one or more readings, and each reading by one or more
rows. A row is <b>reproduced</b> if the whole 95% interval of our measurement meets its criterion,
<b>differs</b> if none of it does, and is otherwise <b>inconclusive</b>. A reading is as good as its
worst row. A paper's “about” means within 20% throughout.</p>
<p>A claim is <b>reproduced as printed</b> if it holds with the paper's own rules and values, and
with nothing picked for its result. It is <b>reproduced under a stated choice</b> if it holds only
with a setting, reading or measure that was picked after results had been seen, or in a model that
we built to show it. It <b>differs</b> if it does under every reading, and is otherwise <b>open</b>.
Our own questions are not counted.</p>
<p>Trial results were known when many criteria were set, so they are not blind predictions. A choice
that gives a paper's result does not show that its authors made it. Where a paper gives no settings,
“differs” speaks only of ours.</p>
<p>The ± is a standard error over independent runs, as are the bars and bands in the figures, and
the 95% interval follows it in brackets. Theory is drawn in black.</p>"""

_SCALES = {
    "paper": "They are measured at the papers' sizes.",
    "quick": "This is the quick scale, whose small grids and few runs leave many claims open. The "
    "summaries tell what the paper scale gives; the tables and pictures are from this run.",
}
_LOOKS = {
    "reproduced": ("reproduced", "✓"),
    "reproduced as printed": ("reproduced", "✓"),
    "reproduced under a stated choice": ("chosen", "(✓)"),
    "inconclusive": ("inconclusive", "?"),
    "open": ("inconclusive", "?"),
    "differs": ("differs", "✗"),
}


def render(manifest: Mapping[str, Any], records: list[Record], figures: Path) -> str:
    models = list(dict.fromkeys(record["model"] for record in records))
    by_model = {model: [r for r in records if r["model"] == model] for model in models}
    current = [model for model in models if all(map(outcomes.is_current, by_model[model]))]
    contents = "".join(_totals(model, own, model in current) for model, own in by_model.items())
    software = ", ".join(f"{name} {version}" for name, version in manifest["versions"].items())
    style = Path(__file__).with_name("report.css").read_text("utf-8")
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>mesa-predprey: what reproduces</title><style>{style}</style></head><body>
<h1>What reproduces</h1>
<p><b>{outcomes.headline(records)}</b> {_SCALES[manifest["scale"]]}</p>
<table class="contents"><tr><th>Paper</th>{"".join(f"<th>{_badge(o)}</th>" for o in OUTCOMES)}</tr>
{contents}</table>
<h2>What a reader of each paper should know</h2>
{"".join(_summary(model, figures / model) for model in current)}
<h2>How claims are judged</h2>{_METHOD}
{"".join(_section(m, own, figures / m, m in current) for m, own in by_model.items())}
<footer>Seed {escape(str(manifest["seed"]))}. {escape(software)}.</footer>
</body></html>
"""


def _title(model: str) -> str:
    return escape(papers.model_class(model).title)


def _totals(model: str, records: list[Record], is_current: bool) -> str:
    cells = "".join(f'<td class="number">{n}</td>' for n in outcomes.tally(records).values())
    if not is_current:
        cells = f'<td class="number" colspan="{len(OUTCOMES)}">from an earlier release</td>'
    return f'<tr><td><a href="#{model}">{_title(model)}</a></td>{cells}</tr>'


def _summary(model: str, folder: Path) -> str:
    declared = reproduction_of(model)
    picture = "".join(_figure(folder, f) for f in declared.figures if f.key == declared.picture)
    heading = f'<h3 id="{model}-summary"><a href="#{model}">{_title(model)}</a></h3>'
    return f"{heading}<p>{escape(declared.summary)}</p>{picture}"


def _section(model: str, records: list[Record], folder: Path, is_current: bool) -> str:
    declared = reproduction_of(model)
    if is_current:
        caveat, rows = declared.caveat, "".join(map(_claim, outcomes.by_claim(records)))
        pictures = "".join(
            f'<p><a href="#{model}-summary">Above</a>: {escape(figure.caption)}</p>'
            if figure.key == declared.picture
            else _figure(folder, figure)
            for figure in declared.figures
        )
    else:
        caveat = (
            "An earlier release judged these rows, so the totals leave them out. To bring them up "
            f"to date, reproduce {model} into this folder again: its runs are kept."
        )
        rows = "".join(map(_row, records))
        pictures = "".join(_picture(png, png.stem) for png in sorted(folder.glob("*.png")))
    note = f'<p class="caveat">{escape(caveat)}</p>' if caveat else ""
    headings = "".join(f"<th>{h}</th>" for h in ("", "Paper", "Measured", "Criterion", "Verdict"))
    return f"""<section id="{model}"><h2>{_title(model)}</h2>{note}
<table class="claims"><tr>{headings}</tr>{rows}</table>{pictures}</section>"""


def _claim(records: list[Record]) -> str:
    readings = "".join(
        f'<tr class="reading"><td colspan="5">{escape(outcomes.reading_text(rows[0]))}</td></tr>\n'
        + "".join(map(_row, rows))
        for rows in outcomes.by_reading(records)
    )
    heading = _badge(outcomes.outcome_of(records)) + escape(records[0]["paper_says"])
    return f'<tbody><tr class="claim"><th colspan="5">{heading}</th></tr>\n{readings}</tbody>'


def _row(record: Record) -> str:
    text = {key: escape(value) for key, value in record.items() if isinstance(value, str)}
    rejects = f"<small>It rejects {text['rejects']}.</small>" if "rejects" in text else ""
    return (
        f"<tr><td>{text['claim']}</td><td>{text['expected']}</td>"
        f"<td><b>{measured_text(record)}</b>{interval_text(record)}"
        f"<small>{text['quantity']}</small><small>{text['note']}</small></td>"
        f"<td>{text['criterion']}{rejects}</td><td>{_badge(record['verdict'])}</td></tr>\n"
    )


def _badge(word: str) -> str:
    look, sign = _LOOKS[word]
    return f'<span class="verdict {look}">{sign} {word}</span>'


def _figure(folder: Path, figure: Figure) -> str:
    return _picture(folder / f"{figure.key}.png", figure.caption)


def _picture(png: Path, caption: str) -> str:
    if not png.exists():
        return f"<p>{escape(caption)} The runs gave nothing to draw.</p>"
    picture = base64.b64encode(png.read_bytes()).decode()
    data = f"figures/{png.parent.name}/{png.stem}.csv"
    return (
        f'<figure><img src="data:image/png;base64,{picture}" alt="{escape(caption)}">'
        f"<figcaption>{escape(caption)} <small>Data: {data}</small></figcaption></figure>\n"
    )
