"""The evidence, and the rule that chooses from it."""

import numpy as np
import pytest

from irfsim.advice.decision import Decision, Rule
from irfsim.advice.evidence import Evidence, Scoring
from irfsim.core.estimates import Estimates, SetShape

SHAPE = (2, 3, 2, 2)


def decision(rule=None, projections=(True, True, True), defaults=(False,) * 3, **arrays):
    """Two processes, three candidates, two responses and two groups."""
    given = {"squared_bias": 0, "variance": 1, "coverage": 0.95, "coverage_se": 0.01} | arrays
    given = {"length": np.array([1, 2, 3])[:, None, None]} | given
    evidence = Evidence(
        ["uncertain: 1", "long lags: 1"],
        ["a", "b", "c"],
        np.ones((2, 2), int),
        failed=np.broadcast_to(given.pop("failed", 0.0), SHAPE[:2]),
        **{name: np.broadcast_to(values, SHAPE) * 1.0 for name, values in given.items()},
    )
    every = np.ones(3, bool)
    return Decision(
        evidence, rule or Rule(), every, every, np.ones(3), *np.array([projections, defaults])
    )


def test_one_bad_cell_rules_out_the_shortest_interval():
    assert decision().interval == 0
    coverage = np.full(SHAPE, 0.99)
    coverage[1, 0, 1, 1] = 0.65
    chosen = decision(coverage=coverage)
    assert chosen.interval == 1
    assert chosen.worst_case(0) == (1, 1, 1)
    assert chosen.coverage_range(0).tolist() == [[0.99, 0.99], [0.65, 0.99]]


def test_the_expected_coverage_weighs_the_scenarios():
    coverage = np.array([0.9, 0.55])[:, None, None, None]
    expected, error = decision(coverage=coverage, coverage_se=0.07).expected_coverage(0)
    np.testing.assert_allclose(expected, (0.5 * 0.9 + 0.2 * 0.55) / 0.7)
    np.testing.assert_allclose(error, np.hypot(0.05, 0.02))


def test_if_none_holds_the_nearest_is_named():
    chosen = decision(coverage=np.array([0.6, 0.8, 0.7])[:, None, None])
    assert (chosen.interval, chosen.holds.any()) == (1, False)


@pytest.mark.parametrize(("usually", "expected"), [(0.9, 2), (0.75, 1)])
def test_if_none_holds_a_default_is_kept_unless_it_is_clearly_worse(usually, expected):
    coverage = np.array([[0.6, 0.8, usually], [0.6, 0.8, 0.7]])[:, :, None, None]
    assert decision(defaults=(False, False, True), coverage=coverage).interval == expected


def test_a_var_must_survive_the_least_favourable_bias():
    """The coverages are those of Montiel Olea et al.'s formula at s = 0.4 and 0.8, with M = 1."""
    variance = np.array([0.4, 0.8, 1])[:, None, None] ** 2
    chosen = decision(Rule(0.9), (False, False, True), variance=variance, coverage=0.9)
    assert chosen.least_favourable == pytest.approx([0.259, 0.806, 0.9], abs=1e-3)
    assert chosen.holds.tolist() == [False, True, True]


def test_noise_cannot_excuse_a_large_shortfall():
    assert not decision(coverage=0.7, coverage_se=0.3).holds.any()


def test_an_unbounded_set_wins_only_if_no_other_holds():
    length = np.array([np.inf, 2, 3])[:, None, None]
    assert decision(length=length).interval == 1
    assert decision(length=length, coverage=np.array([0.95, 0.8, 0.8])[:, None, None]).interval == 0


@pytest.mark.parametrize(("weight", "expected"), [(0, 0), (0.5, 1), (1, 2)])
def test_the_weight_on_bias_moves_the_estimate(weight, expected):
    bias, variance = np.array([[4, 1, 0], [1, 2, 5]])[:, :, None, None]
    assert decision(Rule(bias_weight=weight), squared_bias=bias, variance=variance).estimate == (
        expected
    )


def test_a_candidate_that_often_fails_is_out():
    chosen = decision(variance=np.array([1, 2, 3])[:, None, None], failed=[[0.3, 0, 0], [0, 0, 0]])
    assert (chosen.estimate, chosen.interval) == (1, 1)


def test_a_dear_interval_is_simulated_only_if_it_could_win():
    lengths = np.array([9, 9, 9])[:, None, None]
    bias, variance = np.array([[0, 3, 0], [1, 1, 9]])[:, :, None, None]
    chosen = decision(length=lengths, squared_bias=bias, variance=variance)
    assert [chosen.could_win(twin) for twin in range(3)] == [True, False, False]


def test_sets_are_scored_by_membership_and_a_failed_interval_misses():
    def column(*values):
        return np.array(values)[:, None, None]

    draws = Estimates(
        column(1.0, 2.0, 3.0, 2.0, np.nan),
        column(-1.0, 1.0, -np.inf, np.nan, np.nan),
        column(1.0, 2.0, np.inf, np.nan, np.nan),
        set_shape=column(0, SetShape.TWO_RAYS, SetShape.LINE, 0, 0),
    )
    scores = Scoring(np.ones((1, 1, 1), bool), False).score(draws, np.zeros((1, 1)))
    found = {name: float(np.squeeze(value)) for name, value in scores.items()}
    assert found == pytest.approx(
        {"squared_bias": 4 - 1 / 6, "variance": 2 / 3, "coverage": 0.75, "coverage_se": 0.25}
        | {"length": np.inf, "failed": 0.2}
    )
