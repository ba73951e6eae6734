import io
import os

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from mesa_predprey import InputError, read_field
from mesa_predprey.drawing.pixels import field_image
from mesa_predprey.files import reading

CLEAN = "0.1,0.25,0.5\n0.75,1234.5,-2\n"
FIELD = [[0.75, 0.1], [1234.5, 0.25], [-2, 0.5]]
SEMICOLONS = "0,1;0,25;0,5\n0,75;1234,5;-2\n"
TITLED = "Größe der Fläche\n" + CLEAN


def png(pixels, mode=None):
    picture, buffer = Image.fromarray(pixels), io.BytesIO()
    (picture.convert(mode) if mode else picture).save(buffer, "PNG")
    return buffer.getvalue()


def npy(array):
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(TITLED.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        ("地図\n" + CLEAN).encode("cp932"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("-", "−"),
        CLEAN.replace("0.25", "25%"),
        CLEAN.replace("1234.5", '"1,234.5"'),
        SEMICOLONS,
        SEMICOLONS.replace(";", " "),
        SEMICOLONS.replace("1234", "1.234"),
        "sep=;\nSurvey;2024;\n\n" + SEMICOLONS,
        '"0,1","0,25","0,5"\n"0,75","1234,5",-2\n',
        "# from numpy.savetxt\n" + CLEAN,
        "x1,x2,x3\n" + CLEAN,
        pd.read_csv(io.StringIO(CLEAN), header=None).to_csv(),
        '"","V1","V2","V3"\n"1",0.1,0.25,0.5\n"2",0.75,1234.5,-2\n',
    ],
)
@pytest.mark.filterwarnings("error::UserWarning")
def test_a_csv_reads_the_same_however_it_was_saved(read, content):
    assert read(content).tolist() == FIELD


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,2,3\n\n4,5\n", r"map\.csv, line 3: 2 cells, but line 1 has 3"),
        ("x,2,3\n4,5,6\n", r"line 1, column 1: 'x' is not a number"),
        ("nan,nan\n4,5\n", r"line 1, column 1: 'nan' is not a number"),
        (",1,2\n4,5,6\n", "line 1, column 1: the cell is empty"),
        ("1,2\n1_0,5\n", "line 2, column 1: '1_0' is not a number"),
        ("1;2\n1.500;3\n", "line 2, column 1: '1.500' may have a decimal mark or a thousands"),
        ("0,5;2\n0.5;3\n", "line 2, column 1: '0.5' does not go with the decimal comma"),
        ('1,2\n3,"4\n5,6\n', "line 2: a quote is never closed"),
        ("1,2\n3,1e999\n", "finite"),
        ("only a title\n", "holds no numbers"),
        (b"", "holds no numbers"),
        (CLEAN.encode("utf-16")[:-1], "line 2: the UTF-16 text is damaged"),
        (b"PK\x03\x04 a workbook", "Save it as CSV"),
        (npy(np.eye(2)), "not a text file"),
    ],
)
def test_a_doubtful_csv_is_refused_with_its_place(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA", "P"])
def test_a_png_has_its_top_row_at_the_highest_y(read, mode):
    pixels = np.array([[255, 0, 0], [0, 0, 51]], np.uint8)
    assert read(png(pixels, mode), "map.PNG").tolist() == [[0, 1], [0, 0], [0.2, 0]]


def test_a_png_is_drawn_the_same_way_up_as_in_its_file(read):
    pixels = np.array([[255, 255, 0], [0, 0, 0]], np.uint8)
    drawn = np.asarray(field_image("prey", read(png(pixels), "map.png"), (0, 1)))
    assert np.array_equal(drawn == drawn[0, 0], pixels == 255)


def test_a_png_keeps_16_bits_and_can_be_scaled(read):
    deep = png(np.array([[0, 1, 65535]], np.uint16))
    assert read(deep, "map.png").ravel().tolist() == [0, 1 / 65535, 1]
    assert read(deep, "map.png", black=0.9, white=0.1)[[0, 2], 0] == pytest.approx([0.9, 0.1])
    counts = read(png(np.arange(256, dtype=np.uint8)[None]), "map.png", white=255)
    assert counts.ravel().tolist() == list(range(256))


def test_an_npy_is_indexed_x_y_already(read):
    assert read(npy(np.array(FIELD, ">f8", order="F")), "map.npy").tolist() == FIELD


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (png(np.array([[[0, 0, 0], [9, 0, 0]]], np.uint8)), "a.png", "row 1, column 2 is coloured"),
        (png(np.zeros((1, 1, 4), np.uint8)), "a.png", "transparent"),
        (png(np.eye(50, dtype=np.uint8))[:60], "a.png", "damaged"),
        (npy(np.eye(9))[:-8], "a.npy", "damaged"),
        (npy(np.zeros(3)), "a.npy", r"shape \(3,\)"),
        (npy(np.eye(2) * 1j), "a.npy", "real numbers"),
        (npy(np.full((2, 2), np.nan)), "a.npy", "finite"),
        (b"", "a.jpg", r"Save it as one of \.csv"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_binary_file_is_refused(read, content, name, message):
    with pytest.raises(InputError, match=message):
        read(content, name)


def test_an_npy_is_never_unpickled(read, tmp_path):
    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "unpickled"),)

    with pytest.raises(InputError, match="plain numbers"):
        read(npy(np.array([[MakesAFolder()]])), "map.npy")
    assert not (tmp_path / "unpickled").exists()


def test_oversized_files_are_refused_by_a_stated_limit(read, tmp_path, monkeypatch):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(33 * 10**6)
    with pytest.raises(InputError, match="limit of 32 MB"):
        read_field(tmp_path / "large.csv")
    with pytest.raises(InputError, match="limit of 4,000,000 lines"):
        read("1\n" * 4_000_001)
    monkeypatch.setattr(reading, "MOST_SITES", 8)
    for name, content in {"a.png": png(np.eye(3, dtype=np.uint8)), "a.npy": npy(np.eye(3))}.items():
        with pytest.raises(InputError, match="3 × 3 sites, past the limit of 8"):
            read(content, name)


def test_a_missing_file_or_a_folder_is_named(tmp_path):
    with pytest.raises(InputError, match=r"no file .*absent\.csv"):
        read_field(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is not a file"):
        read_field(tmp_path)
