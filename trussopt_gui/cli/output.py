"""Text for terminals of any width and encoding. Users' names are never markup or control codes."""

import codecs
import contextlib
import io
import json
import logging
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_LOOKALIKES = dict(zip("·×“”‘’−–", "*x\"\"''--", strict=True))


def prepare_streams() -> None:
    codecs.register_error("lookalike", _lookalike)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed, or started by pythonw
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="lookalike")
    logger = logging.getLogger("trussopt_gui")
    if not logger.handlers:
        logger.addHandler(_Warnings(logging.WARNING))


def say(text: str = "") -> None:
    """To standard output."""
    print(_harmless(text))


def note(text: str) -> None:
    """To standard error."""
    print(_harmless(text), file=sys.stderr, flush=True)


def warn(*messages: str) -> None:
    for message in messages:
        note(f"Warning: {message}")


def say_json(data: dict[str, Any]) -> None:
    """In ASCII, which every pipe carries unchanged."""
    from pydantic_core import to_json

    with contextlib.suppress(ValueError):  # half a character in a name
        text = to_json(data).decode()  # ten times as quick as json.dumps
        if text.isascii() and "NaN" not in text and "Infinity" not in text:
            return print(text)
    print(json.dumps(data, allow_nan=False))


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> None:
    """Aligned columns, numbers to the right. Unlike rich's tables it cuts no digit, and takes 100,000 rows."""
    from rich.cells import cell_len

    rows = list(rows)
    numeric = [any(not isinstance(row[column], str) for row in rows) for column in range(len(header))]
    lines = [[_cell(value) for value in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    say(f"\n{title}")
    for line in lines:
        padding = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
        cells = (pad + cell if right else cell + pad for cell, pad, right in zip(line, padding, numeric, strict=True))
        print("  " + "  ".join(cells).rstrip())


def number(value: float) -> str:
    return f"{value + 0.0:.0f}" if 1e5 <= abs(value) < 1e12 else f"{value + 0.0:.6g}"


def headed(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def _cell(value: str | float) -> str:
    return _harmless(value).replace("\n", " ") if isinstance(value, str) else number(value)


def _harmless(text: str) -> str:
    return _CONTROL.sub(lambda control: ascii(control[0])[1:-1], text)


def _lookalike(error: UnicodeError) -> tuple[str, int]:
    """For a character that the terminal lacks: 2 for ², a for ä, or else its escape."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    plain = unicodedata.normalize("NFKD", _LOOKALIKES.get(character, character)).encode("ascii", "ignore").decode()
    return plain or ascii(character)[1:-1], error.start + 1


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(self.format(record))
