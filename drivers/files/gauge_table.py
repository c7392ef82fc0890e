"""A CSV of hammer blows: a time column, then strains and accelerations, each with its unit."""

import csv
import io
import re
from pathlib import Path

from drivers.errors import InputError
from drivers.files.logs import Column, GaugeLog
from drivers.files.text import decode, mixes_separators, number, read_bytes

_HEADING = re.compile(
    r"(?P<kind>time|t|strain|acc(?:el(?:eration|erometer)?)?|force|f|velocity|vel|v|depth|penetration)[\s_-]*(?P<gauge>\d?)"
    r"(?:\s*[(\[]\s*(?P<unit>[^)\]]*?)\s*[)\]]|[\s_]+(?P<bare>\S+))?",
    re.IGNORECASE,
)
_KINDS = {"t": "time", "s": "strain", "a": "accel", "f": "force", "v": "velocity", "d": "depth", "p": "depth"}
_TITLE_ROWS = 30


def _heading(cell: str) -> tuple[str, str] | None:
    """The channel that a column holds, and its unit."""
    match = _HEADING.fullmatch(cell.strip())
    if not match:
        return None
    kind = _KINDS[match["kind"][0].lower()]
    numbered = kind in ("strain", "accel")
    return f"{kind}_{match['gauge'] or 1}" if numbered else kind, match["unit"] or match["bare"] or ""


def _find_header(text: str) -> tuple[int, str] | None:
    """The header's line number, from 0, and the delimiter."""
    for line_number, line in enumerate(text.split("\n", _TITLE_ROWS)[:_TITLE_ROWS]):
        for delimiter in ",;\t|":
            cells = next(csv.reader([line[:4096]], delimiter=delimiter, skipinitialspace=True), [])
            kinds = {found[0].partition("_")[0] for cell in cells if (found := _heading(cell))}
            if len(kinds) > 1:
                return line_number, delimiter
    return None


def detect(head: str) -> bool:
    return _find_header(head) is not None


def read(path: Path) -> GaugeLog:
    text, _ = decode(read_bytes(path))  # no names are read, so the code page can change only µ
    header_line, delimiter = _find_header(text) or (0, ",")
    lines = io.StringIO(text).readlines()[header_line:]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        (_, header), *rows = [(header_line + reader.line_num, row) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise InputError(f"{path}: line {header_line + reader.line_num}: {error}") from error
    rows = [(line, row) for line, row in rows if row != header and not row[0].startswith("#")]

    places: dict[str, tuple[int, str]] = {}
    for place, cell in enumerate(header):
        if found := _heading(cell):
            if found[0] in places:
                raise InputError(
                    f"{path}: line {header_line + 1}: two columns are {found[0]}. Number the gauges"
                )
            places[found[0]] = (place, found[1])
    for whole, gauge in (("force", "strain"), ("velocity", "accel")):
        if any(channel.startswith(gauge) for channel in places):
            places.pop(whole, None)
    for kind, example in (
        ("time", "time (ms)"),
        (("strain", "force"), "strain_1 (microstrain)"),
        (("accel", "velocity"), "accel_1 (g)"),
    ):
        if not any(channel.startswith(kind) for channel in places):
            raise InputError(f"{path}: line {header_line + 1}: there is no column such as '{example}'")
    if rows and not any(unit for _, unit in places.values()) and _is_text(rows[0][1], places["time"][0]):
        units = rows.pop(0)[1] + [""] * len(header)
        places = {channel: (place, units[place].strip(" ()[]")) for channel, (place, _) in places.items()}
    if len(rows) < 2:
        raise InputError(f"{path}: there are no samples under the header")
    for line, row in rows:
        if "".join(row[len(header) :]).strip():
            raise InputError(
                f"{path}: line {line} has {len(row)} cells under {len(header)} headings. "
                "With decimal commas, separate the columns by semicolons"
            )

    columns = {
        channel: Column(unit, _numbers(path, rows, place, header[place]), header[place].strip())
        for channel, (place, unit) in places.items()
    }
    return GaugeLog(columns.pop("time"), columns)


def _is_text(row: list[str], place: int) -> bool:
    return place < len(row) and not any(letter.isdigit() for letter in row[place])


def _numbers(path: Path, rows: list[tuple[int, list[str]]], place: int, heading: str) -> list[float]:
    cells = [row[place] if place < len(row) else "" for _, row in rows]
    ambiguous = mixes_separators(cells)
    values = []
    for (line, _), cell in zip(rows, cells, strict=True):
        try:
            if cell is ambiguous:
                raise ValueError(cell)
            values.append(number(cell))
        except ValueError:
            raise InputError(
                f"{path}: line {line}, column {heading.strip()!r}: {cell[:30]!r} is not a plain number. "
                "Remove any text and thousands separators"
            ) from None
    return values
