"""Deep and transparent PNGs, GeoTIFFs and workbooks."""

import io
import struct
import sys
import zipfile
import zlib

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from mesa_predprey import InputError
from mesa_predprey.files.tabular import workbooks

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LEVELS = np.array([[100, 200, 300], [0, 40_001, 65_535]])
NODATA, METADATA, TRANSFORMATION = 42113, 42112, 34264


def deep_png(channels, transparent=None):
    """Pillow cannot write these."""

    def chunk(kind, data):
        return struct.pack(f">I4s{len(data)}sI", len(data), kind, data, zlib.crc32(kind + data))

    pixels = np.dstack(channels).astype(">u2")
    kind = {1: 0, 2: 4, 3: 2, 4: 6}[len(channels)]
    parts = [chunk(b"IHDR", struct.pack(">IIBB3x", *pixels.shape[1::-1], 16, kind))]
    if transparent is not None:
        parts.append(chunk(b"tRNS", struct.pack(">H", transparent) * len(channels)))
    parts.append(chunk(b"IDAT", zlib.compress(b"".join(b"\0" + row.tobytes() for row in pixels))))
    return b"\x89PNG\r\n\x1a\n" + b"".join(parts) + chunk(b"IEND", b"")


def saved_tiff(pixels, **options):
    Image.fromarray(pixels).save(file := io.BytesIO(), "TIFF", **options)
    return file.getvalue()


def packed_tiff(values, order, predictor):
    """One deflated strip, in any type and byte order."""
    (height, width), size = values.shape, values.itemsize
    if predictor == 3:
        planes = values.astype(f">f{size}").view("u1").reshape(height, width, size)
        data = np.diff(planes.transpose(0, 2, 1).reshape(height, -1), prepend=np.uint8(0))
    else:
        data = values.view(f"u{size}")
        data = np.diff(data, prepend=data.dtype.type(0)) if predictor == 2 else data
    strip = zlib.compress(data.astype(data.dtype.newbyteorder(order)).tobytes())
    tags = {256: width, 257: height, 258: 8 * size, 259: 8, 262: 1, 273: 8, 279: len(strip)}
    tags |= {317: predictor, 339: " uif".index(values.dtype.kind)}
    entries = b"".join(struct.pack(f"{order}HHIH2x", tag, 3, 1, v) for tag, v in tags.items())
    start = (b"II" if order == "<" else b"MM") + struct.pack(f"{order}HI", 42, 8 + len(strip))
    return start + strip + struct.pack(f"{order}H", len(tags)) + entries + bytes(4)


def workbook(options=None, **sheets):
    with pd.ExcelWriter(file := io.BytesIO(), engine="openpyxl") as writer:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(writer, sheet_name=name, **options or {})
    return file.getvalue()


def edited(book, old, new):
    with zipfile.ZipFile(io.BytesIO(book)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(old, new))
    return file.getvalue()


@pytest.mark.parametrize("colours", [1, 3])
@pytest.mark.parametrize("alpha", [False, True])
def test_a_deep_png_keeps_every_bit_and_its_nodata(drawn, colours, alpha):
    opaque = deep_png([LEVELS] * colours + [LEVELS * 0 + 65_535] * alpha)
    assert drawn(opaque, "a.png", white=65_535) == LEVELS.tolist()
    channels = [LEVELS] * colours + [(LEVELS != 200) * 65_535] * alpha
    holed = deep_png(channels, None if alpha else 200)
    with pytest.raises(InputError, match=r"row 1, column 2 is transparent.*nodata=0"):
        drawn(holed, "a.png")
    assert drawn(holed, "a.png", white=65_535, nodata=7)[0] == [100, 7, 300]


def test_a_flaw_in_the_low_bytes_is_seen(read):
    with pytest.raises(InputError, match="coloured"):
        read(deep_png([LEVELS, LEVELS, LEVELS ^ 1]), "a.png")
    with pytest.raises(InputError, match="partly transparent"):
        read(deep_png([LEVELS, LEVELS * 0 + 65_534]), "a.png", nodata=0)


@pytest.mark.parametrize("kind", ["u1", "i1", "u2", "i2", "u4", "i4", "i8", "f4", "f8"])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("predicted", [False, True])
def test_a_tiff_holds_its_own_values(drawn, kind, order, predicted):
    values = np.array([[100, -5, 3], [0, 17, -2]]).astype(kind)
    values = values / 7 if kind[0] == "f" else values
    predictor = (3 if kind[0] == "f" else 2) if predicted else 1
    assert drawn(packed_tiff(values, order, predictor), "a.tif") == values.tolist()


@pytest.mark.parametrize("nodata", ["-9999", "nan", "-3.4028234663852886e+38", "0.1"])
@pytest.mark.parametrize("compression", ["raw", "tiff_lzw"])
def test_a_geotiffs_nodata_needs_a_value(drawn, nodata, compression):
    pixels = np.array([[1, 2], [float(nodata), 4]], "f4")
    content = saved_tiff(pixels, tiffinfo={NODATA: nodata}, compression=compression)
    with pytest.raises(InputError, match=r"row 2, column 1: .* NODATA"):
        drawn(content, "a.tif")
    assert drawn(content, "a.tif", nodata=3) == [[1, 2], [3, 4]]


def test_a_geotiff_is_scaled_and_turned_north_up(drawn):
    south_up = tuple(np.eye(4).ravel().tolist())
    scale = '<Item name="SCALE" sample="0" role="scale">0.5</Item>'
    tags = {TRANSFORMATION: south_up, METADATA: scale}
    content = saved_tiff(np.array([[2, 4], [6, 8]], "u1"), tiffinfo=tags)
    assert drawn(content, "a.tiff") == [[3, 4], [1, 2]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (saved_tiff(np.zeros((2, 2, 3), "u1")), "3 bands"),
        (
            saved_tiff(
                np.eye(2, dtype="u1"), save_all=True, append_images=[Image.new("L", (2, 2))]
            ),
            "several pages",
        ),
        (saved_tiff(np.eye(2, dtype="u1"), tiffinfo={TRANSFORMATION: (1.0,) * 16}), "rotated"),
        (saved_tiff(np.eye(40, dtype="f4"))[:900], "damaged"),
        (b"II", "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_tiff_that_is_not_one_plain_band_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, "a.tif")


def test_a_workbook_is_read_like_a_csv(drawn):
    rates = [[0.25, 1.234, 3], [1e-7, 5, 6]]
    assert drawn(workbook(rates=rates), "a.xlsx") == rates
    with pytest.raises(InputError, match="line 2, column 3: '#DIV/0!'"):
        drawn(workbook(rates=[[1, "#DIV/0!"], [2, 3]]), "a.xlsx")
    offset = workbook({"header": False, "index": False, "startrow": 1, "startcol": 1}, rates=rates)
    with pytest.warns(UserWarning, match="line 1 and column 1: the cells are all empty"):
        assert drawn(offset, "a.xlsx") == rates


def test_one_of_several_sheets_must_be_named(drawn):
    book = workbook(prey=[[5, 2], [3, 4]], predators=[[9, 8], [7, 6]])
    with pytest.warns(UserWarning, match="the first was read"):
        assert drawn(book, "a.xlsx") == [[5, 2], [3, 4]]
    assert drawn(book, "a.xlsx", sheet="predators") == [[9, 8], [7, 6]]
    with pytest.raises(InputError, match="Did you mean 'prey'"):
        drawn(book, "a.xlsx", sheet="pray")


def test_a_formula_counts_by_its_stored_value(drawn):
    book = workbook(prey=[[5, "=B2*2"], [3, 4]])
    with pytest.raises(InputError, match="cell C2: the formula has no stored value"):
        drawn(book, "a.xlsx", nodata=0)
    assert drawn(edited(book, b"</f>", b"</f><v>10</v>"), "a.xlsx") == [[5, 10], [3, 4]]
    with pytest.warns(UserWarning, match="ever calculated"):
        drawn(edited(book, b"</f>", b"</f><v>0</v>"), "a.xlsx")


def test_a_small_workbook_cannot_unpack_into_a_huge_one(read, monkeypatch):
    book = workbook(prey=[[5, 2], [3, 4]])
    monkeypatch.setattr(workbooks, "MOST_UNPACKED_MEGABYTES", 1)
    monkeypatch.setattr(workbooks, "MOST_CELLS", 1000)
    with pytest.raises(InputError, match="unpacks to 2 MB"):
        read(edited(book, b"<sheetData>", b"<sheetData>" + b" " * 2_000_000), "a.xlsx")
    with pytest.raises(InputError, match="limit of 1,000 cells"):
        read(edited(book, b'<row r="3"', b'<row r="999999999"'), "a.xlsx")
    with pytest.raises(InputError, match="not an XLSX workbook"):
        read(book[:500], "a.xlsx")


def test_without_openpyxl_the_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"pip install ..\[xlsx\]"):
        read(b"", "a.xlsx")
