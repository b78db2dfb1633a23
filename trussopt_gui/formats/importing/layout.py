"""Finding the tables in a sheet: under a title, above one another, or side by side."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from trussopt_gui.formats.importing.headings import Column, hinted_kind, is_unit, key
from trussopt_gui.formats.importing.sheets import Cell, Row, Sheet, is_numeric, shown, trimmed

Header = Callable[[Sequence[str], str | None], tuple[str, list[Column]] | None]
"""Gives the kind and columns of a table with these headings, where its name hints at this kind."""

_TOTALS = {"total", "totals", "sum", "summe"}
_WIDEST = 200
"""Headings are looked for in no more columns than this."""


@dataclass
class Table:
    sheet: Sheet
    kind: str | None = None
    """None where no header was understood."""
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    passed_over: list[Row] = field(default_factory=list)
    """Titles, comments and totals."""
    titles: list[str] = field(default_factory=list)
    """The lines above the header."""
    name: str = ""
    """Unique among the tables of an import."""

    @property
    def width(self) -> int:
        return max(len(self.columns), max((len(row.cells) for row in self.rows), default=0))


def find_tables(sheet: Sheet, header: Header) -> list[Table]:
    """Every row of the sheet is in one of them, or passed over by it."""
    tables = [table for rows in _side_by_side(sheet, header) for table in _stacked(sheet, rows, header)]
    for number, table in enumerate(tables, 1):
        table.name = sheet.name if len(tables) == 1 else f"{sheet.name}#{number}"
    return tables


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != ""]


def _text(row: Row) -> str:
    """A comma in a title divides it into cells."""
    return ", ".join(map(shown, _filled(row)))


def _as_header(cells: list[Cell], header: Header, hint: str | None) -> tuple[str, list[Column]] | None:
    if len(cells) < 2 or any(map(is_numeric, cells[:_WIDEST])):
        return None
    return header([shown(cell) for cell in cells[:_WIDEST]], hint)


def _side_by_side(sheet: Sheet, header: Header) -> list[list[Row]]:
    """Empty columns divide a sheet where there is a header on each side."""
    used = {n for row in sheet.rows if len(_filled(row)) > 1 for n, cell in enumerate(row.cells) if cell != ""}
    starts = sorted(n for n in used if n - 1 not in used and n < _WIDEST)
    if len(starts) < 2:
        return [sheet.rows]

    def block(rows: list[Row], start: int, end: int | None) -> list[Row]:
        return [Row(row.number, cells) for row in rows if (cells := trimmed(row.cells[start:end]))]

    headed = [
        start
        for start, end in itertools.zip_longest(starts, starts[1:])
        if any(_as_header(row.cells, header, None) for row in block(sheet.rows[:100], start, end))
    ]
    if len(headed) < 2:
        return [sheet.rows]
    return [block(sheet.rows, start, end) for start, end in itertools.zip_longest([0, *headed[1:]], headed[1:])]


def _stacked(sheet: Sheet, rows: list[Row], header: Header) -> Iterator[Table]:
    table = Table(sheet)
    hint = sheet_hint = hinted_kind(sheet.title or sheet.path.stem)
    for row in rows:
        filled = _filled(row)
        first = shown(filled[0])
        found = None if len(table.rows) > 50 and _has_serials(filled) else _as_header(row.cells, header, hint)
        if found and _is_header(found[1], table, len(filled)):
            if table.kind or _is_data(table.rows):
                last = table.rows[-1].number if table.rows else 0
                titles = [other for other in table.passed_over if other.number > last and len(_filled(other)) == 1]
                table.passed_over = [other for other in table.passed_over if other not in titles]
                yield table
            else:
                titles = sorted(table.passed_over + table.rows, key=lambda row: row.number)
            table, hint = Table(sheet, *found, passed_over=list(titles), titles=list(map(_text, titles))), sheet_hint
        elif table.kind and not table.rows and (units := _units(row)) is not None:
            table.columns = [c._replace(unit=c.unit or units.get(n, "")) for n, c in enumerate(table.columns)]
        elif _is_remark(first, filled, len(table.columns)):
            table.passed_over.append(row)
            if len(first.split()) <= 3 and (table.kind or not sheet_hint):
                hint = hinted_kind(first) or sheet_hint
        else:
            table.rows.append(row)
    yield table


def _has_serials(filled: list[Cell]) -> bool:
    """A quick way past the rows of a long table, such as `M103, N51, N52, steel`."""
    return sum(shown(cell)[-2:].isdigit() for cell in filled) > 1


def _is_header(columns: list[Column], table: Table, filled: int) -> bool:
    """Among data, a row such as `ij, i, j` is a member and not a header."""
    if not table.kind and all(len(_filled(row)) < filled for row in table.rows[:20]):
        return True
    known = [key(column.heading) for column in columns if column.field]
    same = [column.heading for column in columns] == [column.heading for column in table.columns]
    return same or any(len(word) > 1 and word.isalpha() and word not in ("fixed", "held") for word in known)


def _is_data(rows: list[Row]) -> bool:
    """Rows above a header are a table of their own if they are more than a few titles and dates."""
    return sum(sum(map(is_numeric, row.cells)) > 1 for row in rows[:50]) > 2


def _units(row: Row) -> dict[int, str] | None:
    """By column, if the row holds units and nothing else. Nodes named `m` and `n` are not taken for them."""
    cells = {n: shown(cell).strip("[]() ") for n, cell in enumerate(row.cells)}
    units = {
        n: cell for n, cell in cells.items() if key(cell) not in ("", "unit", "units", "text", "yesno", "unitless")
    }
    are_ids = all(len(shown(cell)) == 1 for cell in row.cells) and len(set(units.values())) > 1
    states_any = units or "yesno" in map(key, cells.values())
    return units if states_any and not are_ids and all(map(is_unit, units.values())) else None


def _is_remark(first: str, filled: list[Cell], width: int) -> bool:
    """A row of data that has another delimiter than the rest is one cell too, and must not pass for a title."""
    if len(filled) == 1:
        pieces = first.split(next((mark for mark in ";|," if mark in first), " "))
        is_data = len(pieces) == width and (" " not in first or all(map(is_numeric, pieces[1:])))
        return first.startswith("#") or not (is_data or is_numeric(filled[0]))
    return first.startswith(("# ", "//")) or first == "#" or (first[0] in "TtSs" and key(first) in _TOTALS)
