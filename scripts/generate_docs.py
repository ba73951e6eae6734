"""Rewrite the generated parts of the manual. The tests fail if they are out of date.

python scripts/generate_docs.py           from the code and docs/claims.json
python scripts/generate_docs.py FOLDER    first take claims.json and figures from a reproduction

A generated part lies between `<!-- generated: KIND ARGUMENT -->` and `<!-- end -->`.
"""

import inspect
import json
import re
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from PIL import Image

import mesa_predprey
from mesa_predprey import papers
from mesa_predprey.experiments.reproduction import outcomes
from mesa_predprey.experiments.reproduction.data import reproduction_of
from mesa_predprey.experiments.reproduction.verdicts import interval_text, measured_text
from mesa_predprey.reactions.language import reserved
from mesa_predprey.reactions.model import ReactionModel
from mesa_predprey.templates import summary, template_files

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]

_PART = re.compile(r"(<!-- generated: (\w+) ?([\w.-]*) -->\n).*?(<!-- end -->)", re.DOTALL)
_FIGURE = re.compile(r"images/figures/([a-z-]+)_([\w-]+)\.png")


def table(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [list(headings), *([str(cell).replace("|", "\\|") for cell in row] for row in rows)]
    lines.insert(1, ["---"] * len(lines[0]))
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def parameters(model: str) -> str:
    return table(
        ("name", "symbol", "default", "meaning", "values", "mid-run"),
        (
            (f"`{p.name}`", p.symbol, p.spell(p.default), p.meaning, p.allowed, "yes" * p.live)
            for p in papers.model_class(model).declarations.values()
        ),
    )


def reaction_parameters(_: str) -> str:
    return table(
        ("name", "default", "meaning", "values", "mid-run"),
        (
            (f"`{p.name}`", p.spell(p.default), p.meaning, p.allowed, "yes" * p.live)
            for p in ReactionModel.declarations.values()
        ),
    )


def reserved_names(_: str) -> str:
    groups = {
        "Python's words": reserved.KEYWORDS,
        "in results and links": reserved.IN_RESULTS,
        "of every model": reserved.OF_MODELS,
        "for species only": reserved.FOR_SPECIES,
    }
    rows = ((kind, ", ".join(f"`{name}`" for name in names)) for kind, names in groups.items())
    return table(("kind", "names"), rows)


def presets(model: str) -> str:
    declared = papers.model_class(model).presets.items()
    return table(("name", "steps", "shows"), ((f"`{k}`", p.steps, p.shows) for k, p in declared))


def rules(model: str) -> str:
    return papers.model_class(model).description().split("## Rules")[1].split("\n## ")[0].strip()


def _records(*models: str) -> list[dict]:
    return [r for r in json.loads((DOCS / "claims.json").read_bytes()) if r["model"] in models]


def verdicts(model: str) -> str:
    rows = []
    for claim in outcomes.by_claim(_records(model)):
        rows.append(
            (f"**{claim[0]['paper_says']}**", "", "", "", f"**{outcomes.outcome_of(claim)}**")
        )
        for reading in outcomes.by_reading(claim):
            for r in reading:
                how = f"*{outcomes.reading_text(r)}*<br>" if r is reading[0] else ""
                value = f"**{measured_text(r)}**{interval_text(r)}"
                measured = f"{value}: {r['quantity']}. {r['note']}".strip()
                criterion = f"{r['criterion']}. It rejects {r['rejects']}."
                rows.append((how + r["claim"], r["expected"], measured, criterion, r["verdict"]))
    found = table(("claim and reading", "paper", "measured", "criterion", "verdict"), rows)
    return f"{reproduction_of(model).caveat}\n\n{found}"


def totals(_: str) -> str:
    rows = ((f"`{model}`", *outcomes.tally(_records(model)).values()) for model in papers.MODELS)
    headline = outcomes.headline(_records(*papers.MODELS))
    return f"**{headline}**\n\n{table(('model', *outcomes.OUTCOMES), rows)}"


def summaries(_: str) -> str:
    parts = []
    for model in papers.MODELS:
        declared = reproduction_of(model)
        [caption] = [f.caption for f in declared.figures if f.key == declared.picture]
        parts += [
            f"### {papers.model_class(model).title}",
            f"{declared.summary} [All claims](#{model}).",
            f"![{caption}](images/figures/{model}_{declared.picture}.png)",
            f"*{caption}*",
        ]
    return "\n\n".join(parts)


def signatures(_: str) -> str:
    entries = []
    for name in mesa_predprey.__all__:
        if inspect.isfunction(function := getattr(mesa_predprey, name)):
            arguments = inspect.signature(function).parameters.values()
            bare = inspect.Signature([a.replace(annotation=a.empty) for a in arguments])
            purpose = (inspect.getdoc(function) or "").split("\n\n")[0].replace("\n", " ")
            entries.append((f"`{name}{bare}`", purpose))
    return table(("function", "what it does"), entries)


def templates(_: str) -> str:
    rows = ((f"`{name}`", summary(file)) for name, file in template_files().items())
    return table(("template", "model"), rows)


def fresh(page: Path) -> str:
    """The page with its generated parts brought up to date."""
    kinds = (
        parameters,
        reaction_parameters,
        presets,
        rules,
        verdicts,
        totals,
        summaries,
        signatures,
        templates,
        reserved_names,
    )
    makers = {kind.__name__: kind for kind in kinds}
    return _PART.sub(lambda m: f"{m[1]}\n{makers[m[2]](m[3])}\n\n{m[4]}", page.read_text("utf-8"))


def take_results(folder: Path) -> None:
    shutil.copyfile(folder / "claims.json", DOCS / "claims.json")
    (DOCS / "images" / "figures").mkdir(exist_ok=True)
    for page in PAGES:
        for match in _FIGURE.finditer(fresh(page)):
            with Image.open(folder / "figures" / match[1] / f"{match[2]}.png") as picture:
                picture.convert("RGB").quantize(256).save(DOCS / match[0], optimize=True)


if __name__ == "__main__":
    if sys.argv[1:]:
        take_results(Path(sys.argv[1]))
    for each in PAGES:
        each.write_text(fresh(each), "utf-8")
