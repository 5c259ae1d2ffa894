from collections import Counter

import pytest
from pydantic import ValidationError

from irfsim.config.study import load_study
from irfsim.core.dgp import DGPS
from irfsim.errors import OptionError
from tests.dgp.factor.cases import family, names, rows, shipped
from tests.studies import study


def test_the_draws_are_the_studys(reference):
    members, seen = family("levels", instrument_noise=[1.1, 1.5, 2.3]), Counter()
    for row in rows(reference / "dgp_list.csv"):
        seen[row["shock"]] += 1
        dgp = members.pop(f"{row['shock']} {seen[row['shock']]}")
        listed = names(int(row[f"s{i}"]) for i in range(1, 6))
        assert list(dgp.variable_names()) == listed
        assert dgp.instrument.persistence == float(row["rho_z"])
        assert dgp.instrument.noise == float(row["sigma_nu_levels"])
        policy, response = (0, 1) if row["shock"] == "fiscal" else (4, 0)
        assert dgp.default_target() == {"impulse": listed[policy], "responses": [listed[response]]}
    assert not members


def test_the_workbook_order_renumbers_the_draws():
    order = shipped("stationary")["groups"]["workbook_order"]
    renamed = dict(zip(names(range(1, 208)), order, strict=True))
    assert [renamed[name] for name in names([76, 77, 85, 172, 187])] == names(
        [76, 87, 77, 181, 172]
    )
    plain, mapped = family(count=50), family(count=50, pool="workbook_order")
    for label, dgp in plain.items():
        assert tuple(map(renamed.get, dgp.variable_names())) == mapped[label].variable_names()


def test_a_smaller_count_is_a_prefix_and_the_shocks_alternate():
    few, more = family(count=3), family(count=120)
    assert list(few) == [f"{shock} {i}" for i in (1, 2, 3) for shock in ("fiscal", "monetary")]
    assert all(dgp.definition() == more[label].definition() for label, dgp in few.items())


def test_the_salient_sets_are_all_there_once_and_mixed():
    members = list(family(pool="salient", count="all").values())
    shocks = [dgp.tags()["shock"] for dgp in members]
    assert Counter(shocks) == {"fiscal": 736, "monetary": 845}
    assert len({(d.tags()["shock"], frozenset(d.variable_names())) for d in members}) == 1581
    assert shocks[:100].count("fiscal") == 47
    assert len({name for dgp in members[:30] for name in dgp.variable_names()}) == 17


def test_only_differenced_responses_are_cumulated():
    members = family(count=40, cumulate_differenced=True).values()
    flags = {one["name"]: "differenced" in one for one in shipped("stationary")["series"]}
    targets = [dgp.default_target() for dgp in members]
    assert all(("cumulate" in target) == flags[target["responses"][0]] for target in targets)
    assert 0 < sum("cumulate" in target for target in targets) < len(targets)


def test_a_member_is_the_single_dgp_of_its_series():
    dgp = family(count=1, shocks="WPU0561", size=3, required=[], pool=["GDPC96", "Prices"])
    (label, member), *_ = dgp.items()
    options = {"variables": member.variable_names(), "instrument": member.instrument}
    assert label == "WPU0561 1"
    assert member.definition() == DGPS.build(shipped("stationary") | options).definition()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"count": "all"}, "over 100,000 sets"),
        ({"count": 60_000}, "over 100,000 DGPs"),
        ({"pool": "Prices"}, "cannot supply"),
        ({"pool": ["GDPC96", "PPIACO"]}, "cannot supply"),
        ({"size": 2}, "cannot supply"),
        ({"shocks": ["oil"]}, "no series 'oil'"),
        ({"shocks": ["fiscal", "fiscal"]}, "one name"),
    ],
)
def test_bad_families_are_refused(options, message):
    with pytest.raises((ValidationError, OptionError), match=message):
        family(**options)


def test_each_family_of_a_study_is_cut_and_tagged_by_itself():
    entry = {"from": "stock_watson", "kind": "factor_family", "count": 3, "first": 2}
    dgps = [entry | {"label": label} for label in ("one", "two")]
    cases = load_study(study(dgps=dgps, target={}, sample_sizes=[80])).cases
    assert [case.entry.tags["family"] for case in cases] == ["one", "one", "two", "two"]
    assert [case.entry.label for case in cases[2:]] == ["two fiscal 1", "two monetary 1"]
