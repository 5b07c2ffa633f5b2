"""Documents are kept as compressed JSON."""

import json
import zlib
from typing import Any

from haulboard.db.store import StoreDamaged


def pack(document: dict[str, Any]) -> bytes:
    return zlib.compress(json.dumps(document, separators=(",", ":")).encode())


def unpack(packed: bytes) -> dict[str, Any]:
    try:
        return dict(json.loads(zlib.decompress(packed)))
    except (zlib.error, ValueError, TypeError):
        raise StoreDamaged("The store is damaged. Restore it from a backup.") from None
