"""Dependencies on GitHub. This is the only use of the network, and only under `--fetch`.

A manifest may come from anyone, and so may the repository that it names. So names are checked
before git sees them, and nothing is checked out: the Q# files are read straight from git's objects,
which runs no hook or filter and follows no link or submodule.
"""

import os
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from qsharp_core.qsc.cache.store import CacheStore
from qsharp_core.qsc.inputs.manifest import MANIFEST, GitHub

_SECONDS = 600
_OWNER_AND_NAME = re.compile(r"\w[\w-]*/(?!\.\.?$)[\w.-]+", re.ASCII)
# This leaves out what git would take for an option, a refspec, a range or a search.
_REF = re.compile(r"(?!.*\.\.)\w[\w./+-]*", re.ASCII)
_HASH = re.compile(r"[0-9a-fA-F]{4,64}")
_REGULAR_FILE = b"100"
# Inside a git hook these point at the user's own repository.
_REPOSITORY_VARIABLES = re.compile(
    r"GIT_(DIR|COMMON_DIR|WORK_TREE|INDEX_FILE|NAMESPACE|.*OBJECT_DIRECTOR.*|SHALLOW_FILE)"
)


class FetchError(Exception):
    """Its text completes the sentence "cannot fetch the dependency: ..."."""


class RepositorySnapshot(NamedTuple):
    """The Q# of a repository at one ref."""

    files: dict[str, str]
    """By path. Each character stands for one byte, since JSON has no bytes."""
    is_pinned: bool
    """Whether the ref is a commit or a tag. A branch moves, so `--fetch` asks for it each time."""

    def write_to(self, folder: Path) -> None:
        for name, content in self.files.items():
            if _stays_inside(name):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(content.encode("latin-1"))


def snapshot_of(
    where: GitHub, store: CacheStore | None, *, fetch: bool, max_bytes: int
) -> RepositorySnapshot | None:
    """From the cache, or else through git if `fetch` allows that."""
    key = f"github {where.repository.lower()} {where.ref}"
    kept = store.get(key) if store else None
    snapshot = RepositorySnapshot(*kept) if kept else None
    if fetch and not (snapshot and snapshot.is_pinned):
        snapshot = _fetch(where, max_bytes)
        if store:
            store.put(key, snapshot)
    return snapshot


def _fetch(where: GitHub, max_bytes: int) -> RepositorySnapshot:
    """Get just the one commit, into a bare repository that is thrown away afterwards."""
    if not _OWNER_AND_NAME.fullmatch(where.repository):
        raise FetchError(f"`{where.repository}` is not the name of a repository")
    if not where.ref:
        raise FetchError("it has no `ref` to say which commit, tag or branch is meant")
    if not _REF.fullmatch(where.ref):
        raise FetchError(f"`{where.ref}` is not the name of a commit, tag or branch")
    url = f"https://github.com/{where.repository}"
    with TemporaryDirectory(prefix="qsc-", ignore_cleanup_errors=True) as folder:
        _git(folder, "init", "--quiet", "--bare", "--template=")
        try:
            _git(folder, "fetch", "--quiet", "--depth=1", "--no-tags", "--", url, where.ref)
        except FetchError:
            if not _HASH.fullmatch(where.ref):
                raise
            # A server resolves no abbreviated hash, so that takes the whole history.
            _git(folder, "fetch", "--quiet", "--tags", "--", url, "refs/heads/*:refs/heads/*")
            return RepositorySnapshot(_sources(folder, where.ref, max_bytes), is_pinned=True)
        commit, _, description = Path(folder, "FETCH_HEAD").read_bytes().split(b"\t", 2)
        is_pinned = description.startswith(b"tag ") or commit.decode() == where.ref.lower()
        return RepositorySnapshot(_sources(folder, "FETCH_HEAD", max_bytes), is_pinned)


def _sources(repository: str, commit: str, max_bytes: int) -> dict[str, str]:
    """The Q# files, circuits and manifests of `commit`."""
    blobs: list[tuple[str, bytes, int]] = []
    for entry in _git(repository, "ls-tree", "-rlz", commit).split(b"\0")[:-1]:
        details, _, path = entry.partition(b"\t")
        mode, _, blob, size = details.split()
        name = os.fsdecode(path)
        if mode.startswith(_REGULAR_FILE) and name.lower().endswith((".qs", ".qsc", MANIFEST)):
            blobs.append((name, blob, int(size)))
    if sum(size for _, _, size in blobs) > max_bytes:
        raise FetchError(f"its Q# is over {max_bytes:,} bytes; `--max-file-size` raises that limit")
    wanted = b"".join(blob + b"\n" for _, blob, _ in blobs)
    output = _git(repository, "cat-file", "--batch", input=wanted)
    files, position = {}, 0
    for name, _, length in blobs:  # Each is a line of heading, its content, and a line feed.
        start = output.index(b"\n", position) + 1
        files[name] = output[start : start + length].decode("latin-1")
        position = start + length + 1
    return files


def _stays_inside(name: str) -> bool:
    """Whether a path from git is one that means the same place, inside, on every system."""
    return all(part.strip(". ") and not re.search(r"[\\:]", part) for part in name.split("/"))


def _git(repository: str, *arguments: str, input: bytes = b"") -> bytes:
    """The user's own configuration applies, so proxies, mirrors and credentials work as usual."""
    environment = {
        name: value
        for name, value in os.environ.items()
        if not _REPOSITORY_VARIABLES.fullmatch(name)
    }
    try:
        done = subprocess.run(
            ["git", f"--git-dir={repository}", "-c", "maintenance.auto=false", *arguments],
            input=input,
            capture_output=True,
            cwd=repository,
            env=environment | {"GIT_TERMINAL_PROMPT": "0"},
            timeout=_SECONDS,
        )
    except FileNotFoundError:
        raise FetchError("git is not installed") from None
    except subprocess.TimeoutExpired:
        raise FetchError(f"git did not finish in {_SECONDS} seconds") from None
    if done.returncode != 0:
        first_line = done.stderr.decode(errors="replace").strip().partition("\n")[0]
        raise FetchError(f"git says `{first_line}`")
    return done.stdout
