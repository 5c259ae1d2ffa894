"""Checking stated claims against a run."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from irfsim.errors import OptionError
from irfsim.report.across.claims import Claim
from irfsim.report.across.population import standard_error
from irfsim.report.across.selection import AcrossTable
from irfsim.report.kinds import TABLES, NamedDiagnostic
from irfsim.report.outline import Outline
from irfsim.report.selection import Members
from irfsim.report.table import Measure, Table
from irfsim.store.manifest import EstimatorRecord
from irfsim.store.reader import StoredRun

_EXPLANATION = (
    "Measured is the rule's quantity, as a median over its horizons and weights and against the "
    "hardest rival. Holds is the share of those points at which it is in bounds. Exceptions are "
    "the horizons with a point that goes against the claim. Stability is the share of resamples of "
    "the DGPs that give the same verdict. The rules:"
)


@TABLES.register
class ClaimsTable(AcrossTable):
    """Claims about the estimators across DGPs, each marked seen or not by a stated rule."""

    kind: Literal["claims"] = "claims"
    claims: tuple[Claim, ...] = Field(min_length=1)
    """The claims and their rules."""

    def check(self, study: Outline) -> None:
        super().check(study)
        for position, claim in enumerate(self.claims):
            if claim.horizons and not set(claim.horizons) <= set(study.horizons):
                path = "claims", position, "horizons"
                raise OptionError(path, "the study does not keep both. Change them.")
            if claim.measure == "inside":
                self.require_draws(study, "claims", "the measure `inside`")

    def named_diagnostics(self, study: Outline) -> Iterator[NamedDiagnostic]:
        for position, claim in enumerate(self.claims):
            if claim.diagnostic:
                own = [pair for pair in self.pairings(study) if pair[1].label in claim.estimator]
                path = "claims", position, "diagnostic", "name"
                yield NamedDiagnostic(path, claim.diagnostic.name, own)

    def check_group(self, members: Members, records: dict[str, EstimatorRecord]) -> None:
        for position, claim in enumerate(self.claims):
            try:
                claim.check(records)
            except OptionError as error:
                raise OptionError(("claims", position, *error.path), error.message) from None

    def build(self, run: StoredRun) -> Table:
        populations, notes = self.populations(run)
        records = []
        for each in populations:
            for number, claim in enumerate(self.claims, start=1):
                measured, share, seen, exceptions = claim.judge(run, each)
                stability = np.mean(seen[1:] == seen[0]) if len(seen) > 1 else np.nan
                records.append(
                    {
                        **each.keys,
                        "claim": f"{number}. {claim.claim}",
                        "verdict": "seen" if seen[0] else "not seen",
                        "measured": float(measured[0]),
                        "measured_se": float(standard_error(measured)),
                        "holds": float(share[0]),
                        "exceptions": _ranges(exceptions),
                        "stability": float(stability),
                        "rule": claim.rule(self.least_coverage),
                    }
                )
        rules = [
            f"({n}) {claim.rule(self.least_coverage)}"
            for n, claim in enumerate(self.claims, start=1)
        ]
        names = ("verdict", "measured", "holds", "exceptions", "stability")
        return self.table(
            run,
            populations,
            "Claims",
            records,
            [Measure(name, name.capitalize(), 2) for name in names],
            [*notes, _EXPLANATION, *rules],
            rows=("claim",),
        )


def _ranges(numbers: Sequence[int]) -> str:
    """[0, 5, 6, 7] -> '0, 5–7'"""
    stretches = itertools.groupby(enumerate(numbers), lambda item: item[1] - item[0])
    runs = ([number for _, number in stretch] for _, stretch in stretches)
    return ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)
