"""A text file, or each sheet of a workbook, as numbered rows of cells."""

import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from trussopt_gui.formats import text
from trussopt_gui.formats.importing import WORKBOOK_SUFFIXES, limits
from trussopt_gui.formats.importing.outcome import Remarks
from trussopt_gui.formats.records import naming
from trussopt_gui.model.errors import InputError

Cell = str | float
"""A float where a workbook holds a number. An empty cell is ''."""

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_RULE = re.compile(r"[-=:+ ]*[-=]{3}[-=:+ ]*")


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    """The last is not empty."""


@dataclass(frozen=True)
class Sheet:
    path: Path
    title: str | None
    """None for a text file."""
    rows: list[Row]
    delimiter: str | None = None

    @property
    def name(self) -> str:
        return self.path.name if self.title is None else f"{self.path.name}:{self.title}"

    @property
    def place(self) -> str:
        """For a message."""
        return str(self.path) if self.title is None else f"{self.path}, sheet {self.title}"


def shown(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or text.is_number(cell)


def trimmed(cells: list[Cell]) -> list[Cell]:
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def read_sheets(path: Path, encoding: str | None, remarks: Remarks) -> list[Sheet]:
    data = text.read_bytes(path, limits.TABLE_BYTES)
    if data.startswith(_OLD_OFFICE):
        raise InputError(f"{path} is an old Excel file, or has a password. Save it as XLSX with no password.")
    if data.startswith(b"PK\x03\x04") or path.suffix.lower() in WORKBOOK_SUFFIXES:
        with naming(path):
            return _read_workbook(path, data, remarks)
    content = text.decode(data, str(path), encoding, remarks.warnings.append)
    with naming(path):
        return [_read_text(path, content)]


def _check_size(rows: int, cells: int) -> None:
    if rows > limits.MOST_ROWS or cells > limits.MOST_CELLS:
        raise InputError(
            f"it is over the limit of {limits.MOST_ROWS:,} rows or {limits.MOST_CELLS:,} cells. "
            "Save only the truss's tables in it."
        )


def _read_text(path: Path, content: str) -> Sheet:
    delimiter = text.find_delimiter(content)
    _check_size(content.count("\n"), content.count(delimiter or "\t"))
    if delimiter is None:  # columns set apart by spaces, where a unit belongs to the heading before it
        content = re.sub(r" (?=[(\[])", "", re.sub(r" +", " ", content))
        _check_size(0, content.count(" "))
    rows = [
        Row(number, trimmed(list(cells)))
        for number, cells in text.numbered_rows(content, delimiter or " ")
        if not _RULE.fullmatch("".join(cells))
    ]
    return Sheet(path, None, _without_margin(rows), delimiter)


def _without_margin(rows: list[Row]) -> list[Row]:
    margin = min((next(n for n, cell in enumerate(row.cells) if cell != "") for row in rows), default=0)
    return [Row(number, cells[margin:]) for number, cells in rows] if margin else rows


def _read_workbook(path: Path, data: bytes, remarks: Remarks) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
                limit = limits.UNPACKED_BYTES // 2**20
                raise InputError(
                    f"it unpacks to more than the limit of {limit} MB. Save only the truss's tables in it."
                )
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which aren't read
            return list(_sheets(path, data, remarks))
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl passes on whatever zipfile and the XML parser raise
        raise InputError("this is damaged, or is not an XLSX workbook. Save it again as XLSX or CSV.") from None


def _sheets(path: Path, data: bytes, remarks: Remarks) -> Iterator[Sheet]:
    from openpyxl import load_workbook

    count = size = 0
    for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False).worksheets:
        if sheet.sheet_state != "visible":
            remarks.skipped.append(f"{path.name}:{sheet.title}, a hidden sheet.")
            continue
        sheet.reset_dimensions()  # some programs state them wrongly, and openpyxl would stop there
        rows, blanks = [], False
        for number, cells in enumerate(sheet.iter_rows(), 1):
            size += len(cells) or 1
            blanks = blanks or any(cell.value is None and hasattr(cell, "row") for cell in cells)
            if values := trimmed([_value(cell) for cell in cells]):
                rows.append(Row(number, values))
            _check_size(count + len(rows), size)
        count += len(rows)
        if blanks:
            _check_formulas(sheet, load_workbook(io.BytesIO(data), read_only=True, keep_links=False)[sheet.title])
        if rows:
            yield Sheet(path, sheet.title, _without_margin(rows))


def _value(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else text.clean_cell(str(value))


def _check_formulas(values: Any, formulas: Any) -> None:
    """A workbook written by a script has formulas with no values. They must not pass for empty cells."""
    formulas.reset_dimensions()
    for value, formula in zip(
        *map(itertools.chain.from_iterable, (values.iter_rows(), formulas.iter_rows())), strict=True
    ):
        if formula.data_type == "f" and value.value is None and value.data_type == "n":
            raise InputError(
                f"sheet {values.title}, cell {formula.coordinate} has a formula that was never calculated. "
                "Open the workbook in a spreadsheet, and save it."
            )
