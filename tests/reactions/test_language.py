import math
import re
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mesa_predprey import InputError, reaction_model
from mesa_predprey.reactions.classes import declared_model
from mesa_predprey.reactions.language.formulas import FUNCTIONS, evaluate
from mesa_predprey.reactions.language.parser import parse_reaction
from tests.reactions.networks import HOLLING_TEXT, LEVELS

VALUES = {"prey": 3.0, "e": 5.0, "α": 2.0, "μ": 7.0, "t": 0.5}


def parsed(text):
    return parse_reaction(text, ["prey", "e"], ["α", "μ"])


def edited(old, new):
    assert old in HOLLING_TEXT
    return declared_model("edited", HOLLING_TEXT.replace(old, new, 1), "edited.toml")


@pytest.mark.parametrize(
    ("text", "scheme"),
    [
        ("prey→2prey@1", "prey -> 2 prey"),
        ("∅ --> prey + prey + 3*e @ 1", "0 -> 2 prey + 3 e"),
        ("2e + prey ⟶ Ø @ 1", "2 e + prey -> 0"),
        ("prey -> 2e+2prey @ 2e+2", "prey -> 2 e + 2 prey"),
        ("old age: prey\u00a0=>\t@ 1", "prey -> 0"),
        (" -> e\n @ 1", "0 -> e"),
    ],
)
def test_sides_as_people_write_them(text, scheme):
    assert parsed(text).scheme == scheme


@pytest.mark.parametrize(
    ("rate", "value"),
    [
        ("1 + α * prey ^ 2", 19),
        ("prey**2 − prey² + α·prey × 2 ÷ 4", 3),
        ("-prey^2 + 2^-α + 2^3^2", -9 + 0.25 + 512),
        ("12 / prey / α - 1 - 1", 0),
        ("2prey^2 + 0.5 e + -2α", 16.5),
        ("1e-1 + .5 + 2. + 1E2", 102.6),
        ("min(prey, e, α) + max(t, 0) + abs(-1)", 3.5),
        ("sin(π * t) + cos(pi) + exp(log(e)) + sqrt(9) + tanh(t)", 8 + math.tanh(0.5)),
        ("\N{MICRO SIGN}", 7),
    ],
)
def test_rates_as_people_write_them(rate, value):
    assert evaluate(parsed(f"prey -> 0 @ {rate}").rate, VALUES) == pytest.approx(value)


@pytest.mark.parametrize(
    ("reaction", "words", "culprit"),
    [
        ("prey -> 0 @ m * pery", "Unknown name 'pery'. Did you mean 'prey'?", "pery"),
        ("prey -> 0 @ m / k", "Did you mean 'K'?", "k"),
        ("predator -> 0 @ m", "Unknown species 'predator'. Did you mean 'predators'?", "predator"),
        ("prey -> 0 @ ln(m)", "Unknown function 'ln'. Did you mean 'log'?", "ln"),
        ("prey -> 0 m * prey", "no @ before its rate", ""),
        ("prey = 0 @ m", "The sign '=' has no meaning", "="),
        ("prey @ m", "no arrow", ""),
        ("prey <-> predators @ m", "two reactions", "<->"),
        ("prey -> 0 @ m * (1 + (prey)", "never closed", "(1"),
        ("prey -> 0 @ m * prey) + 1", "never opened", ")"),
        ("prey -> 0 @ m * [prey]", "round brackets", "["),
        ("prey -> 0 @ m prey", "an operator", "prey"),
        ("prey -> 0 @ 1/2prey", "an operator", "prey"),
        ("prey -> 0 @ 0,5 * m", "decimal point", ","),
        ("prey -> 0 @ m *", "found the end", ""),
        ("prey -> 0 @ m @ m", "an operator", "@ m"),
        ("prey -> 0 @ max(m)", "two arguments or more", "max"),
        ("prey -> 0 @ exp(m, m)", "one argument", "exp"),
        ("prey -> 1.5 prey @ m", "whole numbers", "1.5"),
        ("prey -> 5000 prey @ m", "from 1 to 1,000", "5000"),
        ("prey -> prey @ m", "would change nothing", "prey"),
        ("prey -> 0 @ m / (1 - 1)", "divides by zero", "/"),
        ("prey -> 0 @ 1e999", "no finite number", "1e999"),
        ("prey -> 0 @ m * sqrt(-1)", "no finite number", "sqrt"),
        ("prey -> 0 @ 9^9^9^9", "the limit is 100", "^9^9"),
        ("prey -> 0 @ (prey^20)^20", "comes to 400", "^20"),
        ("prey -> 0 @ " + "(" * 21 + "m" + ")" * 21, "more than 20 deep", "(m"),
        ("prey -> 0 @ " + "-" * 99 + "m", "more than 20 deep", "-"),
        ("prey -> 0 @ m" + "+m" * 101, "more than 100 operations", "+m"),
        ("prey -> 0 @ m" + " " * 500, "the limit is 500", ""),
        ("prey -> 0 @ __import__('os')", "has no meaning", "'os"),
        ("prey -> 0 @ m.real", "has no meaning", "."),
    ],
)
def test_a_mistake_is_refused_with_the_reaction_and_the_place(reaction, words, culprit):
    with pytest.raises(InputError, match=r"edited.toml, line 7, reaction 4, character") as error:
        edited("predators -> 0                  @ m * predators", reaction)
    message, shown, caret = str(error.value).split("\n")
    assert words in message
    assert shown[caret.index("^") :].startswith(culprit)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("title =", "version = 2\ntitle =", "Upgrade mesa-predprey"),
        ("title =", "titel =", "Did you mean 'title'?"),
        ("[species]", "[species]\ncapacity = 1", "cannot be called 'capacity'"),
        ("[species]", '[species]\n"sea lions" = 1', "'sea lions' cannot be a name"),
        ("[species]", "[species]" + "".join(f"\ns{i} = 1" for i in range(15)), "the limit is 16"),
        ("initial = 0.5", "inital = 0.5", "the species 'prey': Unknown key 'inital'"),
        ("initial = 0.5", "initial = -1", "initial must be 0 or more"),
        ("initial = 0.5", "initial = 0,5", "decimal point"),
        ("r = 1.0", 'r = "fast"', "the parameter 'r': default must be a number"),
        ("r = 1.0", "r = nan", "default must be a number"),
        ("r = 1.0", "r = { above = 0 }", "it has no value"),
        ("r = 1.0", "r = { default = 1, slider = [2, 1] }", "[lowest, highest]"),
        ("r = 1.0", "r = { default = 1, log = true }", "Give it slider = [low, high]"),
        ("r = 1.0", f"r = {{ default = 1, symbol = '{'a_' * 900}' }}", "more than 40 characters"),
        ("r = 1.0", "r = 1\nμ = 1\n\N{MICRO SIGN} = 2", "'μ' stands twice in parameters"),
        ("width = 12", 'width = 12\n"width " = 9', "'width' stands twice in defaults"),
        ("default = 1.0", "default = 0", "its default must be a number above 0"),
        ("width = 12", "widht = 12", "Did you mean 'width'?"),
        ("width = 12", "width = 0", "width must be a whole number from 1"),
        ("[defaults]", "[presets.rich]\nparameters = { k = 2 }\n[defaults]", "the preset 'rich'"),
        ('r * prey",', 'r * prey"', "Put a comma after each entry"),
        ("r = 1.0", "r" + ".r" * 20_000 + " = 1", "a key of more than 100 parts"),
        ("r = 1.0", "r = " + "[" * 9000, "Nested too deeply"),
        ("r = 1.0", "r = " + '"\\' * 40_000, "must be TOML"),
        ("r = 1.0", "#" * 100_000, "past the limit of 100,000"),
        (HOLLING_TEXT, 'model = "life-cycle"', "Use predprey sweep"),
        (HOLLING_TEXT, "[species]\nprey = 1\nreactions = []", "above the first [table]"),
    ],
    ids=lambda text: text[:30],
)
def test_a_faulty_file_is_refused(old, new, words):
    with pytest.raises(InputError, match=f"^edited.toml.*{re.escape(words)}"):
        edited(old, new)


def test_rates_with_too_many_operations_in_all_are_refused():
    long = '"prey -> 0 @ m' + "+m" * 100 + '",'
    with pytest.raises(InputError, match="1,010 operations in all, and the limit is 1,000"):
        edited("reactions = [", "reactions = [" + long * 10)


@pytest.mark.timeout(60)
def test_powers_of_powers_are_read_at_once():
    nested = "(" * 19 + "m" + "^1)" * 19
    assert edited("reactions = [", "reactions = [" + f'"prey -> 0 @ {nested}",' * 50)


@pytest.mark.timeout(60)
@pytest.mark.parametrize(
    "factor",
    [
        "9^(999999999 * r / r)",
        "(9 * prey)^(999999999 + 0 * r)",
        "sin(exp(exp(exp(9 + r - r))))",
        " * ".join(["(999999999 * r)^100"] * 6),
    ],
)
def test_a_huge_number_in_disguise_is_not_worked_out(factor):
    assert "fixed point" in edited("m * predators", f"m * predators * {factor}").description()


def test_no_control_character_reaches_a_presets_name():
    cls = edited("[defaults]", '[presets."a\\u001b[2J"]\n[defaults]')
    assert list(cls.presets) == ["a [2J"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_with_greek_names_as_people_save_it(tmp_path, encoding, line_end):
    text = (
        'Reactions = ["ξ → ∅ @ λ * ξ / µ"]\n[species.ξ]\ninitial\xa0= 2\n[parameters]\nλ = 3\nμ = 4'
    )
    (path := tmp_path / "decay.TOML").write_bytes(text.replace("\n", line_end).encode(encoding))
    model = reaction_model(path)(λ=6)
    assert model.network.growth([model.initial_ξ], model.parameters, 0) == [-3]


def test_a_guessed_code_page_is_told(tmp_path):
    (path := tmp_path / "old.toml").write_bytes(
        HOLLING_TEXT.replace("Rosen", "Rösen").encode("cp1252")
    )
    with pytest.warns(UserWarning, match="not UTF-8"):
        assert reaction_model(path).title.startswith("Rösenzweig")


# Fuzzing.

WORDS = [
    *("prey", "predators", "r", "K", "t", "pi", "exp", "min", "log", "sqrt", "abs", "**", "->"),
    *("1e308", "1e-320", ".5", *"012+-*/^(),@→∅²:"),
    *(
        "[",
        "]",
        "{",
        "}",
        "=",
        "'",
        '"',
        "\\",
        "\n",
        "#",
        "\0",
        "\u202e",
        "٣",
        "½",
        "\ud800",
        "inf",
        "true",
    ),
    *("__import__('os')", "lambda: 0", "[species]", "[presets.a]", "1979-05-27", "9" * 5000),
]
FORMULAS = st.recursive(
    st.sampled_from(["prey", "predators", "r", "t", "pi", "0", "1", "2", "0.5", "1e300"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds(
            "{}({})".format,
            st.sampled_from(["-", *FUNCTIONS[:-2]]),
            inner,
        )
        | st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner)
    ),
    max_leaves=8,
)
pytestmark = pytest.mark.filterwarnings("ignore:.*no rate reads")


@settings(max_examples=250, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(
            st.integers(0, len(HOLLING_TEXT)),
            st.integers(0, 6),
            st.sampled_from(WORDS) | st.text(max_size=3),
        ),
        min_size=1,
        max_size=3,
    )
)
def test_a_mangled_file_opens_or_raises_input_error(edits):
    text = HOLLING_TEXT
    for place, length, word in edits:
        text = text[:place] + word + text[place + length :]
    try:
        assert declared_model("mangled", text).species_fields
    except InputError as error:
        assert str(error).startswith("mangled")  # noqa: PT017


@settings(max_examples=250, deadline=None, derandomize=True)
@given(st.sampled_from(["", "prey -> 0 @"]), st.lists(st.sampled_from(WORDS), max_size=9))
def test_any_words_parse_or_raise_input_error(start, words):
    text = " ".join([start, *words])
    try:
        assert parse_reaction(text, ["prey", "predators"], ["r", "K"]).rate_text
    except InputError as error:
        assert 0 <= error.place <= len(text)  # noqa: PT017


@pytest.mark.slow
@settings(max_examples=25, deadline=None, derandomize=True)
@given(FORMULAS)
def test_any_formula_that_parses_can_be_described(formula):
    try:
        cls = edited("m * predators", formula)
    except InputError:
        return
    assert "fixed point" in cls.description()


def test_no_text_of_a_file_is_compiled_or_run():
    seen, is_watching = [], [True]

    def watch(event, arguments):
        if is_watching and event == "compile":
            seen.append(str(arguments[0]))

    sys.addaudithook(watch)
    try:
        cls = declared_model("marked", HOLLING_TEXT.replace("predators", "marked_name"))
        cls.description()
        for level in LEVELS:
            cls(level=level).step()
        compile("a_control", "", "eval")
    finally:
        is_watching.clear()
    assert any("a_control" in source for source in seen)
    assert not any("marked_name" in source for source in seen)
