"""Windows' ways, imitated."""

import errno
import glob
import io
import ntpath
import signal
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import irfsim
from irfsim.advice.files import relative_path
from irfsim.cli import app as entry
from irfsim.cli import common
from irfsim.core import shell
from irfsim.store.files import extended_form
from irfsim.store.locations import default_directory, file_stem
from tests.runner.commands import exit_code, run
from tests.studies import SHORT, draws, study, write_study

pytestmark = pytest.mark.usefixtures("workdir")


def test_redirected_output_is_utf8_under_any_code_page(monkeypatch):
    path = run(estimators=[SHORT | {"label": "Møller λ"}])
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert exit_code("tabulate", path, "--table", "summary", "--format", "csv") == 0
    sys.stdout.flush()
    assert "Møller λ" in sys.stdout.buffer.getvalue().decode("utf-8")


@pytest.mark.parametrize(
    ("name", "text", "start"),
    [("a.csv", "ø", b"\xef\xbb\xbf\xc3"), ("a.csv", "o", b"o\n"), ("a.tex", "ø", b"\xc3")],
)
def test_a_saved_csv_has_a_byte_order_mark_if_excel_needs_one(name, text, start):
    common.emit(text, Path(name))
    assert Path(name).read_bytes().startswith(start)


def test_a_rename_that_a_scanner_refuses_is_tried_again(monkeypatch):
    replace, refused = Path.replace, set()

    def held_once(source, target):
        if target not in refused:
            refused.add(target)
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held_once)
    assert len(draws(run())) == 1200


def test_a_lasting_refusal_does_not_blame_the_space(monkeypatch):
    def held(source, target):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    with pytest.raises(irfsim.IrfsimError, match="close the program that holds the file"):
        run()


@pytest.mark.parametrize("error", [BrokenPipeError(), OSError(errno.EINVAL, "Invalid argument")])
def test_a_closed_pipe_needs_no_sigpipe(monkeypatch, error):
    with Path("out").open("w") as output:

        def closed(text):
            raise error

        monkeypatch.delattr(signal, "SIGPIPE", raising=False)
        monkeypatch.setattr(output, "write", closed)
        monkeypatch.setattr(sys, "stdout", output)
        assert exit_code("--version") == 141


@pytest.mark.parametrize("name", ["aux", "CON", "nul.txt", "com1", "lpt9.a.b"])
def test_a_device_name_is_no_file_name(name):
    assert file_stem(name).split(".")[0].lower() != name.split(".")[0].lower()


@pytest.mark.skipif(sys.platform == "win32", reason="cannot make such a folder")
def test_a_run_that_the_first_release_named_after_a_device_is_still_found():
    old = irfsim.run(study(name="aux"), out="results/runs/aux", jobs=1)
    assert default_directory("aux") == old


@pytest.mark.parametrize(
    ("path", "extended"),
    [
        ("C:/Users/a/../b", r"\\?\C:\Users\b"),
        (r"\\server\share\runs", r"\\?\UNC\server\share\runs"),
        (r"\\?\C:\runs", r"\\?\C:\runs"),
    ],
)
def test_long_paths_take_the_extended_form(path, extended):
    assert extended_form(path) == extended


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        (r"runs\a.yaml", r"runs\a.yaml"),
        ("my study.yaml", '"my study.yaml"'),
        ("a&b", '"a&b"'),
        ("my runs\\", r'"my runs\\"'),
        ("", '""'),
    ],
)
def test_a_command_is_quoted_as_cmd_reads_it(monkeypatch, word, typed):
    monkeypatch.setattr(shell, "sys", SimpleNamespace(platform="win32"))
    assert shell.join(["irfsim", word]) == f"irfsim {typed}"


def test_a_pattern_of_labels_is_not_expanded_to_files(workdir, monkeypatch):
    def expanding(prog_name):
        app(args=[found for word in sys.argv[1:] for found in glob.glob(word) or [word]])  # noqa: PTH207

    app = entry.app
    monkeypatch.setattr(entry, "app", expanding)
    assert exit_code("run", write_study(workdir), "--recompute", "*", "--jobs", 1) == 0


def test_a_file_on_another_drive_is_named_in_full(workdir, monkeypatch):
    monkeypatch.setattr("os.path.relpath", lambda *paths: ntpath.relpath("C:/a", "D:/b"))
    assert relative_path(Path("mine.py"), Path()) == (workdir / "mine.py").resolve().as_posix()
