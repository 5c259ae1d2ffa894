"""Verdicts on many intervals at once."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, ClassVar, Literal, TypeVar

from irfsim.core.text import matches
from irfsim.errors import IrfsimError, OptionError, suggest
from irfsim.report.kinds import TABLES, TableKind
from irfsim.report.outline import Outline
from irfsim.report.selection import CellSelection, unmatched
from irfsim.report.table import Measure, Table
from irfsim.report.verdicts import (
    MOST_LACKING,
    SIGNIFICANCE,
    Reason,
    Verdict,
    accepted_range,
    pooled_label,
)
from irfsim.report.verdicts import verdicts as judge
from irfsim.store import arrays
from irfsim.store.reader import StoredRun

Key = TypeVar("Key", bound=Hashable)
Row = dict[str, Any]
_UNEXPLAINED = "No caution"
_OF_SETS = (
    "Under sign restrictions an interval must cover the whole identified set, and may do so more "
    "often than its level says. A band of uniform rotations is not judged, and its coverage is "
    "that of the true response."
)


@TABLES.register
class ValidityTable(CellSelection, TableKind):
    """Which intervals hold their level at every horizon, up to Monte Carlo error.

    A pairing is one estimator in one DGP at one sample size. At a nominal 95% it must cover 0.91
    to 0.98, and a band must do so jointly. A DGP labelled `subject: rest` counts to that subject.
    """

    leads: ClassVar[bool] = True

    kind: Literal["validity"] = "validity"
    show: Literal["subjects", "reasons", "exceptions", "estimators"] = "subjects"
    """Counts of verdicts by subject or by reason, the pairings that fail, or each estimator's
    range of coverage."""
    reasons: tuple[Reason, ...] = ()
    """What may explain a failure. Each response and horizon takes the first that applies."""
    pool: str | None = None
    """Pool the DGPs that differ only in this value of their `sweep`."""
    groups: dict[str, str] | None = None
    """For `estimators`: by a column's name, the labels of its DGPs; `*` matches any text."""

    def check(self, study: Outline) -> None:
        super().check(study)
        self.require_interval(study)

    def idle_options(self, study: Outline) -> Iterator[OptionError]:
        yield from super().idle_options(study)
        dgps = [cell.dgp for cell in study.cells]
        pooled = [pooled_label(dgp, self.pool) for dgp in dgps]
        yield from unmatched(("groups",), (self.groups or {}).values(), pooled)
        topics = {t for cell in study.cells for own in cell.caution_topics.values() for t in own}
        for position, reason in enumerate(self.reasons):
            if reason.topic and reason.topic not in topics and not study.config.get("first_dgps"):
                yield OptionError(
                    ("reasons", position, "topic"),
                    f"no estimator of this study has a caution about '{reason.topic}'. "
                    + suggest(reason.topic, sorted(topics)),
                )
            yield from unmatched(("reasons", position, "dgps"), reason.dgps, dgps)
        if self.pool and pooled == dgps:
            hint = suggest(self.pool, study.dgp_sweeps.names.values())
            yield OptionError("pool", f"no DGP's label has '{self.pool}='. {hint}")

    def build(self, run: StoredRun) -> Table:
        found = judge(run, self.cells(run), self.reasons, self.pool, self._digits)
        if not found:
            raise IrfsimError(f"no response of {run.path} has a coverage. See `irfsim status`.")
        if self.show == "subjects":
            return self._subjects(found, run)
        views = {
            "reasons": self._reasons,
            "exceptions": self._exceptions,
            "estimators": self._estimators,
        }
        return views[self.show](found)

    @property
    def _digits(self) -> int:
        return 2 if self.digits is None else self.digits

    def _span(self, found: Iterable[Verdict]) -> str | None:
        if not (listed := list(found)):
            return None
        ends = min(v.lowest for v in listed), max(v.highest for v in listed)
        return "–".join(f"{end:.{self._digits}f}" for end in ends)

    def _subjects(self, found: list[Verdict], run: StoredRun) -> Table:
        found = [verdict for verdict in found if verdict.judged]
        groups = _by(found, _subject)
        rows = [
            {
                "subject": subject,
                "pairings": len(group),
                "hold": sum(not v.failures for v in group),
                "cautioned": sum(bool(v.failures) and None not in v.failures for v in group),
                "uncautioned": sum(None in v.failures for v in group),
                "coverage": self._span(v for v in group if not v.cautions),
            }
            for subject, group in (groups | ({"All": found} if len(groups) > 1 else {})).items()
        ]
        measures = (
            Measure("pairings", "Pairings"),
            Measure("hold", "Hold"),
            Measure("cautioned", "Fail, with a caution"),
            Measure("uncautioned", "Fail, with none"),
            Measure("coverage", "Coverage where no caution applies", preformatted=True),
        )
        return self._table(
            "Verdicts", rows, ("subject",), measures, notes=_rule(run, self.nominal_levels(run))
        )

    def _reasons(self, found: list[Verdict]) -> Table:
        rows = []
        for name in dict.fromkeys(reason.name for reason in self.reasons):
            cautioned = [v for v in found if name in v.cautions]
            failed = [v for v in cautioned if name in v.failures]
            texts = dict.fromkeys(v.cautions[name] for v in failed or cautioned)
            rows.append(
                {"reason": name, "cautioned": len(cautioned), "fail": len(failed)}
                | {"worst": _worst(failed, name), "caution": next(iter(texts), "").replace("`", "")}
            )
        measures = (
            Measure("cautioned", "Cautioned"),
            Measure("fail", "Fail for it"),
            Measure("worst", "Worst coverage"),
            Measure("caution", "The known weakness"),
        )
        return self._table("Reasons", rows, ("reason",), measures)

    def _exceptions(self, found: list[Verdict]) -> Table:
        sizes = len({v.sample_size for v in found}) > 1
        rows = [
            {"reason": reason or _UNEXPLAINED, "estimator": estimator}
            | {"worst": _worst(group, reason), "where": _places(group, sizes)}
            for reason in dict.fromkeys([None, *(each.name for each in self.reasons)])
            for estimator, group in _by(
                (v for v in found if reason in v.failures), lambda v: v.estimator
            ).items()
        ]
        measures = (Measure("worst", "Worst coverage"), Measure("where", "Fails in"))
        notes = () if rows else ("Every interval holds its level.",)
        return self._table("Exceptions", rows, ("estimator",), measures, ("reason",), notes)

    def _estimators(self, found: list[Verdict]) -> Table:
        columns = {f"coverage {name}": (name, dgps) for name, dgps in (self.groups or {}).items()}
        columns = columns or {"coverage": ("Coverage", "*")}
        rows = [
            {"subject": subject, "estimator": estimator}
            | {"replications": min(v.replications for v in group)}
            | {
                c: self._span(v for v in group if matches(v.dgp, p))
                for c, (_, p) in columns.items()
            }
            | {"holds": _holding(group)}
            for (subject, estimator), group in _by(
                found, lambda v: (_subject(v), v.estimator)
            ).items()
        ]
        measures = (
            Measure("replications", "Replications"),
            *(Measure(column, head, preformatted=True) for column, (head, _) in columns.items()),
            Measure("holds", "Holds in", preformatted=True),
        )
        notes = (
            "The lowest and highest of many noisy rates lie outside the range of the true ones.",
        )
        title = "Lowest and highest coverage, over DGPs, responses and horizons"
        return self._table(title, rows, ("estimator",), measures, ("subject",), notes)

    def _table(
        self,
        title: str,
        rows: list[Row],
        keys: tuple[str, ...],
        measures: tuple[Measure, ...],
        panels: tuple[str, ...] = (),
        notes: tuple[str, ...] = (),
    ) -> Table:
        names = (*panels, *keys, *(measure.column for measure in measures))
        data = arrays.table({name: [row[name] for row in rows] for name in names})
        return Table(self.title or title, data, keys, measures, panels=panels, notes=notes)


def _by(found: Iterable[Verdict], key: Callable[[Verdict], Key]) -> dict[Key, list[Verdict]]:
    groups: dict[Key, list[Verdict]] = defaultdict(list)
    for verdict in found:
        groups[key(verdict)].append(verdict)
    return dict(groups)


def _holding(found: list[Verdict]) -> str:
    judged = [verdict for verdict in found if verdict.judged]
    return f"{sum(not v.failures for v in judged)} of {len(judged)}" if judged else "not judged"


def _subject(verdict: Verdict) -> str:
    return verdict.dgp.rpartition(": ")[0]


def _places(found: list[Verdict], with_size: bool) -> str:
    """'s: a, x' and 's: a, y' become 's: a, x and y'."""
    subjects = []
    for subject, part in _by(found, _subject).items():
        ends = defaultdict(list)
        for verdict in part:
            name = verdict.dgp.rpartition(": ")[2] + f", T = {verdict.sample_size}" * with_size
            start, comma, end = name.rpartition(", ")
            ends[start + comma].append(end)
        places = "; ".join(start + " and ".join(each) for start, each in ends.items())
        subjects.append(f"{subject}: {places}" if subject else places)
    return ". ".join(subjects)


def _worst(found: list[Verdict], reason: str | None) -> str | None:
    return max(v.failures[reason] for v in found).text if found else None


def _rule(run: StoredRun, nominal: str) -> tuple[str, ...]:
    levels = sorted({record.level for record in run.manifest.estimators if record.level})
    ranges = ", or ".join("{:.3g} to {:.3g}".format(*accepted_range(level)) for level in levels)
    return (
        f"{nominal} A pairing fails if an exact binomial test puts its coverage "
        f"outside {ranges} for some response and horizon; for a band, its joint coverage for some "
        f"response. Each end is tested at {SIGNIFICANCE:g} divided by the number of those rates. "
        f"It also fails if over {MOST_LACKING:.0%} of the replications give no bounds.",
        *([_OF_SETS] if any(cell.is_set_identified for cell in run.manifest.cells) else []),
    )
