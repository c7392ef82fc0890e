"""Where derived results are kept between runs, and how stale ones are told."""

import hashlib
import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    return Path(os.environ.get("PILEWATCH_CACHE") or platformdirs.user_cache_dir("pilewatch"))


def source_digest(*patterns: str) -> bytes:
    """Return a hash of the source files that match, so that a changed method never finds an old result."""
    sources = sorted(path for pattern in patterns for path in Path(__file__).parents[2].glob(pattern))
    return hashlib.sha256(b"".join(source.read_bytes().replace(b"\r", b"") for source in sources)).digest()
