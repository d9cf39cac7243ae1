"""Bytes from and to disk: bounded reads, and writes that happen whole or not at all."""

import os
import shutil
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from qiskit_gpn.files.errors import FileError, as_file_error
from qiskit_gpn.files.limits import MAX_BYTES, check_bytes


def read_bytes(path: Path) -> bytes:
    with as_file_error("cannot read it: "), path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    check_bytes(len(data))
    return data


def is_read_only(path: Path) -> bool:
    """Replacing such a file would succeed, and so would anything that the superuser tries."""
    return path.is_file() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK))


def write_all(contents: Mapping[Path, bytes]) -> None:
    """No file is replaced until the content of every one is on the disk."""
    drafts: dict[Path, Path] = {}
    with ExitStack() as folders:
        for path, data in contents.items():
            with as_file_error(f"cannot write {path}: "):
                if path.exists() and not path.is_file():
                    path.write_bytes(data)  # A pipe or a device must not be replaced.
                    continue
                path.parent.mkdir(parents=True, exist_ok=True)
                folder = TemporaryDirectory(prefix=".qiskit-gpn-", dir=path.resolve().parent)
                drafts[path] = Path(folders.enter_context(folder), "draft")
                _write_draft(drafts[path], data, path)
        for path, draft in drafts.items():
            with as_file_error(f"cannot write {path}: "):
                draft.replace(path.resolve())


def _write_draft(draft: Path, data: bytes, path: Path) -> None:
    if is_read_only(path):
        raise FileError(f"cannot write {path}: it is read-only")
    with draft.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    if path.exists():
        shutil.copymode(path, draft)
