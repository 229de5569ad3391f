"""The checker's `Cache` for one program.

A library has a thousand small entries, and a file for each would cost more than most proofs do. So
they are read together, held in memory, and written back as one value of the store.
"""

import json
from functools import cached_property

from qsharp_core.qsc.cache.keys import compiler_key
from qsharp_core.qsc.cache.store import CacheStore
from qsharp_core.services import Json

# Entries that this run did not ask for are kept up to this size: an undo or a change of branch
# brings them back into use, but every run pays for reading them.
_MAX_UNUSED_CHARACTERS = 4 << 20


class ProofCache:
    def __init__(self, store: CacheStore, program: str) -> None:
        """`program` only groups the entries. Their keys alone decide whether they apply."""
        self._store = store
        self._key = f"proofs {compiler_key()} {program}"
        self._used: dict[str, str] = {}
        self._changed = False

    @cached_property
    def _saved(self) -> dict[str, str]:
        """The most recently used first. A value stays JSON text until it is asked for."""
        return self._store.get(self._key) or {}

    def get(self, key: str) -> Json:
        text = self._used.get(key) or self._saved.get(key)
        if text is None:
            return None
        self._used[key] = text
        value: Json = json.loads(text)
        return value

    def put(self, key: str, value: Json) -> None:
        self._used[key] = json.dumps(value, separators=(",", ":"))
        self._changed = True

    def save(self) -> None:
        if not self._changed:
            return
        entries, room = dict(self._used), _MAX_UNUSED_CHARACTERS
        for key, text in self._saved.items():
            if key not in entries and (room := room - len(key) - len(text)) >= 0:
                entries[key] = text
        self._store.put(self._key, entries)
        self._changed = False
