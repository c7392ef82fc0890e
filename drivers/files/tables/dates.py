"""A column's dates and times. Whether 03/04 is in March is settled by the other cells, or is asked."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from functools import lru_cache
from math import nan
from operator import ne

import numpy as np
from numpy.typing import NDArray

from drivers.files.logs import Floats
from drivers.files.tables.table import DateOrder, Table, TableColumn

_CLOCK = re.compile(
    r"(?:^|[T\s,_]+)(\d{1,4}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*"
    r"(Z|UTC|GMT|(?:UTC|GMT)?[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
_DAY = 86_400
_Date = tuple[int, int, int]


def holds_clock_times(column: TableColumn) -> bool:
    first = next((cell for cell in column.cells if cell != ""), "")
    return isinstance(first, str) and _CLOCK.search(first.strip()) is not None


def times_of(table: Table, column: TableColumn, dates: TableColumn | None) -> tuple[Floats, bool]:
    """Return seconds, NaN where blank, and whether they are since 1970. The default zone is local."""
    seconds, is_new = _seconds_within_minutes(column, dates)
    rows = np.flatnonzero(is_new).tolist()

    def at_rows(whole: TableColumn) -> TableColumn:
        return replace(whole, cells=[whole.cells[row] for row in rows])

    few = replace(table, lines=[table.lines[row] for row in rows])
    times, dated = _read_singly(few, at_rows(column), dates and at_rows(dates))
    return (np.array(times) - seconds[is_new])[is_new.cumsum() - 1] + seconds, dated


def _seconds_within_minutes(
    column: TableColumn, dates: TableColumn | None
) -> tuple[Floats, NDArray[np.bool_]]:
    """Return each cell's seconds, and whether anything else in it differs from the cell above.

    Only those cells need be read as times. Where the seconds have no fixed place, that is all of them.
    """
    cells, count = column.cells, len(column.cells)
    clock = _CLOCK.search(first := str(cells[0]))
    try:
        texts = np.array(cells, f"S{len(first) + 4}")
    except UnicodeEncodeError:
        clock = None
    if not (clock and clock[3]) or (letters := texts.view(np.uint8).reshape(count, -1))[:, -1].any():
        return np.zeros(count), np.ones(count, bool)
    start, stop = clock.span(3)
    places = [start, start + 1, *range(start + 3, stop)]
    digits = letters[:, places] - np.uint8(ord("0"))  # what is below wraps round
    is_plain: NDArray[np.bool_] = np.all(digits <= 9, axis=1)
    letters[:, places] = ord("0")
    is_new = np.append(True, (texts[1:] != texts[:-1]) | ~(is_plain[1:] & is_plain[:-1]))
    is_new |= (letters[:, start - 1] != ord(":")) | (letters[:, start - 4] != ord(":"))
    if dates:
        is_new[1:] |= np.fromiter(map(ne, dates.cells[1:], dates.cells), bool)
    return digits @ 10.0 ** (1 - np.arange(len(places))) * is_plain, is_new


def _read_singly(table: Table, column: TableColumn, dates: TableColumn | None) -> tuple[list[float], bool]:
    clocks, days = [], []
    for row, cell in enumerate(column.cells):
        text = str(cell).strip()
        clock = _CLOCK.search(text)
        if text and not clock and not _readings(text):  # a spreadsheet drops 00:00:00
            raise table.error(f"{text[:40]!r} is not a time such as 2024-11-15 14:27:41", column, row)
        clocks.append(clock)
        day = text[: clock.start()] if clock else text
        days.append(day or (_CLOCK.sub("", str(dates.cells[row]).strip()) if dates and text else ""))
    if not any(days):
        return _past_midnight([_seconds(clock) if clock else nan for clock in clocks]), False
    order = _order(table, dates or column, days)
    times, day = [], next(filter(None, days))
    for row, clock in enumerate(clocks):
        day = days[row] or day
        try:
            times.append(_moment(_readings(day)[order], clock) if clock or days[row] else nan)
        except (ValueError, OverflowError, OSError):
            raise table.error(f"{str(column.cells[row])[:40]!r} is out of range", column, row) from None
    return times, True


def _seconds(clock: re.Match[str]) -> float:
    hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "p") if clock[4] else int(clock[1])
    return hour * 3600 + int(clock[2]) * 60 + float((clock[3] or "0").replace(",", "."))


def _moment(date: _Date, clock: re.Match[str] | None) -> float:
    moment = datetime(*date) + timedelta(seconds=_seconds(clock) if clock else 0)
    if clock and clock[5]:
        shift = re.search(r"([-+])(\d\d):?(\d*)", clock[5])
        minutes = int(f"{shift[1]}1") * (int(shift[2]) * 60 + int(shift[3] or 0)) if shift else 0
        moment = moment.replace(tzinfo=timezone(timedelta(minutes=minutes)) if minutes else UTC)
    return moment.timestamp()


def _past_midnight(times: list[float]) -> list[float]:
    days, last = 0, 0.0
    for row, time in enumerate(times):
        days += time < last - _DAY / 2
        last = time if time == time else last
        times[row] += days * _DAY
    return times


@lru_cache(maxsize=64)
def _readings(day: str) -> dict[DateOrder, _Date]:
    """What the text means under each order that gives a real date."""
    numbers = re.findall(r"\d{1,8}", day)
    month = next(
        (
            n
            for word in re.findall(r"[a-z]{3,}", day.lower())
            for n, name in enumerate(_MONTHS, 1)
            if word.startswith(name)
        ),
        None,
    )
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if month and len(numbers) == 2:
        numbers.insert(1, str(month))
    if len(numbers) != 3:
        return {}
    a, b, c = map(int, numbers)
    if len(numbers[0]) >= 4:
        meanings = dict.fromkeys(_ORDERS, (a, b, c))
    else:
        year = c if len(numbers[2]) >= 4 else 2000 + c
        meanings = {"dmy": (year, b, a), "mdy": (year, a, b), "ymd": (2000 + a, b, c)}
        if month or re.search(r"\d\.\s?\d", day):  # with points, the day comes first
            meanings = dict.fromkeys(_ORDERS, meanings["dmy"])
    return {order: date for order, date in meanings.items() if _is_real(date)}


def _is_real(date: _Date) -> bool:
    try:
        return datetime(*date).year >= 1970
    except (ValueError, OverflowError):
        return False


def _order(table: Table, column: TableColumn, days: Sequence[str]) -> DateOrder:
    given = table.settings.date_order
    orders: list[DateOrder] = [given] if given else ["dmy", "mdy"]
    first_rows: dict[str, int] = {}
    for row, day in enumerate(days):
        if day:
            first_rows.setdefault(day, row)
    for day, row in first_rows.items():
        if not (orders := [order for order in orders if order in _readings(day)]):
            hint = f', with [import] date_order = "{given}"' if given else " such as 2024-11-15"
            raise table.error(f"{day[:30]!r} is not a date{hint}", column, row)
    for day, row in first_rows.items():
        if len({_readings(day)[order] for order in orders}) > 1:
            problem = (
                f'{day!r} could be day or month first. Set [import] date_order = "dmy" or "mdy" in the job'
            )
            raise table.error(problem, column, row)
    return orders[0]
