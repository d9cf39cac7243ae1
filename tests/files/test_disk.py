import os
import sys

import pytest

from qiskit_gpn.files.disk import read_bytes, write_all
from qiskit_gpn.files.errors import FileError


@pytest.mark.parametrize(
    ("fault", "seen"),
    [(OSError(28, "No space left"), FileError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(
    tmp_path, monkeypatch, fault, seen
):
    def fail(_):
        raise fault

    path = tmp_path / "out.qasm"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(seen):
        write_all({path: b"new"})
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")


@pytest.mark.skipif(sys.platform == "win32", reason="links and modes are POSIX")
def test_a_link_is_followed_and_the_mode_kept(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_bytes(b"old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_all({link: b"new"})
    assert (link.is_symlink(), real.read_bytes()) == (True, b"new")
    assert real.stat().st_mode & 0o777 == 0o640


def test_what_cannot_be_read(tmp_path):
    with pytest.raises(FileError, match="cannot read it"):
        read_bytes(tmp_path)
    with pytest.raises(FileError, match="cannot read it"):
        read_bytes(tmp_path / "missing")
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(2**28 + 1)
    with pytest.raises(FileError, match="256 MiB"):
        read_bytes(tmp_path / "huge")


def test_a_read_only_file_stops_all_the_writing(tmp_path):
    (kept := tmp_path / "kept").write_text("precious")
    kept.chmod(0o444)
    with pytest.raises(FileError, match="read-only"):
        write_all({tmp_path / "new": b"new", kept: b"new"})
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("kept", "precious")]
