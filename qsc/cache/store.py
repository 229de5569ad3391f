"""A folder of JSON values by key, which any number of processes may share.

Each value is one file: a checksum, a line feed, and the JSON. A file is replaced in one step and
never changed in place, so there are no locks. Whatever is wrong with a file or with the folder, the
value is simply not found, and a value that cannot be written is dropped.
"""

import json
import os
import re
import sys
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, Self

from attrs import frozen

MAX_BYTES = 256 << 20

# A tiny file counts as this large, which bounds the number of files too.
_MIN_CHARGE = 32 << 10
# The folder may be a link to anywhere, so only files with our own kind of name are deleted.
_OUR_NAME = re.compile(r"[0-9a-f]{64}(\.[0-9a-f]+\.tmp)?")


@frozen
class CacheStore:
    folder: Path
    max_bytes: int = MAX_BYTES

    @classmethod
    def of_user(cls) -> Self | None:
        """The store in the user's cache folder, or None for a user without one."""
        base = os.environ.get("XDG_CACHE_HOME", "")
        if not os.path.isabs(base):  # The XDG specification says to ignore a relative path.
            usual = {"darwin": "~/Library/Caches", "win32": "~/AppData/Local"}
            base = os.path.expanduser(usual.get(sys.platform, "~/.cache"))
        return cls(Path(base, "qsc")) if os.path.isabs(base) else None

    def get(self, key: str) -> Any:
        """The value that was put under `key`, or None."""
        path = self._path(key)
        try:
            if not path.is_file() or path.stat().st_size > self.max_bytes:
                return None
            checksum, _, payload = path.read_bytes().partition(b"\n")
            if checksum != _checksum(path, payload):
                return None
            value = json.loads(payload)
        except (OSError, ValueError):
            return None
        with suppress(OSError):
            os.utime(path)  # Pruning goes by the time of last use.
        return value

    def put(self, key: str, value: object) -> None:
        path, payload = self._path(key), json.dumps(value, separators=(",", ":")).encode()
        partial = path.with_suffix(f".{os.urandom(6).hex()}.tmp")
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            partial.write_bytes(_checksum(path, payload) + b"\n" + payload)
            partial.replace(path)
        except OSError:
            with suppress(OSError):
                partial.unlink()
        # Pruning lists the whole folder, so it is done about once for each 1% that is written.
        if int.from_bytes(os.urandom(8)) % self.max_bytes < 100 * max(len(payload), _MIN_CHARGE):
            self._prune()

    def _prune(self) -> None:
        """Delete the values that were used least recently, until the rest fit in `max_bytes`."""
        files: list[tuple[int, int, str]] = []
        with suppress(OSError), os.scandir(self.folder) as entries:
            for entry in entries:
                with suppress(OSError):  # Another process may have deleted it since.
                    if _OUR_NAME.fullmatch(entry.name):
                        status = entry.stat(follow_symlinks=False)
                        files.append((status.st_mtime_ns, status.st_size, entry.path))
        total = 0
        for _, size, path in sorted(files, reverse=True):
            total += max(size, _MIN_CHARGE)
            if total > self.max_bytes:
                with suppress(OSError):
                    os.unlink(path)

    def _path(self, key: str) -> Path:
        return self.folder / sha256(key.encode(errors="surrogatepass")).hexdigest()


def _checksum(path: Path, payload: bytes) -> bytes:
    """It covers the name too, so that a sound file under another key's name is not believed."""
    return sha256(path.name.encode() + payload).hexdigest().encode()
