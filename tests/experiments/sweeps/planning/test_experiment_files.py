"""Experiment files and designs as people save them, and the stored samples of each format."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from mesa_predprey import InputError, read_failures, read_results, read_snapshots, sweep
from tests.experiments.sweeps.toys import TINY, table

SAMPLES = Path(__file__).parents[3] / "samples"

DESIGN = "label,prey_birth,immobile_prey,initial\nwood,0.25,true,random\nmoor,0.5,false,random\n"
GERMAN = DESIGN.replace(",", ";").replace(".", ",").replace("true", "WAHR")
EXPERIMENT = (
    '# Größe\nmodel = "disordered-lattice"\nsteps = 1\n[parameters]\nprey_birth = [0.1, 0.2]\n'
)


@pytest.fixture
def from_design(tmp_path):
    def run(content):
        path = tmp_path / "runs.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return table("disordered-lattice", TINY, design=path, steps=0, out=tmp_path / "out")

    return run


@pytest.fixture
def from_file(tmp_path):
    def run(content):
        path = tmp_path / "study.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_results(sweep(str(path), out=tmp_path / "out", workers=0, progress=False))

    return run


@pytest.mark.parametrize(
    "content",
    [
        DESIGN,
        DESIGN.encode("utf-8-sig"),
        DESIGN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        ("Läufe für März;;;\n;;;\n" + GERMAN).encode("cp1252"),
        "The effect of prey_birth, by label\n\n" + DESIGN.replace("\n", "\n,,,\n"),
        DESIGN.replace("prey_birth", " Prey Birth ").replace("random", "Random "),
        DESIGN.replace("initial", "initial,Notes").replace("0.25", "25%"),
        "".join(f"{i},{line}\n" for i, line in zip(["", 0, 1], DESIGN.split(), strict=True)),
    ],
)
@pytest.mark.filterwarnings("error::UserWarning")
def test_a_design_reads_the_same_however_it_was_saved(from_design, content):
    runs = from_design(content)[["label", "prey_birth", "immobile_prey"]]
    assert runs.to_numpy().tolist() == [["wood", 0.25, True], ["moor", 0.5, False]]


def test_one_column_may_have_decimal_commas(from_design):
    assert from_design("predation\n0,25\n0,5\n")["predation"].tolist() == [0.25, 0.5]


@pytest.mark.parametrize(("encoding", "title"), [("cp1252", b""), ("utf-8", b"stray \xe9\n")])
def test_a_guessed_code_page_is_reported_where_it_matters(from_design, encoding, title):
    with pytest.warns(UserWarning, match="line [34]: .*Windows-1252.*'Wäldchen'"):
        runs = from_design(title + DESIGN.replace("moor", "Wäldchen").encode(encoding))
    assert runs["label"][1] == "Wäldchen"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Title\nwidth,predaton\n4,0.5\n", r"runs\.csv, line 2: .*Did you mean 'predation'"),
        ("widht,predaton\n4,0.5\n", "line 1: .*Did you mean 'width'"),
        ("width,predation\n\n4,2\n", "line 3: predation must be"),
        ("width,predation\n4,\n", "line 2, column predation: the cell is empty"),
        ("width,predation\n4,0,5\n", "line 2: 3 cells, but the header has 2"),
        ("width;max_population\n4;1.000\n", "line 2, column max_population: .*thousands"),
        ("width,Width\n4,5\n", "'width' comes twice"),
        ("width,,height\n4,7,5\n", "column 2 has no heading"),
        ("4.1e-01 4.7e-01\n6.2e-01 1.4e-02\n", "line 1: the header is missing"),
        ("# sample\n0.5,8\n", "line 2: the header is missing"),
        ("immobile_prey\n0.5\n", "must be true or false"),
        ('width,label\n4,"open\n5,next\n', "line 2: a quote is never closed"),
        ("width\n", "no rows"),
        ("", "is empty"),
        pytest.param("width\n" + "4\n" * 100_001, "limit of 100,000", id="too long"),
    ],
)
def test_a_doubtful_design_is_refused_with_its_place(from_design, content, message):
    with pytest.raises(InputError, match=message):
        from_design(content)


@pytest.mark.parametrize(
    "content",
    [
        *(EXPERIMENT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252")),
        EXPERIMENT.replace("\n", "\r\n").replace(" = ", "\xa0=\xa0"),
        EXPERIMENT.replace("[param", "[Param").replace("prey_birth", "Prey-Birth"),
    ],
)
def test_an_experiment_reads_the_same_however_it_was_saved(from_file, content):
    assert from_file(content)["prey_birth"].tolist() == [0.1, 0.1, 0.2, 0.2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (EXPERIMENT + "predation = 0,5\n", r"study\.toml, line 6: .*decimal point"),
        (EXPERIMENT.replace('"', "“"), "line 2: .*straight quotes"),
        (EXPERIMENT + "immobile_prey = True\n", "line 6: .*small letters"),
        (EXPERIMENT + "replicates = 2\n", r"above the line \[parameters\]"),
        (EXPERIMENT + "predation = 2\n", r"study\.toml: predation must be"),
        (EXPERIMENT + "every = 2\n", r"above the line \[parameters\]"),
        (EXPERIMENT + "predation = 0.1 - 0.5\n", "Write a range as"),
        (EXPERIMENT + "predation = { 0.1, 0.5 }\n", "Write a range as"),
        (EXPERIMENT + 'predation = { "from": 0.1, "to": 0.5 }\n', "Write a range as"),
        (EXPERIMENT + "initial = [random]\n", "Put text between quotes"),
        ("```toml\n" + EXPERIMENT, "line 1: .*Remove this line"),
        ("workers = 2\n" + EXPERIMENT, "Give it as --workers"),
        ("replicats = 2\n" + EXPERIMENT, "Did you mean 'replicates'"),
        ("version = 2\n" + EXPERIMENT, "version 2.*Upgrade"),
        ("steps = 1\n", "names no model"),
        ('model = "life-cycle"\nparameters = 3\n', "parameters must be a table"),
        pytest.param("x = " + "[" * 5000, "Nested too deeply", id="too deep"),
        pytest.param("#" * 1_000_001, "limit of 1 MB", id="too long"),
    ],
)
def test_a_bad_experiment_file_is_refused(from_file, content, message):
    with pytest.raises(InputError, match=message):
        from_file(content)


def test_files_are_found_beside_the_file_that_names_them(from_file, tmp_path):
    (tmp_path / "own").mkdir()
    (tmp_path / "own/runs.csv").write_text("predation\nrate.npy\n")
    np.save(tmp_path / "own/rate.npy", np.full((3, 2), 0.5))
    Image.new("L", (3, 2), 255).save(tmp_path / "own/prey.png")
    runs = from_file(
        "model = 'disordered-lattice'\nsteps = 0\ndesign = 'own\\runs.csv'\n"
        "[fields]\nprey = { file = 'own/prey.png', white = 5 }\n"
    )
    assert runs[["predation", "prey"]].to_numpy().tolist() == [["rate.npy", 30]]


def test_the_stored_folder_of_version_1_still_reads():
    folder = SAMPLES / "sweep-v1"
    results, snapshots = read_results(folder), read_snapshots(folder)
    assert results["step"].tolist() == [0, 2, 3] * 2
    assert results["predation"].tolist() == [0.25] * 3 + [0.75] * 3
    assert results["size"].dropna().map(list).tolist() == [[4, 3]] * 2
    assert snapshots["prey"].map(np.sum).tolist() == results.query("step == 3")["prey"].tolist()
    assert read_failures(folder).empty


def test_the_stored_experiment_keeps_its_seeds_and_resumes_its_folder(tmp_path):
    experiment, settings = SAMPLES / "experiment-v1.toml", {"workers": 0, "progress": False}
    folder = shutil.copytree(SAMPLES / "sweep-v1", tmp_path / "old")
    assert sweep(experiment, out=folder, replicates=2, **settings).computed == 2
    fresh = read_results(sweep(experiment, out=tmp_path / "new", **settings))
    assert fresh["seed"].equals(read_results(SAMPLES / "sweep-v1")["seed"])
