"""Where a session lies: its address for SQLite, and whether its disk is this computer's own."""

import re
from contextlib import suppress
from pathlib import Path, PurePath, PureWindowsPath

from drivers.errors import InputError

_MOUNTS = Path("/proc/self/mounts")
_NETWORK_SYSTEMS = {"nfs", "nfs4", "cifs", "smb3", "smbfs", "afs", "ceph", "fuse.sshfs", "fuse.gvfsd-fuse"}


def sqlite_uri(resolved: PurePath) -> str:
    """Return an absolute path as a URI. A share's server goes in its path, as SQLite takes no authority."""
    uri = resolved.as_uri()
    return uri if uri.startswith("file:///") else f"file:////{uri.removeprefix('file://')}"


def is_on_a_share(resolved: PurePath) -> bool:
    """Return whether a path is on a network disk. On Windows, resolving a mapped drive gives its share."""
    if isinstance(resolved, PureWindowsPath):
        return resolved.drive.startswith("\\\\") and not resolved.drive.endswith(":")
    systems = {}
    with suppress(OSError):  # only Linux has the list
        for line in _MOUNTS.read_text(errors="surrogateescape").splitlines():
            _, point, system, *_ = line.split(" ")
            systems[re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), point)] = system
    nearest = next((systems[str(at)] for at in (resolved, *resolved.parents) if str(at) in systems), "")
    return nearest in _NETWORK_SYSTEMS


def require_local_disk(path: Path) -> None:
    """Refuse a place on the network: a growing session and its readers share memory, in one computer."""
    if is_on_a_share(path.resolve()):
        raise InputError(
            f"{path}: is on a network disk, where a session cannot be written safely. "
            "Use this computer's own disk, and copy the session when it has ended"
        )
