"""Bytes from and to disk: bounded reads, and writes that happen whole or not at all."""

import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from qiskit_gpn.files.errors import FileError, as_file_error
from qiskit_gpn.files.limits import MAX_BYTES, check_bytes


def read_bytes(path: Path) -> bytes:
    with as_file_error("cannot read it: "):
        if path.is_dir():
            raise FileError("is a folder; name the files in it")
        check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)  # A pipe has no size to check beforehand.
    check_bytes(len(data))
    return data


def is_read_only(path: Path) -> bool:
    """Replacing such a file would succeed, and so would anything that the superuser tries."""
    return path.is_file() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK))


def write_bytes(path: Path, data: bytes) -> None:
    write_all({path: data})


def write_all(contents: Mapping[Path, bytes]) -> None:
    """No file is replaced until the content of every one is on the disk."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in contents.items():
            with as_file_error(f"cannot write {path}: "):
                if path.exists() and not path.is_file():
                    path.write_bytes(data)  # A pipe or a device must not be replaced.
                    continue
                if is_read_only(path):
                    raise FileError(f"cannot write {path}: it is read-only")
                path.parent.mkdir(parents=True, exist_ok=True)
                drafts[path] = path.resolve().with_name(f".qiskit-gpn-{os.urandom(8).hex()}")
                _write_draft(drafts[path], data, path)
        for path, draft in drafts.items():
            with as_file_error(f"cannot write {path}: "):
                draft.replace(path.resolve())
    finally:
        for draft in drafts.values():
            with suppress(OSError):  # It may never have been made.
                draft.unlink()


def _write_draft(draft: Path, data: bytes, path: Path) -> None:
    with draft.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    if path.exists():
        shutil.copymode(path, draft)
