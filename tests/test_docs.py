"""The docs' commands run, their links resolve, and the reference matches the schema."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import script

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.M | re.S)
FILE_NAME = re.compile(r"[#%] ([\w.]+\.(?:yaml|py|tex))\n")


def name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", [p for p in PAGES if "```sh" in p.read_text("utf-8")], ids=name)
def test_the_commands_run(page, workdir):
    """A block that starts with a file name is saved; `sh` and `python` blocks are run in order.

    Commands that need a cluster, a download or a long time are fenced as `console`. A block that
    calls pdflatex is left out where there is none.
    """
    shutil.copytree(ROOT / "examples", workdir / "examples")
    launcher = workdir / "bin" / "irfsim"
    launcher.parent.mkdir()
    launcher.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m irfsim "$@"\n')
    launcher.chmod(0o755)
    # One worker: starting more would take longer than these small runs.
    environment = os.environ | {"LOKY_MAX_CPU_COUNT": "1"}
    environment["PATH"] = f"{launcher.parent}{os.pathsep}{environment['PATH']}"
    for language, text in BLOCK.findall(page.read_text("utf-8")):
        command = {"sh": ["sh", "-ec", text], "python": [sys.executable, "-c", text]}.get(language)
        if named := FILE_NAME.match(text):
            (workdir / named[1]).write_text(text, encoding="utf-8")
        elif text.startswith("pdflatex") and not shutil.which("pdflatex"):
            continue
        elif command:
            result = subprocess.run(command, env=environment, capture_output=True, text=True)
            assert result.returncode == 0, f"{text}\n{result.stderr or result.stdout[-2000:]}"
    for log in workdir.glob("*.log"):
        assert not re.search("undefined|Overfull|too large", log.read_text("latin-1"))


@pytest.mark.parametrize("page", [*PAGES, *sorted((ROOT / "results").glob("*.md"))], ids=name)
def test_links_resolve(page):
    prose = BLOCK.sub("", page.read_text("utf-8"))
    targets = re.findall(r"(?<!\\)\]\((?!https?:|#)([^)#\s]+)", re.sub(r"`[^`]*`", "", prose))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_is_up_to_date_and_explains_every_key(tmp_path):
    script("scripts/config_reference.py", tmp_path / "page.md")
    page = (tmp_path / "page.md").read_text("utf-8")
    assert re.findall(r"^\| (`\w+`) .*\|  \|$", page, re.M) == []
    assert (ROOT / "docs" / "reference.md").read_text("utf-8") == page, "run `make docs`"


def test_the_api_page_is_up_to_date(tmp_path):
    script("scripts/api_reference.py", tmp_path / "page.md")
    page = (tmp_path / "page.md").read_text("utf-8")
    assert (ROOT / "docs" / "python.md").read_text("utf-8") == page, "run `make docs`"
