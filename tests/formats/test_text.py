import codecs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from trussopt_gui.formats import text
from trussopt_gui.model.errors import InputError

SAMPLE = "Stab;Fläche [cm²]\nTräger;2,5\n"


@pytest.mark.parametrize(
    "data",
    [
        *(SAMPLE.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        codecs.BOM_UTF16_BE + SAMPLE.encode("utf-16-be"),
        codecs.BOM_UTF8 * 2 + SAMPLE.encode(),
        SAMPLE.replace("\n", "\r\n").encode() + b"\x1a",
        SAMPLE.replace("\n", "\r").encode(),
    ],
)
def test_unicode_is_read_without_a_warning(data):
    assert text.decode(data, "a.csv", warn=pytest.fail) == SAMPLE


@pytest.mark.parametrize(
    ("words", "page"), [(SAMPLE, "cp1252"), ("id;имя\n1;Верхний пояс\n2;Нижний пояс\n3;Раскос фермы\n", "cp1251")]
)
def test_a_guessed_code_page_is_reported(words, page):
    heard = []
    assert text.decode(words.encode(page), "a.csv", warn=heard.append) == words
    assert len(heard) == 1 and page in heard[0] and "a.csv, line 1" in heard[0]
    assert text.decode(words.encode(page), "a.csv", page, pytest.fail) == words


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\0", None, "not a text file"),
        (b"a\n\xe4\n", "utf-8", "line 2: this is not utf-8"),
        (b"a", "klingon", "not an encoding"),
        (b"a", "base64", "not an encoding"),
    ],
)
def test_what_cannot_be_decoded_is_refused(data, encoding, message):
    with pytest.raises(InputError, match=message):
        text.decode(data, "a.csv", encoding)


def test_files_that_cannot_be_read(tmp_path):
    (tmp_path / "a").write_bytes(b"12345")
    assert text.read_bytes(tmp_path / "a", 5) == b"12345"
    for name, message in (("a", "larger than the limit"), ("b", "no such file"), (".", "is a folder")):
        with pytest.raises(InputError, match=message):
            text.read_bytes(tmp_path / name, 4)


@pytest.mark.parametrize(
    ("pasted", "rows"),
    [
        ("a\t1,5\r\nb\t2\r\n", [["a", "1,5"], ["b", "2"]]),
        ("a;1,5\n\n;\nb; 2 ", [["a", "1,5"], ["b", "2"]]),
        ("sep=|\na|1\n", [["a", "1"]]),
        ('"a, b",1\n"c\nd",2', [["a, b", "1"], ["c d", "2"]]),
        ("2,5\n3,25\n", [["2,5"], ["3,25"]]),
        ("2, 5\n3, 25\n", [["2", "5"], ["3", "25"]]),
        ("\ufeffa\u00a0,\u200b1", [["a", "1"]]),
        ("", []),
    ],
)
def test_pasted_cells(pasted, rows):
    assert text.split_cells(pasted) == rows


def test_an_open_quotation_mark_does_not_swallow_the_rest():
    with pytest.raises(InputError, match="row 2: a quotation mark isn't closed"):
        text.split_cells('a,1\n"b,2\nc,3\n')


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        ("2,5", None, 2.5),
        ("1.234,5", None, 1234.5),
        ("1,234.5", None, 1234.5),
        ("1\u202f234,5", None, 1234.5),
        ("1'234.5", None, 1234.5),
        ("0,125", None, 0.125),
        ("−2,1E+05", None, -210000),
        ("(12.5)", None, -12.5),
        ("12.5-", None, -12.5),
        ("1.234", None, 1.234),
        ("1.234", ",", 1234),
        ("1,234", ",", 1.234),
        ("1,234", ".", 1234),
    ],
)
def test_numbers(cell, mark, value):
    assert text.cell_number(cell, mark) == value


@pytest.mark.parametrize(
    ("cell", "mark", "message"),
    [
        ("1,234", None, "may be 1.234 or 1234"),
        ("2.5", ",", "doesn't fit the decimal comma"),
        ("1e999", None, "too large"),
        ("", None, "empty"),
        *((cell, None, "not a number") for cell in ("nan", "inf", "1_000", "10²", "1.2.3", "#REF!", "--5", "(-5)")),
    ],
)
def test_doubtful_numbers_are_refused(cell, mark, message):
    with pytest.raises(InputError, match=message):
        text.cell_number(cell, mark)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_number_reads_back_with_either_mark(value):
    assert text.cell_number(repr(value), ".") == value
    assert text.cell_number(repr(value).replace(".", ","), ",") == value


def test_ids():
    cells = ["1.0", "1,00", "1.00E+00", "1E+00", " 1 ", "1.10", "007", "N1.0"]
    assert [text.cell_id(cell) for cell in cells] == ["1", "1", "1", "1", "1", "1.10", "007", "N1.0"]
