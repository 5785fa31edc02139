"""Draws, fans, extinction, the experiments, and every control at its ends."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binomtest, chisquare

from sere.models.periodic import dewy_pine, ensemble, marmot, meerkat
from sere.models.periodic.draws import draw

pytestmark = pytest.mark.filterwarnings("error")
SPECIES = [marmot, meerkat, dewy_pine]


def test_years_are_drawn_uniformly_and_independently():
    kinds = draw(meerkat.Parameters().scenario(), 2000, 100, 1).astype(int)
    for pairs in (kinds[::2] * 19 + kinds[1::2], kinds[:, ::2] * 19 + kinds[:, 1::2]):
        assert chisquare(np.bincount(pairs.ravel(), minlength=19**2)).pvalue > 0.001


def test_a_run_keeps_its_years_when_there_are_more_runs_and_changes_them_with_the_seed():
    scenario = dewy_pine.Parameters(fire_regime="stochastic").scenario()
    np.testing.assert_array_equal(draw(scenario, 5, 50, 3), draw(scenario, 90, 80, 3)[:50, :5])
    assert (draw(scenario, 5, 50, 3) != draw(scenario, 5, 50, 4)).mean() > 0.5


@pytest.mark.parametrize(("regime", "mean", "shortest"), [("periodic", 15, 15), ("stochastic", 19, 5)])
def test_stochastic_fires_are_four_years_further_apart(regime, mean, shortest):
    burns = draw(dewy_pine.Parameters(fire_regime=regime).scenario(), 20, 20_000, 1) < 2
    intervals = np.concatenate([np.diff(np.flatnonzero(run)) for run in burns.T])
    assert intervals.mean() == pytest.approx(mean, abs=0.3)
    assert intervals.min() == shortest


def test_the_fan_holds_the_quantiles_of_its_runs():
    parameters = marmot.Parameters(runs=11, years=30, scale_recruits=0.4)
    numbers = marmot.sample_runs(parameters).groupby(["year", "stage"], sort=False).number
    fan = marmot.projection(parameters)
    np.testing.assert_allclose(fan["median"], numbers.median())
    np.testing.assert_allclose(fan.q05, numbers.min())


def test_a_record_made_in_stretches_is_the_same_as_one_made_whole(monkeypatch):
    parameters = dewy_pine.Parameters(runs=40, grazed_from="tsf4", fire_interval=30)
    whole = dewy_pine.projection(parameters), dewy_pine.density(parameters), dewy_pine.summary(parameters)
    dewy_pine.projection(parameters.replace(seed=2)), dewy_pine.density(parameters.replace(seed=2))
    monkeypatch.setattr(ensemble, "NUMBERS_IN_MEMORY", 1400)
    pd.testing.assert_frame_equal(dewy_pine.projection(parameters), whole[0])
    pd.testing.assert_frame_equal(dewy_pine.density(parameters), whole[1])
    assert dewy_pine.summary(parameters) == whole[2]


def test_extinction_ends_at_the_summary_value_with_a_wilson_interval():
    parameters = dewy_pine.Parameters(grazed_from="tsf4")
    table = dewy_pine.extinction(parameters)
    assert table.probability.is_monotonic_increasing
    assert table.probability.iloc[-1] == dewy_pine.summary(parameters)["extinction_probability"]
    for row in (table.iloc[0], table.iloc[-1]):
        interval = binomtest(round(row.probability * 500), 500).proportion_ci(method="wilson")
        assert (row.lower, row.upper) == pytest.approx(tuple(interval))


def test_a_population_with_no_breeders_ends_in_its_first_year_with_that_years_growth():
    parameters = marmot.Parameters(scale_surv_R_summer=0)
    summary, first_year = marmot.summary(parameters), marmot.projection(parameters).query("year == 1").iloc[0]
    assert (marmot.growth_rates(parameters).extinction_year == 1).all()
    assert summary["extinction_probability"] == 1
    assert np.log(first_year.q05 / 39) < summary["log_growth_rate"] < np.log(first_year.q95 / 39)


def test_growth_is_undefined_with_the_reason_when_nobody_is_left():
    summary = dewy_pine.summary(dewy_pine.Parameters(scale_staySB=0, scale_outSB=0))
    assert (summary["log_growth_rate"], summary["extinction_probability"]) == (None, 1)
    assert summary["trend"] == "dies out"


def test_a_population_beyond_floating_point_keeps_its_growth_rate():
    scales = {f"scale_{rate}": 5 for rate in ("recruits_D", "recruits_H", "surv_J", "surv_S", "trans_H_D")}
    short = meerkat.Parameters(density_feedback=False, runs=20, years=200, **scales)
    growth = [meerkat.summary(short.replace(years=years))["log_growth_rate"] for years in (200, 1000)]
    assert growth[1] * 1000 > 710
    assert growth[1] == pytest.approx(growth[0], abs=0.01)
    assert meerkat.projection(short.replace(years=1000))["median"].tail(5).isna().all()


@pytest.mark.parametrize("model", SPECIES)
def test_scaled_probabilities_stay_within_one(model):
    parameters = model.Parameters(**{n: 5 for n in model.Parameters.declarations() if n.startswith("scale_")})
    for step in parameters.scenario().steps:
        for stage in parameters.scenario().life_cycle.stages:
            moves = [arrow for arrow in step.phase.arrows if arrow.source == stage and not arrow.offspring]
            entries = [parameters.scenario().life_cycle.entry(arrow, step.rates) for arrow in moves]
            assert np.min(entries, initial=0) >= 0
            assert np.max(np.sum(entries, axis=0), initial=0) <= 1 + 1e-12


@pytest.mark.parametrize(("model", "rate"), [(marmot, "surv_Y"), (meerkat, "recruits_D")])
def test_the_seasonal_gap_scales_one_rate_about_its_mean_and_no_other(model, rate):
    usual, halved = (
        model.rates_by_year(model.Parameters(focal_rate=rate, seasonal_contrast=contrast))
        for contrast in (1, 0.5)
    )
    focal = usual.rate == rate
    np.testing.assert_allclose(halved.value[~focal], usual.value[~focal])
    before, after = (table[focal].value.to_numpy().reshape(2, -1) for table in (usual, halved))
    np.testing.assert_allclose(after.mean(axis=0), before.mean(axis=0))
    np.testing.assert_allclose(after[0] - after[1], (before[0] - before[1]) / 2)


@pytest.mark.parametrize("model", [marmot, meerkat])
def test_each_row_of_the_seasonality_experiment_is_that_settings_summary(model):
    parameters = model.Parameters(runs=20, years=20)
    table = model.seasonality_experiment(parameters)
    assert len(table) == 3 * len(parameters.declarations()["focal_rate"].options)
    for row in table.itertuples():
        summary = model.summary(parameters.replace(seasonality=row.seasonality, focal_rate=row.focal_rate))
        assert row.log_growth_rate == summary["log_growth_rate"]


def test_years_of_high_seasonality_have_the_wider_gap():
    control, high, low = marmot.class_comparison(marmot.Parameters(runs=2)).relative_gap
    assert low < control == 1 < high


def test_each_cell_of_the_fire_grid_is_that_settings_summary():
    parameters = dewy_pine.Parameters(runs=20)
    table = dewy_pine.fire_and_grazing(parameters, intervals=(4, 23), grazing=("none", "tsf3"))
    assert len(table) == 8
    for row in table.to_dict("records"):
        setting = {name: row[name] for name in ("fire_regime", "fire_interval", "grazed_from")}
        summary = dewy_pine.summary(parameters.replace(**setting))
        assert all(row[name] == summary[name] for name in ("log_growth_rate", "extinction_probability"))


def test_simulated_meerkats_live_below_the_observed_densities():
    parameters = meerkat.Parameters(runs=12)
    runs, observed = meerkat.density_runs(parameters), meerkat.observed_density(parameters).iloc[0]
    assert (observed.lowest, observed.highest) == (2.06, 11.75)
    assert runs.density.median() < observed.lowest
    assert (runs.outside == ~runs.density.between(observed.lowest, observed.highest)).all()
    assert meerkat.summary(parameters)["extrapolated_share"] == pytest.approx(runs.outside.mean())
    assert meerkat.summary(parameters.replace(density_feedback=False))["extrapolated_share"] == 0


@pytest.mark.parametrize("individuals", ["fractional", "whole"])
@pytest.mark.parametrize("regime", dewy_pine.REGIMES)
def test_the_extrapolated_share_counts_the_steps_of_runs_that_last(regime, individuals):
    parameters = dewy_pine.Parameters(
        runs=12, fire_regime=regime, grazed_from="tsf2", individuals=individuals
    )
    runs = dewy_pine.density_runs(parameters)
    assert runs.density.isna().any()
    assert dewy_pine.summary(parameters)["extrapolated_share"] == runs.dropna().outside.mean() > 0


@pytest.mark.parametrize("model", SPECIES)
def test_the_summary_is_the_same_whichever_table_came_first(model):
    parameters, summaries = model.Parameters(runs=40, years=60), []
    for first in (model.summary, model.projection, model.extinction):
        model.summary(parameters.replace(seed=2))  # so that nothing is remembered of these runs
        first(parameters)
        summaries.append((model.summary(parameters), model.trend_evidence(parameters).to_json()))
    assert summaries[0] == summaries[1] == summaries[2]


def test_a_projection_and_its_summary_take_one_pass_through_the_runs(monkeypatch):
    passes = []
    monkeypatch.setattr(ensemble, "draw", lambda *given: passes.append(given) or draw(*given))
    for table in (meerkat.projection, meerkat.summary, meerkat.extinction):
        table(meerkat.Parameters(runs=7, years=11))
    assert len(passes) == 1


def extremes(model):
    def values(declaration):
        if declaration.numeric:
            return st.sampled_from([declaration.default, *declaration.limits, declaration.limits[1]])
        return st.sampled_from(list(declaration.options) or [True, False])

    chosen = {name: values(declaration) for name, declaration in model.Parameters.declarations().items()}
    return st.fixed_dictionaries(chosen | {"runs": st.sampled_from([1, 3])}).map(
        lambda v: model.Parameters(**v)
    )


@pytest.mark.parametrize("model", SPECIES)
@settings(max_examples=25)
@given(data=st.data())
def test_any_extreme_setting_gives_a_result_or_a_reason(model, data):
    parameters = data.draw(extremes(model))
    summary = model.summary(parameters)
    json.dumps(summary, allow_nan=False)
    assert 0 <= summary["extinction_probability"] <= 1
    assert (
        summary["log_growth_rate"] is not None or summary["extinction_probability"] > 0
    )  # a run left with nobody
    for analysis in model.MODEL.tables[:10]:
        assert not np.isinf(analysis(parameters).select_dtypes("number")).any(axis=None)


def test_a_population_whose_dominants_all_die_is_not_said_to_grow():
    summary = meerkat.summary(meerkat.Parameters(scale_surv_D=0))
    assert (summary["extinction_probability"], summary["trend"]) == (1, "dies out")
