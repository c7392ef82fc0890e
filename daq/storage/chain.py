"""Each entry's hash covers it and all before it. The layout is in docs/session-format.md."""

import base64
import hashlib
import re
import struct
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import isfinite, isnan, nan
from operator import attrgetter
from typing import NamedTuple, get_args

from daq.storage.entries import Entry, Kind

START = Entry("stop", 0.0, hash=bytes(32))
"""Stands before the first entry."""

_HEAD = struct.Struct("<qddiiii")
_KINDS: dict[bytes, Kind] = {kind.encode(): kind for kind in get_args(Kind)}
_MALFORMED = (struct.error, TypeError, AttributeError)
_BASE32 = bytes.maketrans(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ234567", b"0123456789ABCDEFGHJKMNPQRSTVWXYZ")
_LOOKALIKES = str.maketrans("OIL–—", "011--", " ")


def pack(entry: Entry, before: bytes = b"") -> bytes:
    kind, clock, data, source, topic, wall, number, _ = entry
    name, text = kind.encode(), b"" if topic is None else topic.encode()
    wall, source = nan if wall is None else wall, -1 if source is None else source
    head = _HEAD.pack(number, clock, wall, source, len(name), -1 if topic is None else len(text), len(data))
    return b"".join((before, head, name, text, data))


def hash_after(before: bytes, entry: Entry) -> bytes:
    """Return the entry's hash, given the hash before it, or b"" if the row is too malformed to have one."""
    try:
        return hashlib.sha256(pack(entry, before)).digest()
    except _MALFORMED:
        return b""


def is_unbroken(before: Entry, entries: Sequence[Entry]) -> bool:
    """Return whether none of `entries` has a `flaw`, which is quicker to tell of all at once."""
    hashes = [before.hash, *map(attrgetter("hash"), entries)]
    with suppress(*_MALFORMED):
        found = [hashlib.sha256(data).digest() for data in map(pack, entries, hashes)]
        return found == hashes[1:] and (not entries or entries[-1].number == before.number + len(entries))
    return False


def linked(before: Entry, entry: Entry) -> Entry:
    entry = entry._replace(number=before.number + 1)
    return entry._replace(hash=hash_after(before.hash, entry))


def flaw(before: Entry, entry: Entry) -> str | None:
    """Return why `entry` cannot follow `before`, or None if it can."""
    skipped = entry.number > before.number + 1
    if not skipped and entry.hash and entry.hash == hash_after(before.hash, entry):
        return None
    noun = "correction" if entry.kind == "correction" else "entry"
    if skipped:
        return missing_words(noun, before.number + 1, entry.number - 1)
    return f"{noun} {entry.number} was altered or moved"


def with_notices(before: Entry, rows: list[Entry]) -> tuple[list[Entry], Entry]:
    """Return the rows, with a notice for each unsound one, and the last row. An unsound job is kept too."""
    if is_unbroken(before, rows):
        return rows, rows[-1] if rows else before
    entries: list[Entry] = []
    for row in rows:
        if words := flaw(before, row):
            entries.append(Entry("altered", entries[-1].clock if entries else 0.0, words.encode()))
        if not words or (row.kind == "job" and isinstance(row.clock, float) and row.data):
            entries.append(row)
        before = row
    return entries, before


def missing_words(noun: str, first: int, last: int) -> str:
    which = f"{noun} {first}" if first == last else f"every {noun} from {first} to {last}"
    return f"{which} is missing"


def missing_end(noun: str, head: str, last: int) -> str | None:
    """Return words for what `head` counts beyond number `last`, or None if it counts no more."""
    count = head.partition(" ")[0]
    return missing_words(noun, last + 1, int(count)) if count.isdecimal() and int(count) > last else None


def head_of(session_id: str, last: Entry) -> str:
    """Return the count and hash that are stored beside a chain, so that its end cannot be cut off unseen."""
    return f"{last.number} {hashlib.sha256(session_id.encode() + last.hash).hexdigest()}"


def encode_entries(entries: list[Entry]) -> bytes:
    return b"".join(pack(entry) + entry.hash for entry in entries)


def decode_entries(data: bytes) -> Iterator[Entry]:
    """Raises ValueError."""
    at = 0
    while at < len(data):
        if at + _HEAD.size > len(data):
            raise ValueError("an entry is cut short")
        number, clock, wall, source, *sizes = _HEAD.unpack_from(data, at)
        at, parts = at + _HEAD.size, []
        for size in (*sizes, len(START.hash)):
            parts.append(data[at : (at := at + max(size, 0))])
        name, text, content, digest = parts
        if at > len(data) or name not in _KINDS or not isfinite(clock):
            raise ValueError("an entry is cut short, or of an unknown kind")
        source, topic = None if source < 0 else source, None if sizes[1] < 0 else text.decode()
        wall = None if isnan(wall) else wall
        yield Entry(_KINDS[name], clock, content, source, topic, wall, number, digest)


class Seal(NamedTuple):
    """A printed hash of a session's first entries and corrections. Checking it needs no analysis."""

    entries: int
    corrections: int
    letters: str

    @classmethod
    def over(cls, entry: Entry, correction: Entry = START) -> "Seal":
        digest = hashlib.sha256(entry.hash + correction.hash).digest()
        return cls(entry.number, correction.number, base64.b32encode(digest).translate(_BASE32)[:12].decode())

    @classmethod
    def parse(cls, text: str) -> "Seal":
        """Return the seal that was typed, forgiving case, spaces and lookalikes. Raises ValueError."""
        typed = text.upper().translate(_LOOKALIKES)
        found = re.fullmatch(r"(\d{1,12})(?:\.(\d{1,9}))?-((?:-?\w){12})", typed)
        if not found:
            raise ValueError("a seal is written like 1042-7K3Q-M9XD-2FTB")
        return cls(int(found[1]), int(found[2] or 0), found[3].replace("-", ""))

    def __str__(self) -> str:
        place = f"{self.entries}.{self.corrections}" if self.corrections else str(self.entries)
        return "-".join((place, self.letters[:4], self.letters[4:8], self.letters[8:]))
