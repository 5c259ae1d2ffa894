"""Install the lowest versions that `pyproject.toml` allows, in a new environment, and try them."""

import os
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXTRAS = ("dask", "excel", "stata")
SPEC = "horizon: 8\ntarget: {identification: recursive, impulse: x}\n"
COMMANDS = (
    "run bivariate --reps 40 --jobs 2",
    "tabulate",
    "tabulate --table summary --format csv",
    "report",
    "status",
    "simulate bivariate --out sample.csv",
    "estimate spec.yaml --data sample.csv --figure responses.png",
    "calibrate --data sample.csv",
    "schema",
    "list",
)
TESTS = (
    "tests/cli/test_commands.py",
    "tests/kernels/test_cache.py",
    "tests/runner/test_cluster.py",
    "tests/runner/test_stored_runs.py",
    "tests/data/test_stray_cell.py",
)


def lowest() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = (need for extra in EXTRAS for need in project["optional-dependencies"][extra])
    return [need.replace(">=", "==") for need in (*project["dependencies"], *extras)]


def try_out(python: Path, folder: Path) -> None:
    variables = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    (folder / "spec.yaml").write_text(SPEC, encoding="utf-8")
    for command in COMMANDS:
        print(f"irfsim {command}", flush=True)
        line = [python, "-m", "irfsim", *command.split()]
        subprocess.run(line, cwd=folder, env=variables, check=True, stdout=subprocess.DEVNULL)
    subprocess.run([python, "-m", "pytest", "--quiet", *TESTS], cwd=ROOT, env=variables, check=True)


def main(folder: Path) -> None:
    venv.create(folder / "venv", with_pip=True)
    python = folder / "venv" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    install = [python, "-m", "pip", "install", "--quiet", "--no-compile", "--editable", ROOT]
    subprocess.run([*install, "pytest", "psutil", "openpyxl", *lowest()], check=True)
    try_out(python, folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
