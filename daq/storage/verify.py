"""Whether a session is whole and unaltered, and whether a printed seal belongs to it."""

from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from daq.storage.chain import START, Seal
from daq.storage.store import SessionReader, check_file
from drivers.errors import InputError

_MOST_FLAWS = 20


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


def verify_session(path: Path, seals: list[Seal]) -> Verification:
    """Return the session's flaws, and which `seals` hold. Raises InputError if the file is no session."""
    check_file(path)
    found = Verification(seals=dict.fromkeys(seals, False))
    try:
        with SessionReader(path) as reader:
            corrections, wanted = reader.corrections(), {seal.entries for seal in seals}
            by_number = {0: START} | {entry.number: entry for entry in corrections if entry.number}
            for entry in chain(corrections, reader):
                if entry.kind in ("altered", "lost"):
                    prefix = "it was recovered, and " if entry.kind == "lost" else ""
                    if len(found.flaws) < _MOST_FLAWS:
                        found.flaws.append(prefix + entry.data.decode(errors="replace"))
                elif entry.number in wanted and entry.kind != "correction":
                    for correction in by_number.values():
                        if (seal := Seal.over(entry, correction)) in found.seals:
                            found.seals[seal] = _unbroken_to(path, seal)
            found.entries, found.corrections = reader.last.number, len(by_number) - 1
            if not reader.is_intact():
                found.flaws.append("the file's own structure is damaged")
    except InputError as error:
        found.flaws.append(str(error).removeprefix(f"{path}: "))
    return found


def _unbroken_to(path: Path, seal: Seal) -> bool:
    """Return whether every link that the seal covers holds. Without that, a stored hash proves nothing."""
    with SessionReader(path) as reader:
        while (left := seal.entries - reader.last.number) > 0:
            entries = reader.read(min(left, 1000))
            if not entries or any(entry.kind == "altered" for entry in entries):
                return False
        return not seal.corrections or all(entry.kind != "altered" for entry in reader.corrections())
