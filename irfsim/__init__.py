"""Monte Carlo studies of impulse response estimators.

The names in `__all__` are the public API. The subpackages are internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from irfsim.errors import IrfsimError

if TYPE_CHECKING:
    from irfsim.workflows.advice import advise
    from irfsim.workflows.batches import merge, status
    from irfsim.workflows.calibration import calibrate
    from irfsim.workflows.describing import describe
    from irfsim.workflows.draws import draws
    from irfsim.workflows.estimation import estimate, fit
    from irfsim.workflows.inspecting import inspect
    from irfsim.workflows.reporting import format_tables, plot, tabulate, write_report
    from irfsim.workflows.running import dry_run, run, validate
    from irfsim.workflows.simulating import simulate

__version__ = "0.3.0"
__all__ = [
    "IrfsimError",
    "advise",
    "calibrate",
    "describe",
    "draws",
    "dry_run",
    "estimate",
    "fit",
    "format_tables",
    "inspect",
    "merge",
    "plot",
    "run",
    "simulate",
    "status",
    "tabulate",
    "validate",
    "write_report",
]

# Imported on first use, so that `irfsim --help` loads no numerical library.
_WORKFLOWS = {
    "advice": ("advise",),
    "batches": ("merge", "status"),
    "calibration": ("calibrate",),
    "describing": ("describe",),
    "draws": ("draws",),
    "estimation": ("estimate", "fit"),
    "inspecting": ("inspect",),
    "reporting": ("format_tables", "plot", "tabulate", "write_report"),
    "running": ("dry_run", "run", "validate"),
    "simulating": ("simulate",),
}


def __getattr__(name: str) -> Any:
    for module, names in _WORKFLOWS.items():
        if name in names:
            return getattr(import_module(f"irfsim.workflows.{module}"), name)
    raise AttributeError(f"module 'irfsim' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
