"""The lessons' links to the explorer."""

import re
from urllib.parse import parse_qsl

import pytest

from tests.explorer.visiting import Visitor
from tests.lessons.test_lessons import ROOT, every_lesson, read

LINK = re.compile(r"\]\(http://127\.0\.0\.1:8765/(\?[^)\s]+)\)")


def text_of(lesson, part):
    return "\n".join(cell.source for cell in read(lesson, part).cells)


def links_of(lesson):
    return LINK.findall(text_of(lesson, "lesson") + text_of(lesson, "answers"))


@every_lesson
def test_a_lesson_links_to_its_own_model_after_saying_what_to_start(lesson):
    assert LINK.search(text_of(lesson, "lesson"))
    for text in (text_of(lesson, part) for part in ("lesson", "answers")):
        assert text.count("127.0.0.1") == len(LINK.findall(text))
        assert "`predprey explore`" in LINK.split(text)[0] or not LINK.search(text)
    for given in (dict(parse_qsl(link[1:])) for link in links_of(lesson)):
        if "reactions" in given:
            (file,) = (ROOT / "models" / lesson).glob("*.toml")
            assert given["reactions"] == file.read_text("utf-8")
        else:
            assert given["model"].removeprefix("template-") == lesson.replace("_", "-")


@pytest.mark.slow
@every_lesson
def test_each_link_opens_with_the_settings_that_it_names(lesson):
    for link in links_of(lesson):
        visitor = Visitor(link)
        if "offer" in visitor.arrival:
            visitor.do("open", link=link, agreed=True)
        assert "error" not in visitor.reply, visitor.reply["error"]
        visitor.play(1)
        models = [run.model for run in visitor.visit.stage.runs]
        assert all(model.running for model in models)
        for key, text in parse_qsl(link[1:]):
            if key not in ("model", "reactions", "preset", "compare") and "view." not in key:
                value = getattr(models[key.startswith("b.")], key.removeprefix("b."))
                assert value == type(value)(text), key
