"""The maintainers' scripts. Those that install packages meet a mock pip."""

import os
import re
import subprocess
import sys
import tomllib
from contextlib import chdir
from pathlib import Path

import pytest
from typer.testing import CliRunner

import irfsim
from irfsim.cli.app import app
from tests.support import script

ROOT = Path(__file__).parent.parent
MOCK = """#!/bin/sh
# Stands for python, pip and irfsim: logs its call, and makes a venv of copies of itself.
call="$0 $*"
echo "$call$PYTHONPATH" >> "$LOG"
case "$call" in
  *"$FAILING"*) exit 3 ;;
  *"-m venv"*) mkdir -p "$3/bin"; for name in python pip irfsim; do cp "$0" "$3/bin/$name"; done ;;
  *"pip wheel"*) mkdir dist; touch dist/built.whl ;;
esac
"""


def test_every_study(tmp_path):
    script("scripts/every_study.py", tmp_path, "--only", "hall_ar1_[dv]*", "--reps", 2, "--jobs", 1)
    reports = sorted(tmp_path.glob("*/report.html"))
    assert [path.parent.name for path in reports] == ["hall_ar1_delta", "hall_ar1_variants"]
    for path in reports:
        assert "<table" in path.read_text("utf-8")
        assert irfsim.tabulate(path.parent).to_pandas().eval("n_ok + n_failed").eq(2).all()
    with pytest.raises(SystemExit, match="2"):
        script("scripts/every_study.py", tmp_path, "--only", "no such study")


def test_site_pages(tmp_path):
    pytest.importorskip("mkdocs")
    command = [sys.executable, "-m", "mkdocs", "build", "--site-dir", tmp_path]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert (tmp_path / "index.html").exists() and (tmp_path / "configs/bivariate.yaml").exists()
    pages = {path: path.read_text("utf-8").count("```math\n") for path in ROOT.glob("docs/**/*.md")}
    assert any(pages.values())
    for path, formulas in pages.items():
        built = tmp_path / path.relative_to(ROOT).with_suffix(".html")
        assert built.read_text("utf-8").count("<math ") == formulas, path


def check_install(folder, failing="nothing"):
    """The exit code, and the calls after those that make the two environments."""
    if os.name == "nt" or not (ROOT / ".git").exists():
        pytest.skip("needs a POSIX shell and a git checkout")
    python, log = folder / "python", folder / "log"
    python.write_text(MOCK)
    python.chmod(0o755)
    variables = {"PYTHON": str(python), "LOG": str(log), "FAILING": failing, "TMPDIR": str(folder)}
    result = subprocess.run([ROOT / "scripts" / "check_install.sh"], env=os.environ | variables)
    assert set(folder.iterdir()) == {python, log}
    return result.returncode, log.read_text().splitlines()[2:]


def test_check_install_tries_the_commit_from_a_wheel_and_from_git(tmp_path):
    head = subprocess.run(["git", "rev-parse", "HEAD"], cwd=ROOT, capture_output=True, text=True)
    url = f"git+file://{ROOT}@{head.stdout.strip()}"
    installs = [
        f"wheel/bin/pip wheel --quiet --no-deps --wheel-dir dist {url}",
        "wheel/bin/pip install --quiet dist/built.whl",
        f"git/bin/pip install --quiet {url}",
    ]
    uses = [
        f"{origin}/bin/{call}"
        for origin in ("wheel", "git")
        for call in (
            f"python {ROOT}/scripts/every_study.py {origin}-runs --reps 2",
            "irfsim run choi_chudik --reps 10 --overwrite",
            "irfsim tabulate",
        )
    ]
    assert check_install(tmp_path) == (0, installs + uses)


def test_check_install_stops_at_a_failure(tmp_path):
    code, calls = check_install(tmp_path, failing="every_study.py")
    assert code == 3 and "wheel-runs" in calls[-1]


def test_check_lowest_pins_every_dependency_and_its_commands_run(monkeypatch):
    """This environment's irfsim stands for the new one's; pip and pytest are only recorded."""
    calls = {"pip": [], "irfsim": [], "pytest": []}

    def run(line, check, cwd=None, env=(), **_):
        assert check and "PYTHONPATH" not in env
        _, _, module, *arguments = map(str, line)
        calls[module] += arguments
        if module == "irfsim":
            with chdir(cwd):
                result = CliRunner().invoke(app, arguments)
            assert result.exit_code == 0, (arguments, result.output)

    monkeypatch.setattr("venv.create", lambda *_, **__: None)
    monkeypatch.setattr("subprocess.run", run)
    script("scripts/check_lowest.py")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for need in project["dependencies"] + project["optional-dependencies"]["dask"]:
        name = re.match(r"[\w\[\]]+", need)[0]
        assert any(re.match(rf"{re.escape(name)}==\d", word) for word in calls["pip"])
    assert {"run", "tabulate", "estimate"} <= set(calls["irfsim"])
    assert calls["pytest"][1:] and all((ROOT / path).exists() for path in calls["pytest"][1:])
