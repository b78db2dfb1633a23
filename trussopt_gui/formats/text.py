"""Text as people really save and paste it: encodings, delimiters, numbers and ids.

Every reader of text goes through here. What is ambiguous is refused, or reported through `warn`.
"""

import codecs
import csv
import io
import logging
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path

from trussopt_gui.model.errors import InputError

Warn = Callable[[str], None]
log_warning: Warn = logging.getLogger(__name__).warning

MAX_FILE_BYTES = 200 * 2**20
DELIMITERS = "\t;|,"
"""In order of trust: a comma may be part of a number."""

_MARKS = (  # UTF-32's marks begin with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874, 932, 936, 949, 950)]
_NOT_WESTERN = re.compile(r"[À-ÿ]{3}|[^\x00-\x7fÀ-ÿŒœŠšŽž²³°ºªµ€£§±·–—‘’“”„«»…\xa0]|[£³²][^\W\d]|[ðþÐÞý]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_INVISIBLE = dict.fromkeys(map(ord, "\0\ufeff\u200b\u200e\u200f"))
_SIGNS = str.maketrans("−–‒’", "---'")
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{group} ']\d{{3}})+)([{mark}]\d*)?([eE][+-]?\d+)?", re.ASCII
    )
    for mark, group in (".,", ",.")
}
_END = "\ud800"
"""In no decoded text. Put after the last row, it shows whether a quoted cell ran on to the end."""
_MARK_NAMES = {".": "point", ",": "comma"}


def read_bytes(path: Path | str, limit: int = MAX_FILE_BYTES) -> bytes:
    """A whole file, refused before reading if it is larger than `limit` bytes."""
    path = Path(path)
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Choose a file in it.")
        data = b""
        if (size := path.stat().st_size) <= limit:
            with path.open("rb") as file:
                data = file.read((size or limit) + 1)  # a pipe has no size
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} can't be read: {error.strerror}. Close it elsewhere, or use a copy.") from None
    if max(size, len(data)) > limit:
        raise InputError(f"{path} is larger than the limit of {limit / 2**20:.3g} MB. Save only the truss in it.")
    return data


def read_text(
    path: Path | str, encoding: str | None = None, *, limit: int = MAX_FILE_BYTES, warn: Warn = log_warning
) -> str:
    """A file's text, with `\\n` line ends and no byte-order mark. A guessed code page is reported to `warn`."""
    return decode(read_bytes(path, limit), str(path), encoding, warn)


def decode(data: bytes, name: str, encoding: str | None = None, warn: Warn = log_warning) -> str:
    """Decode by the byte-order mark, else by `encoding`, else as UTF-8, else by the likeliest Windows code page."""
    known = _marked_encoding(data) or encoding
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"'{encoding}' is not an encoding. Try utf-8, cp1252, cp1250 or cp1251.") from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        line = data.count(b"\n", 0, start) + 1
        if known:
            raise InputError(f"{name}, line {line}: this is not {known} text. Save the file again as UTF-8.") from None
        _refuse_binary(data[:4096].decode("latin-1"), name)
        text, guess = _decode_legacy(data, name, line)
        word = next(word for word in re.split(r'[\n\r\t ,;"]+', text) if not word.isascii())
        warn(
            f"{name}, line {line}: the file is not UTF-8, and was read as {guess}, which gives '{word[:40]}'. "
            "If that is wrong, choose its encoding or save it as UTF-8."
        )
    _refuse_binary(text[:4096], name)
    return text.lstrip("\ufeff").rstrip("\0\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for zeros, others, encoding in ((head[1::2], head[::2], "utf-16-le"), (head[::2], head[1::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return "utf-8" if data.startswith(codecs.BOM_UTF8) else None


def _refuse_binary(head: str, name: str) -> None:
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", head.rstrip("\0"))) > max(2, len(head) // 50):
        raise InputError(f"{name} is not a text file. Check that it is the right file, and has the right extension.")


def _decode_legacy(data: bytes, name: str, line: int) -> tuple[str, str]:
    """The text and the name of its likeliest encoding."""
    mixed = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(mixed))
    if len(mixed) - len(mixed.encode("ascii", "ignore")) >= 3 * strays:
        text = _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), mixed)
        return text, "UTF-8 with some letters in cp1252"
    western = data.decode("cp1252", "replace")
    if not _NOT_WESTERN.search(western):
        return western, "cp1252"

    from charset_normalizer import from_bytes

    words = dict.fromkeys(word for word in re.split(rb'[\n\r\t,;"]+', data) if not word.isascii())
    sample = b" ".join(islice(words, 500))
    pages = [match.encoding for match in from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=1.0)]
    for page in [*pages, "cp1252"]:
        try:
            return data.decode(page), page
        except UnicodeError:
            continue
    raise InputError(f"{name}, line {line}: the text is in an unknown encoding. Save the file again as UTF-8.")


def clean_cell(text: str) -> str:
    """A cell's text without padding or invisible marks, with plain spaces and composed accents."""
    if not text.isascii() or "\0" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def find_delimiter(text: str) -> str | None:
    """The delimiter that a `sep=` line names, or that most rows have. None for a single column."""
    if stated := re.match(r'\s*"?sep=([^\n"])', text, re.IGNORECASE):
        return stated[1]
    lines = [line for line in re.sub(r'"[^"]*"', "q", text[:50_000]).split("\n") if not line.startswith("#")]
    rows = {delimiter: sum(delimiter in line.strip(" ") for line in lines) for delimiter in DELIMITERS}
    padded = sum(bool(re.search(r"[,;]\t", line)) for line in lines)
    if padded and padded == rows["\t"] > 1:
        rows["\t"] = 0
    most = max(rows.values())
    return next((delimiter for delimiter, count in rows.items() if count > 0.6 * most), None)


def numbered_rows(text: str, delimiter: str | None) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds anything, with its line number. Code fences and a `sep=` line are left out."""
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter or "\t", skipinitialspace=True)
    number = 1
    try:
        for row in reader:
            if row and row[-1].endswith(_END):
                if row != [_END]:
                    raise InputError(f"row {number}: a quotation mark isn't closed. Close it, or remove it.")
                return
            cells = [clean_cell(cell) for cell in row]
            if any(cells) and not cells[0].lower().startswith(("```", "sep=")):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"row {number}: a cell is too long. Look for a quotation mark that isn't closed.") from None


def split_cells(text: str) -> list[list[str]]:
    """Pasted or CSV text as rows of cleaned cells, without empty rows.

    Lines that each hold one number like `2,5` are one column, as a spreadsheet copies it.
    """
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    delimiter = find_delimiter(text)
    if delimiter == "," and all(_readings(line) and ", " not in line for line in text.split("\n") if line.strip()):
        delimiter = None
    return [cells for _, cells in numbered_rows(text, delimiter)]


def _readings(text: str) -> dict[str, float]:
    """What a cell is worth under each decimal mark that can read it."""
    text = text.strip()
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub("[²³¹⁰-₉]", "?", clean_cell(text))).translate(_SIGNS)
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    return {
        mark: float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(",", "."))
        for mark, pattern in _NUMBERS.items()
        if len(text) < 100 and pattern.fullmatch(text)
    }


def is_number(text: str) -> bool:
    return bool(_readings(text))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark shown by the first cell that can be read in only one way, such as `2,5` or `1,234.5`."""
    for cell in cells:
        if ("." in cell or "," in cell) and len(readings := _readings(cell)) == 1:
            return next(iter(readings))
    return None


def cell_number(text: str, decimal: str | None = None, *, trust_point: bool = True) -> float:
    """A cell's finite number. The caller adds the file and row to the InputError.

    `decimal` is the table's mark, where `decimal_mark` found one. Without it `1,234` is refused as ambiguous,
    and so is `1.234` unless `trust_point`.
    """
    readings = _readings(text)
    shown = text.strip()[:40]
    if not readings:
        raise InputError(f"'{shown}' is not a number. Correct it." if shown else "the cell is empty. Enter a number.")
    if decimal is not None:
        if decimal not in readings:
            raise InputError(
                f"'{shown}' doesn't fit the decimal {_MARK_NAMES[decimal]} of the other numbers. Use one mark for all."
            )
        value = readings[decimal]
    elif len(set(readings.values())) == 1:
        value = next(iter(readings.values()))
    elif trust_point and "," not in text:
        value = readings["."]
    else:
        small, large = sorted(readings.values(), key=abs)
        raise InputError(
            f"'{shown}' may be {small:.10g} or {large:.10g}. Write it without a thousands separator, "
            "or with one more decimal."
        )
    if not math.isfinite(value):
        raise InputError(f"'{shown}' is too large a number. Correct it.")
    return value


def cell_id(text: str) -> str:
    """A cell as an id. A spreadsheet's `1.0`, `1,00` or `1.00E+00` is `1`; `1.10` and `007` stay as they are."""
    text = clean_cell(text)
    if whole := re.fullmatch(r"(-?\d+)[.,]0+", text):
        return whole[1]
    if re.fullmatch(r"\d([.,]\d+)?[eE]\+0*\d", text) and (value := float(text.replace(",", "."))).is_integer():
        return str(int(value))
    return text
