"""How a run's time and memory grow, each against a smaller run made just before it."""

from collections.abc import Iterator

from benchmarks.processes import command, study

Row = tuple[str, ...]
GROWTH_HEADS = (
    "Run",
    "Change",
    "Time before",
    "Time after",
    "Ratio",
    "Memory before",
    "Memory after",
)
MEMORY_HEADS = ("Run", "Largest process", "Limit")
_FACTOR = "li_plagborg_moller_wolf"


def growth() -> Iterator[Row]:
    study("choi_chudik", replications=8)  # compiles the kernels, if need be
    study(_FACTOR, replications=8, first_dgps=1)
    one, two = study("choi_chudik", jobs=1), study("choi_chudik")
    longer = [study("choi_chudik", jobs, replications=30_000) for jobs in (2, 1)]
    small = {"replications": 1000, "first_dgps": 4}
    base = study(_FACTOR, **small)
    pairs = [
        ("`choi_chudik`", "two workers to one", two, one),
        ("`choi_chudik` at 30,000", "two workers to one", longer[0], longer[1]),
        (
            "`choi_chudik`",
            "10,000 to 100,000 replications",
            two,
            study("choi_chudik", replications=100_000),
        ),
        (
            f"`{_FACTOR}`, 4 DGPs by 1,000",
            "4 to 40 DGPs",
            base,
            study(_FACTOR, **small | {"first_dgps": 40}),
        ),
        (
            f"`{_FACTOR}`, 4 DGPs by 1,000",
            "T = 200 to 2,000",
            base,
            study(_FACTOR, **small, sample_sizes=[2000]),
        ),
    ]
    for name, change, before, after in pairs:
        times = (
            f"{before.seconds:.1f} s",
            f"{after.seconds:.1f} s",
            f"{after.seconds / before.seconds:.2f}",
        )
        yield name, change, *times, f"{before.megabytes:.0f} MB", f"{after.megabytes:.0f} MB"


def memory() -> Iterator[Row]:
    runs = [
        ("kilian_kim", "64 replications", {"replications": 64}, 500),
        ("kilian_kim_var12", "2 replications", {"replications": 2}, 500),
        ("dinh_nibbering_wong", "32 replications", {"replications": 32}, 500),
        (_FACTOR, "2 full-size cells", {"first_dgps": 2}, 1000),
        (f"{_FACTOR}_2024", "2 full-size cells", {"first_dgps": 2}, 1000),
    ]
    for name, size, changes, limit in runs:
        yield f"`{name}`, {size}", f"{study(name, **changes).megabytes:.0f} MB", f"{limit:,} MB"
    planning = command("validate", _FACTOR)
    yield f"planning 6,000 DGPs, in {planning.seconds:.1f} s", f"{planning.megabytes:.0f} MB", ""
