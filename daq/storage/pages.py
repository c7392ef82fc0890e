"""Rows read straight from an SQLite file's pages, for when SQLite itself gives up on it.

The layout is that of sqlite.org/fileformat2.html. Each leaf stands alone, so damage costs only its own rows.
"""

import mmap
import struct
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path

from daq.storage.wal import FRAME_HEADER, LOG_HEADER, log_file

Row = tuple[int, list[object]]

_USUAL_SIZE = 4096
_TABLE_LEAF = 0x0D
_INTEGER_SIZES = (0, 1, 2, 3, 4, 6, 8)
_LONGEST_ROW = 64 << 20


class Pages:
    def __init__(self, path: Path) -> None:
        """Map the file, and its write-ahead log if there is one. Raises OSError."""
        self._files = ExitStack()
        main, log = self._map(path), self._map(log_file(path))
        size = int.from_bytes(main[16:18])
        self._size = 65536 if size == 1 else size if size >= 512 and size.bit_count() == 1 else _USUAL_SIZE
        self._copies = [(main, at) for at in range(0, len(main), self._size)]
        self._latest = dict(enumerate(self._copies, 1))
        for at in range(LOG_HEADER, len(log) - self._size, FRAME_HEADER + self._size):
            if log[at + 8 : at + 16] == log[16:24]:  # else it is left over from before a checkpoint
                self._copies.append((log, at + FRAME_HEADER))
                self._latest[int.from_bytes(log[at : at + 4])] = self._copies[-1]

    def close(self) -> None:
        self._files.close()

    def _map(self, path: Path) -> mmap.mmap | bytes:
        if not path.is_file() or not path.stat().st_size:
            return b""
        with path.open("rb") as file:
            return self._files.enter_context(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))

    def rows(self) -> Iterator[tuple[tuple[int, int], Row]]:
        """Yield each row, with the place from which `row` reads it again. Older copies come first."""
        for copy, (file, start) in enumerate(self._copies):
            if file[start] == _TABLE_LEAF:
                for cell in range(min(int.from_bytes(file[start + 3 : start + 5]), self._size // 4)):
                    place = copy, int.from_bytes(file[start + 8 + 2 * cell : start + 10 + 2 * cell])
                    with suppress(ValueError, LookupError, struct.error):
                        yield place, self.row(place)

    def row(self, place: tuple[int, int]) -> Row:
        (file, start), size = self._copies[place[0]], self._size
        page = file[start : start + size]
        length, at = _varint(page, place[1])
        number, at = _varint(page, at)
        if length > _LONGEST_ROW:
            raise ValueError("too long")
        least = (size - 12) * 32 // 255 - 23
        local = length if length <= size - 35 else least + (length - least) % (size - 4)
        local = local if local <= size - 35 else least
        parts, following = [page[at : at + local]], page[at + local : at + local + 4]
        for _ in range(-((local - length) // (size - 4))):
            file, start = self._latest[int.from_bytes(following)]
            following = file[start : start + 4]
            parts.append(file[start + 4 : start + size])
        return number, _values(b"".join(parts)[:length])


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for n in range(at, at + 8):
        value = value << 7 | data[n] & 0x7F
        if data[n] < 0x80:
            return value, n + 1
    return value << 8 | data[at + 8], at + 9


def _values(record: bytes) -> list[object]:
    end, at = _varint(record, 0)
    values: list[object] = []
    body = end
    while at < end:
        kind, at = _varint(record, at)
        size = (kind - 12) // 2 if kind >= 12 else 8 if kind == 7 else _INTEGER_SIZES[kind] if kind < 7 else 0
        data, body = record[body : body + size], body + size
        if kind >= 12:
            values.append(data.decode() if kind % 2 else data)
        elif kind == 7:
            values.append(struct.unpack(">d", data)[0])
        else:
            values.append(None if kind == 0 else kind - 8 if kind > 7 else int.from_bytes(data, signed=True))
    if body != len(record):
        raise ValueError("cut short")
    return values
