"""Whether a session is whole and unaltered, and whether a printed seal belongs to it."""

from dataclasses import dataclass, field
from pathlib import Path

from daq.storage.chain import START, Seal
from daq.storage.entries import Entry
from daq.storage.store import SessionReader, check_file
from drivers.errors import InputError

_MOST_FLAWS = 20
_FLAW_PREFIXES = {"altered": "", "lost": "it was recovered, and "}


@dataclass(slots=True)
class Verification:
    entries: int = 0
    corrections: int = 0
    flaws: list[str] = field(default_factory=list)
    seals: dict[Seal, bool] = field(default_factory=dict)
    """Whether each seal that was given belongs to the session."""

    @property
    def passed(self) -> bool:
        return not self.flaws and all(self.seals.values())

    def add_flaws(self, entries: list[Entry]) -> None:
        for entry in entries:
            if entry.kind in _FLAW_PREFIXES and len(self.flaws) < _MOST_FLAWS:
                self.flaws.append(_FLAW_PREFIXES[entry.kind] + entry.data.decode(errors="replace"))


def verify_session(path: Path, seals: list[Seal]) -> Verification:
    """Return the session's flaws, and which `seals` hold. Raises InputError if the file is no session."""
    check_file(path)
    found = Verification(seals=dict.fromkeys(seals, False))
    try:
        with SessionReader(path) as reader:
            corrections, wanted = reader.corrections(), {seal.entries for seal in seals}
            by_number = {0: START} | {entry.number: entry for entry in corrections if entry.number}
            found.add_flaws([*corrections, *reader.cut_end()])
            # A stored hash proves nothing unless every link before it holds.
            unbroken, corrections_sound = True, all(entry.kind != "altered" for entry in corrections)
            while entries := reader.read():
                found.add_flaws(entries)
                for entry in entries:
                    unbroken &= entry.kind != "altered"
                    if entry.number in wanted and entry.kind not in ("altered", "lost", "correction"):
                        for correction in by_number.values():
                            if (seal := Seal.over(entry, correction)) in found.seals:
                                found.seals[seal] = unbroken and (corrections_sound or not seal.corrections)
            found.entries, found.corrections = reader.last.number, len(by_number) - 1
            if not reader.is_intact():
                found.flaws.append("the file's own structure is damaged")
    except InputError as error:
        found.flaws.append(str(error).removeprefix(f"{path}: "))
    return found
