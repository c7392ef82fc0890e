"""What the office corrects later: a pile's id, its extent, or a key of the job. The original stays."""

import json
from collections.abc import Sequence
from copy import deepcopy
from typing import Any, NamedTuple

import tomli_w

from daq.config.files import parse_job
from daq.storage.entries import Entry

REGROUPINGS = {
    "join": "The hole recorded as {0} was joined to the pile before it",
    "split": "The pile recorded as {0} was split in two",
    "drop": "The hole recorded as {0} was left out, as no pile",
    "restore": "The hole that was left out as {0} was restored",
}
"""The keys that change which holes are piles. Their `old` is an id, and their `new` a time in the hole."""


class Correction(NamedTuple):
    key: str
    """Such as channels.depth.per_count, or id for a pile's."""
    old: Any
    """None if the job lacked the key. For an id, the one that was recorded."""
    new: Any
    reason: str
    entry: Entry | None = None

    def encode(self) -> bytes:
        return json.dumps({"key": self.key, "old": self.old, "new": self.new, "reason": self.reason}).encode()

    @classmethod
    def decode(cls, entry: Entry) -> "Correction":
        fields = json.loads(entry.data)
        return cls(fields["key"], fields["old"], fields["new"], fields["reason"], entry)


def in_force(corrections: Sequence[Correction]) -> list[Correction]:
    """Return the corrections that still hold.

    A regrouping counts the piles again, so an id that was corrected before it may now be another hole's.
    Whoever stores one stores those ids again after it.
    """
    regrouped = max((n for n, each in enumerate(corrections) if each.key in REGROUPINGS), default=0)
    return [each for n, each in enumerate(corrections) if each.key != "id" or n >= regrouped]


def table_of(document: dict[str, Any], key: str) -> dict[str, Any]:
    """Return the table that holds a dotted key, which is made if the job lacks it."""
    table: Any = document
    for name in key.split(".")[:-1]:
        table = table.setdefault(name, {})
        table = table[0] if isinstance(table, list) and table else table
        if not isinstance(table, dict):
            return {}
    found: dict[str, Any] = table
    return found


def corrected(entry: Entry, corrections: Sequence[Entry], name: str) -> Entry:
    """Return `entry`, corrected if it is a job. A key is changed only if it still has the wrong value."""
    if entry.kind != "job" or not corrections:
        return entry
    document = parse_job(entry.data.decode(errors="replace"), name).document
    decoded = [Correction.decode(each) for each in corrections if each.kind == "correction"]
    for correction in in_force(decoded):
        if correction.key in REGROUPINGS:
            continue
        changed, last = deepcopy(document), correction.key.rpartition(".")[2]
        table = table_of(changed, correction.key)
        wired = bool(table) or not correction.key.startswith("channels.")
        if correction.key != "id" and wired and table.get(last) == correction.old:
            table[last], document = correction.new, changed
        elif correction.key == "id" and "schedule" in changed:
            table_of(changed, "schedule.corrected.id")[correction.old], document = correction.new, changed
    return entry._replace(data=tomli_w.dumps(document).encode())
