"""Turning data into a DGP."""

import shlex
import sys
from pathlib import Path
from typing import Any

from irfsim.config.document import Place, as_document
from irfsim.config.messages import located
from irfsim.config.writing import to_yaml
from irfsim.core.dgp import DGP, DGPS
from irfsim.data.dataset import Dataset, load_dataset
from irfsim.data.options import DataOptions
from irfsim.data.var_calibration import calibrate_var
from irfsim.errors import IrfsimError


def calibrate(
    data: Any,
    *,
    lags: int = 4,
    initial_values: bool = False,
    credit: str | None = None,
    quiet: bool = False,
    **selection: Any,
) -> dict[str, Any]:
    """Fit a DGP to data, and return it as an entry for a config's `dgps`."""
    if lags < 1:
        raise IrfsimError("--lags must be at least 1.")
    block = as_document(selection, Place(Path("options")))
    with located(block):
        options = DataOptions.model_validate(block)
        dataset = load_dataset(data, options)
    entry = calibrate_var(dataset, lags, initial_values)
    process = DGPS.build(entry)
    assert isinstance(process, DGP)
    for notice in () if quiet else (*dataset.notices, *process.notices()):
        print(f"Notice: {notice}", file=sys.stderr)
    flags = ["--lags", str(lags), *["--initial-values"] * initial_values]
    return {"provenance": _provenance(dataset, options, flags, credit), **entry}


def _provenance(
    dataset: Dataset, options: DataOptions, flags: list[str], credit: str | None
) -> dict[str, Any]:
    command = ["irfsim", "calibrate"]
    for name in dataset.files:
        command += ["--data", name]
    if options.variables:
        command += ["--variables", ",".join(options.variables)]
    for key in ("start", "end"):
        command += [f"--{key}", getattr(options, key)] if getattr(options, key) else []
    rules = options.transform if isinstance(options.transform, dict) else {"*": options.transform}
    for name, text in rules.items():
        if (name, text) != ("*", "level"):
            command += ["--transform", text if name == "*" else f"{name}={text}"]
    record = {
        "files": [{"name": name, "sha256": sha256} for name, sha256 in dataset.files.items()],
        "sample": dataset.span(),
        "command": shlex.join(command + flags),
        "credit": credit,
    }
    return {key: value for key, value in record.items() if value}


def as_yaml(entry: dict[str, Any]) -> str:
    return to_yaml(entry, "A calibrated DGP. List it in a config's `dgps` as {from: THIS_FILE}.")
