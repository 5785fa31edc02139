"""Long-run growth, demography, whole individuals and change, against closed forms and plain twins."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sere.models.periodic import changing, custom, dewy_pine, draws, marmot, meerkat, stochastic
from sere.tests.models.periodic import twin

SPECIES = [marmot, meerkat, dewy_pine]
SWINGS = pd.DataFrame({"year": ["good", "bad"], "from": "all", "to": "all", "value": [2, 0.52]})
SPLIT = pd.DataFrame(
    {"part": list("UUUF"), "from": list("aabb"), "to": list("abba"), "value": [0.2, 0.4, 0.8, 1.5]}
)
BRANCHING = pd.DataFrame({"part": ["U", "F"], "from": "all", "to": "all", "value": [0.5, 0.6]})


def test_swings_that_the_runs_mean_takes_for_a_decline_are_growth():
    summary = custom.summary(custom.Parameters(), SWINGS)
    assert summary["stochastic_log_growth"] == pytest.approx(math.log(1.04) / 2)
    assert (summary["trend"], summary["log_growth_rate"] < 0) == ("grows", True)


@pytest.mark.parametrize(
    ("model", "values", "trend"),
    [
        (meerkat, {}, "settles"),
        (dewy_pine, {}, "settles"),
        (meerkat, {"scale_surv_D": 0.72}, "dies out"),
        (meerkat, {"density_feedback": False}, "grows"),
        (marmot, {"scale_recruits": 0.5}, "declines"),
    ],
)
def test_the_trend_knows_settling_and_dying_out(model, values, trend):
    assert model.summary(model.Parameters(**values))["trend"] == trend


@pytest.mark.parametrize("start", ["stable", "equal", "first"])
def test_an_imprimitive_matrix_with_lambda_one_cycles(start):
    found = custom.trend_evidence(
        custom.Parameters(start_structure=start), [[0, 0, 8], [0.5, 0, 0], [0, 0.25, 0]]
    )
    assert (found.trend[0], found.period[0]) == ("cycles", 3)


def test_stochastic_fire_at_interval_one_is_periodic_fire_at_five():
    random, regular = (
        dewy_pine.summary(dewy_pine.Parameters(**values))
        for values in ({"fire_regime": "stochastic", "fire_interval": 1}, {"fire_interval": 5})
    )
    assert random == pytest.approx(regular)
    assert random["yearly_growth_rate"] == pytest.approx(1.977, abs=5e-4)


def plain_growth(scenario, kinds, nudge=lambda step, matrices: matrices, margin=0):
    """Mean log growth through these years. `nudge` acts in all but the years at both ends."""
    plain, nudged = (
        [
            [each(step, step.matrices)[at] for step in state]
            for state in scenario.states
            for at in range(len(state[0].matrices))
        ]
        for each in (lambda step, matrices: matrices, nudge)
    )
    total = 0.0
    for chain in kinds.T:
        numbers = np.ones(len(scenario.start))
        for year, kind in enumerate(chain):
            for matrix in (nudged if margin <= year < len(chain) - margin else plain)[kind]:
                numbers = matrix @ numbers
            total += math.log(numbers.sum())
            numbers /= numbers.sum()
    return total / (kinds.size - 2 * margin * kinds.shape[1])


@pytest.mark.parametrize(
    "values",
    [{}, {"fire_regime": "stochastic", "grazed_from": "tsf4"}, {"fire_interval": 2, "bad_year_odds": 4}],
)
def test_the_dewy_pines_long_run_growth_is_that_of_a_plain_long_run(values):
    scenario = dewy_pine.Parameters(**values).scenario()
    kinds = draws.draw(scenario, 8, 6000, 99)
    chains = [plain_growth(scenario, kinds[:, [chain]]) for chain in range(8)]
    log_rate, error = stochastic.growth(scenario, 1)
    assert error < 0.001
    assert log_rate == pytest.approx(np.mean(chains), abs=4 * np.std(chains, ddof=1) / 8**0.5 + 0.001)


@pytest.mark.parametrize("model", SPECIES)
def test_stochastic_elasticities_sum_to_one_and_match_finite_differences(model):
    parameters = model.Parameters()
    scenario, table = parameters.scenario(), model.stochastic_entry_elasticities(parameters)
    np.testing.assert_allclose(table.groupby("phase").elasticity.sum(), 1)
    row, step = table.loc[table.yearly_elasticity.idxmax()], 1e-6
    factor = np.ones((len(scenario.start),) * 2)
    factor[scenario.life_cycle.stage(row["to"]), scenario.life_cycle.stage(row["from"])] += step
    kinds = stochastic.elasticity_draws(scenario, 1)
    plain, raised = (
        plain_growth(
            scenario,
            kinds,
            lambda at, matrices, by=by: matrices * (by if at.phase.name == row.phase else 1),
            stochastic.BURN_IN,
        )
        for by in (1, factor)
    )
    assert (raised - plain) / step == pytest.approx(row.yearly_elasticity, rel=1e-4)


def test_one_life_is_as_worked_out_by_hand():
    summary = custom.summary(custom.Parameters(), SPLIT)
    assert [
        summary[name] for name in ("net_reproductive_rate", "generation_time", "life_expectancy")
    ] == pytest.approx([3.75, 4.62675, 3.75], abs=1e-5)
    assert summary["damping_ratio"] == pytest.approx((0.5 + 0.69**0.5) / (0.69**0.5 - 0.5))
    life = custom.life_table(custom.Parameters(), SPLIT)
    assert life.survivorship[:3].tolist() == pytest.approx([1, 0.6, 0.44])
    assert (life.survivorship * life.fertility).sum() == pytest.approx(3.75, abs=0.01)
    whole = [[0.2, 1.5], [0.4, 0.8]]
    assert custom.summary(custom.Parameters(), whole)["net_reproductive_rate"] is None
    assert custom.summary(custom.Parameters(births="into_first"), whole)[
        "net_reproductive_rate"
    ] == pytest.approx(3.75)


def test_transients_are_powers_of_the_matrix_over_lambda():
    table = custom.transients(custom.Parameters(start_structure="first"), SPLIT)
    totals = np.linalg.matrix_power(np.array([[0.2, 1.5], [0.4, 0.8]]) / (0.5 + 0.69**0.5), 3).sum(axis=0)
    assert table.iloc[3].tolist() == pytest.approx([3, totals[0], totals.min(), totals.max()])


@pytest.mark.parametrize(
    ("model", "name", "label"),
    [
        (marmot, "scale_surv_J_winter", "Juvenile survival"),
        (meerkat, "scale_emig", "Helper emigrates"),
        (dewy_pine, "scale_surv_J", "Juvenile survival"),
    ],
)
def test_the_rate_that_was_changed_gets_the_difference(model, name, label):
    before, after = model.Parameters(), model.Parameters(**{name: 0.9})
    shares = model.contributions(before, after).groupby("rate").contribution.sum()
    difference = model.summary(after)["yearly_growth_rate"] - model.summary(before)["yearly_growth_rate"]
    assert shares.sum() == pytest.approx(difference)
    assert shares[label] == pytest.approx(difference, rel=0.03)


def test_persistence_is_the_autocorrelation_and_odds_weight_the_worse_half():
    scenario = marmot.Parameters(year_persistence=0.6, bad_year_odds=3).scenario()
    kinds = draws.draw(scenario, 200, 500, 1)
    own = np.abs(np.linalg.eigvals(scenario.steps[1].matrices @ scenario.steps[0].matrices)).max(axis=1)
    assert (own[kinds] < np.median(own)).mean() == pytest.approx(0.75, abs=0.01)
    assert np.corrcoef(own[kinds[1:]].ravel(), own[kinds[:-1]].ravel())[0, 1] == pytest.approx(0.6, abs=0.015)


@pytest.mark.parametrize("model", SPECIES)
def test_whole_individuals_average_to_the_fractional_first_years(model):
    linear = {"density_feedback": False} if "density_feedback" in model.Parameters.declarations() else {}
    parameters = model.Parameters(runs=3000, years=2, **linear)  # with feedback, means need not agree
    fractional, whole = (
        model.growth_rates(parameters.replace(individuals=kind)).log_growth_rate
        for kind in ("fractional", "whole")
    )
    assert np.exp(2 * whole).mean() == pytest.approx(np.exp(2 * fractional).mean(), rel=0.015)
    numbers = model.sample_runs(parameters.replace(individuals="whole")).number
    assert (numbers == numbers.round()).all()


def test_the_smallest_safe_start_follows_the_branching_process():
    table = custom.smallest_start(
        custom.Parameters(individuals="whole", runs=3000, years=80), BRANCHING, risk=0.1
    )
    assert table.start_total[table.smallest].item() in (9, 10)  # 0.7794⁹ is 0.106
    np.testing.assert_allclose(table.probability, 0.7794**table.start_total, atol=0.03)


@given(
    st.sampled_from(SPECIES),
    st.sampled_from(["fractional", "whole"]),
    st.floats(0, 0.9),
    st.floats(0, 4),
    st.integers(0, 30),
    st.booleans(),
)
def test_no_change_is_a_longer_run(model, individuals, persistence, odds, over, random_fire):
    fire = {"fire_regime": "stochastic"} if model is dewy_pine and random_fire else {}
    before = model.Parameters(
        runs=20, years=17, individuals=individuals, year_persistence=persistence, bad_year_odds=odds, **fire
    )
    longer = model.projection(before.replace(years=42)).query("year >= 17").reset_index(drop=True)
    pd.testing.assert_frame_equal(
        model.change(before, before.replace(seed=5), over, 25), longer.assign(year=longer.year - 17)
    )


@pytest.mark.parametrize(
    ("model", "plain", "name"),
    [
        (marmot, twin.marmot, "scale_recruits"),
        (meerkat, twin.meerkat, "seasonal_contrast"),
        (dewy_pine, twin.dewy_pine, "scale_staySB"),
    ],
)
def test_a_gradual_change_is_the_plain_twin_with_its_rates_moved_each_year(model, plain, name):
    before = model.Parameters(runs=1, years=6)

    class Moving:
        year = 0

        def __getattr__(self, asked):
            return 1 + 0.4 * min(1, max(0, self.year - 5) / 8) if asked == name else getattr(before, asked)

    moving, totals = Moving(), []
    for numbers, _ in plain(moving, draws.draw(before.scenario(), 1, 18, 1)[:, 0]):
        totals.append(sum(numbers))
        moving.year += 1
    table = model.change(before, before.replace(**{name: 1.4}), over=8, years=12)
    np.testing.assert_allclose(table.query("stage == 'total'")["median"], totals[5:], rtol=1e-8)


def test_moving_only_after_does_not_run_before_again(monkeypatch):
    before, made = marmot.Parameters(seed=77), []
    monkeypatch.setattr(
        changing, "Handover", lambda *parts, real=changing.Handover: made.append(1) or real(*parts)
    )
    for scale in (0.5, 0.6):
        marmot.change(before, before.replace(scale_recruits=scale))
    assert len(made) == 1


def test_what_cannot_be_joined_or_followed_is_refused_by_name():
    plain = custom.Parameters()
    with pytest.raises(ValueError, match="different stages"):
        custom.change(plain, plain, data=SPLIT, data_after=BRANCHING)
    with pytest.raises(ValueError, match=r"\(years\)"):
        marmot.change(marmot.Parameters(), marmot.Parameters(), years=10**6)
    with pytest.raises(ValueError, match=r"\(births\)"):
        custom.summary(custom.Parameters(individuals="whole"), SWINGS)


def test_the_years_are_the_same_however_many_are_drawn_at_once(monkeypatch):
    scenario = dewy_pine.Parameters(fire_regime="stochastic", year_persistence=0.6).scenario()
    whole = draws.draw(scenario, 10, 200, 1)
    monkeypatch.setattr(draws, "DRAWS_AT_ONCE", 70)
    assert (draws.draw(scenario, 10, 200, 1) == whole).all()
