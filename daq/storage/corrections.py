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
DECISION = "decision"
"""The key of an engineer's decision. It changes nothing, and is kept here to be sealed and forwarded."""


class Correction(NamedTuple):
    key: str
    """Such as channels.depth.per_count, or id for a pile's."""
    old: Any
    """None if the job lacked the key. For an id, the one that was recorded."""
    new: Any
    reason: str
    entry: Entry | None = None
    pile: str | None = None
    """The recorded id of the one pile that a decision or a corrected setting is for."""

    @property
    def only_pile(self) -> str | None:
        """The recorded id of the one pile that it is about, or None if it is about the session."""
        return str(self.old) if self.key == "id" else self.pile

    @property
    def is_criterion(self) -> bool:
        """Whether it changes what a pile is held against, and not what was measured."""
        return self.key.startswith(("criteria.", "pile."))

    def encode(self) -> bytes:
        fields = {"key": self.key, "old": self.old, "new": self.new, "reason": self.reason}
        return json.dumps(fields | ({"pile": self.pile} if self.pile else {})).encode()

    @classmethod
    def decode(cls, entry: Entry) -> "Correction":
        fields = json.loads(entry.data)
        return cls(fields["key"], fields["old"], fields["new"], fields["reason"], entry, fields.get("pile"))


def in_force(corrections: Sequence[Correction]) -> list[Correction]:
    """Return the corrections that still hold.

    A regrouping counts the piles again, so an id that was named before it may now be another hole's.
    Whoever stores one stores again, after it, all that was about a single pile.
    """
    regrouped = max((n for n, each in enumerate(corrections) if each.key in REGROUPINGS), default=0)
    return [each for n, each in enumerate(corrections) if each.only_pile is None or n >= regrouped]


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
    """Return `entry`, corrected if it is a job."""
    if entry.kind != "job" or not corrections:
        return entry
    document = parse_job(entry.data.decode(errors="replace"), name).document
    return entry._replace(data=tomli_w.dumps(corrected_document(document, corrections)).encode())


def corrected_document(document: dict[str, Any], corrections: Sequence[Entry]) -> dict[str, Any]:
    """Return a job's tables as corrected. A session's key is changed only if it still has the wrong value."""
    decoded = [Correction.decode(each) for each in corrections if each.kind == "correction"]
    for correction in in_force(decoded):
        key, pile, last = correction.key, correction.pile, correction.key.rpartition(".")[2]
        if key in (*REGROUPINGS, DECISION):
            continue
        if key == "id" or pile:
            schedule = document.get("schedule", {})
            if pile:
                row = schedule.get("overrides", {}).get(pile, {"id": pile}) | {last: correction.new}
                added = {"overrides": schedule.get("overrides", {}) | {pile: row}}
            else:
                added = {"corrected": schedule.get("corrected", {}) | {correction.old: correction.new}}
            document = document | {"schedule": schedule | added} if schedule or pile else document
            continue
        changed = deepcopy(document)
        table = table_of(changed, key)
        if (table or not key.startswith("channels.")) and table.get(last) == correction.old:
            table[last], document = correction.new, changed
    return document
