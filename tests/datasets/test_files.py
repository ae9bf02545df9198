import errno
import os
import threading

import pytest

from casc_widgets import InputError
from casc_widgets.datasets.files import write_file
from casc_widgets.datasets.folders import Output, record_name, write_folder

LETTERS = Output("letters", ("a", "b", "c", "workers.csv"), lambda path: False)
RECORD = record_name("letters")

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, modes and pipes")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != RECORD}


def test_a_full_disk_leaves_every_file_as_it_was(tmp_path, monkeypatch):
    write_folder(tmp_path, LETTERS, {"a": b"old", "b": b"old", "c": b"old"})
    outcomes = [None, OSError(errno.ENOSPC, "No space left on device")]

    def second_one_fails(_):
        if fault := outcomes.pop(0):
            raise fault

    monkeypatch.setattr(os, "fsync", second_one_fails)
    with pytest.raises(OSError, match="No space") as caught:
        write_folder(tmp_path, LETTERS, {"a": b"new", "b": b"new"})
    assert caught.value.filename == str(tmp_path)
    assert contents(tmp_path) == {"a": b"old", "b": b"old", "c": b"old"}


def test_a_folder_loses_only_its_stale_files(tmp_path):
    folder = write_folder(tmp_path / "new" / "deep", LETTERS, {"a": b"1", "b": b"1"})
    (folder / "mine").write_bytes(b"1")
    write_folder(folder, LETTERS, {"a": b"2"})
    assert contents(folder) == {"a": b"2", "mine": b"1"}


@pytest.mark.parametrize("record", [b"", b"[]", b'{"a": 1}', b"\xff"])
def test_a_damaged_record_vouches_for_nothing(tmp_path, record):
    write_folder(tmp_path, LETTERS, {"a": b"old"})
    (tmp_path / RECORD).write_bytes(record)
    with pytest.raises(InputError, match="was not saved by casc"):
        write_folder(tmp_path, LETTERS, {"a": b"new"})
    write_folder(tmp_path, LETTERS, {"a": b"new"}, overwrite=True)
    assert contents(write_folder(tmp_path, LETTERS, {"b": b"newer"})) == {"b": b"newer"}


@posix
def test_an_input_is_known_under_any_name(tmp_path, monkeypatch):
    source = write_file(tmp_path / "workers.csv", b"input")
    (tmp_path / "soft.csv").symlink_to(source)
    (tmp_path / "hard.csv").hardlink_to(source)
    monkeypatch.chdir(tmp_path)
    for name in (
        "workers.csv",
        "soft.csv",
        "hard.csv",
        f"../{tmp_path.name}/workers.csv",
        "no/../workers.csv",
    ):
        with pytest.raises(InputError, match="is an input"):
            write_file(name, b"output", [tmp_path / "gone.csv", source])
    with pytest.raises(InputError, match="is an input"):
        write_folder(tmp_path, LETTERS, {"a": b""}, [source], overwrite=True, remove=["workers.csv"])
    assert source.read_bytes() == b"input"


@posix
def test_links_modes_and_pipes_survive(tmp_path):
    private = write_file(tmp_path / "private", b"old")
    private.chmod(0o600)
    (tmp_path / "link").symlink_to(private)
    write_file(tmp_path / "link", b"new")
    assert (private.read_bytes(), private.stat().st_mode & 0o777) == (b"new", 0o600)

    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=write_file, args=(tmp_path / "pipe", b"sent"), daemon=True).start()
    assert (tmp_path / "pipe").read_bytes() == b"sent"
    assert (tmp_path / "pipe").is_fifo()


def test_a_target_that_cannot_be_a_file_is_explained(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        write_file(tmp_path, b"")
    with pytest.raises(InputError, match="is a file, not a folder"):
        write_file(write_file(tmp_path / "a", b"") / "b.csv", b"")
