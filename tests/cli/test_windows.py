"""Windows' ways, imitated."""

import errno
import io
import signal
import sys
from pathlib import Path

import pytest

import irfsim
from irfsim.cli import common
from irfsim.store.files import extended_form
from irfsim.store.locations import default_directory, file_stem
from tests.runner.commands import exit_code, run
from tests.studies import SHORT, draws, study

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
