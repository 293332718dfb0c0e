"""Outputs are whole or absent, and never cost the user a file."""

import os
import stat

import pytest

from sammy_fide.formats.files import atomic_write
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.formats.samples.writing import check_output, write_sample
from sammy_fide.model.errors import InputError
from sammy_fide.model.sample import Sample
from tests.formats.support import put, quiet

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, modes and pipes")


def numbered(*numbers):
    return Sample.from_configurations("ABCD", [{x: bool(n >> i & 1) for i, x in enumerate("ABCD")} for n in numbers])


def listing(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = put(tmp_path / "out", "old")
    with pytest.raises(InputError, match="No space"), atomic_write(path) as stream:
        stream.write(b"half")
        raise OSError(28, "No space left on device")
    assert (path.read_text(), listing(tmp_path)) == ("old", ["out"])


@posix
def test_links_are_followed_and_modes_kept(tmp_path):
    real = put(tmp_path / "real", "old")
    real.chmod(0o640)
    (tmp_path / "link").symlink_to(real)
    with atomic_write(tmp_path / "link") as stream:
        stream.write(b"new")
    assert (real.read_text(), stat.S_IMODE(real.stat().st_mode), (tmp_path / "link").is_symlink()) == (
        "new",
        0o640,
        True,
    )


@posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_sample(numbered(1), pipe)
        assert reader.read().endswith(b"0;+;-;-;-\n") and pipe.is_fifo()


@pytest.mark.parametrize(
    ("name", "format", "cause"),
    [
        ("missing/s.csv", "csv", "no folder"),
        ("file/s.csv", "json", "no folder"),
        ("missing/s", "xml", "no folder"),
        (".", "csv", "it is a folder"),
        ("file", "config", "needs a folder"),
        ("x" * 300, "csv", "too long"),
        ("s", "pdf", "must be one of"),
    ],
)
def test_unwritable_outputs_are_refused_without_a_trace(tmp_path, name, format, cause):
    put(tmp_path / "file", "")
    with pytest.raises(InputError, match=cause):
        check_output(tmp_path / name, format)
    check_output(tmp_path / "fine", "xml")
    check_output(tmp_path / "fine.csv")
    assert listing(tmp_path) == ["file"]


def test_a_folder_with_configurations_is_never_overwritten(tmp_path):
    theirs = put(tmp_path / "00001.xml", "<configuration/>")
    for replace in (False, True):
        with pytest.raises(InputError, match="already holds configurations"):
            write_sample(numbered(1), tmp_path, "xml", replace=replace)
    assert (theirs.read_text(), listing(tmp_path)) == ("<configuration/>", ["00001.xml"])


def test_a_refresh_removes_only_our_own_untouched_files(tmp_path):
    folder = tmp_path / "out"
    write_sample(numbered(1, 2, 3, 4, 5), folder, "xml")
    theirs = {name: put(folder / name, "mine") for name in ("00002.xml", "00005.xml", "00009.xml", "notes.txt")}
    write_sample(numbered(6, 7), folder, "xml", replace=True)
    assert listing(folder) == sorted(["00001.xml", "00003.xml", *theirs])
    assert all(path.read_text() == "mine" for path in theirs.values())
    assert listing(tmp_path) == ["out"]


@quiet
def test_a_folder_holds_a_whole_sample_at_every_moment_of_a_refresh(tmp_path, monkeypatch):
    old, new, seen = numbered(1, 2, 3), numbered(4, 5), []
    write_sample(old, tmp_path, "xml")

    def watched(step):
        def call(*arguments, **options):
            step(*arguments, **options)
            present = list(read_sample(tmp_path))
            seen.append(any(all(row in present for row in sample) for sample in (old, new)))

        return call

    monkeypatch.setattr(os, "replace", watched(os.replace))
    monkeypatch.setattr(os, "unlink", watched(os.unlink))
    write_sample(new, tmp_path, "xml", replace=True)
    assert len(seen) > 4 and all(seen)
    assert list(read_sample(tmp_path)) == list(new)
