"""Sipilä 5.2 and 5.3: choose how much of the growth in delay is initial delay, by simulating."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from railcap.followup.growth import Growth, measured_events
from railcap.followup.measuring import FEWEST_OBSERVATIONS, MeasuringPoints, Moments, observed_delays
from railcap.followup.reading import Reading
from railcap.followup.selection import periods, short_period
from railcap.railway.arrays import Floats
from railcap.railway.day_delays import decode_delays
from railcap.railway.dispatch import operation_of
from railcap.railway.train_facts import train_facts
from railcap_contracts.faults import InputError
from railcap_contracts.followup import CalibrationFigures, CalibrationTrial, HeldOutFit, KeptShares
from railcap_contracts.rules import Rules
from railcap_contracts.study import Study

_LEVELS_PCT, _HALF_LEVEL_PCT = (20, 40, 60, 80, 100), 10
_ADJUSTMENTS = 6


class Outcome(NamedTuple):
    """Sums over simulated days."""

    days: int
    moments: Moments
    growth_s: Floats


class _Trial(NamedTuple):
    shares: KeptShares
    kept: Floats
    growth_s: Floats
    fit: CalibrationTrial


class Calibrator:
    """Whoever holds it does the simulating: `untried` says what, and `note` takes the outcome."""

    def __init__(self, reading: Reading, study: Study, rules: Rules, dates: str | None = None) -> None:
        self._reading, self._record = reading, periods(reading.record, dates)[0]
        self._operation = operation = operation_of(study)
        railway, trains = operation.railway, train_facts(study)
        delay_s = observed_delays(self._record, railway)
        if len(delay_s) < 2:
            raise InputError("calibration needs at least two days: one to fit, and one to hold out")
        self._fitted_days = len(delay_s) - max(len(delay_s) // 3, 1)
        fitted_s, held_out_s = np.split(delay_s, [self._fitted_days])
        self._on_time_s = np.array(list(map(rules.on_time_s, trains)))[railway.timetable.train].repeat(2)
        self._fitted, self._held_out = (Moments.of(each, self._on_time_s) for each in (fitted_s, held_out_s))

        measured = measured_events(operation, fitted_s)
        self._points = MeasuringPoints(railway, trains, self._fitted, measured)
        self._held_out_points = MeasuringPoints(railway, trains, self._held_out, measured)
        for points, days in ((self._points, "fitted"), (self._held_out_points, "held out")):
            if not points.has_arrivals():
                raise InputError(
                    f"on the days {days}, no line or category has {FEWEST_OBSERVATIONS} arrivals at one "
                    "point; give a longer record"
                )
        self._growth = Growth(operation, trains, fitted_s, measured)
        self._unmeasured = len(trains) - len(np.unique(railway.timetable.train[measured // 2]))
        self._trials: list[_Trial] = []

    def outcome(self, simulated: bytes, earlier: Outcome | None = None) -> Outcome:
        """Of some simulated days, together with any earlier ones."""
        delay_s = decode_delays(simulated).astype(np.float32)
        moments, growth_s = Moments.of(delay_s, self._on_time_s), self._growth.sums_s(delay_s)
        if earlier:
            return Outcome(
                earlier.days + len(delay_s), earlier.moments + moments, earlier.growth_s + growth_s
            )
        return Outcome(len(delay_s), moments, growth_s)

    def untried(self) -> Iterator[pd.DataFrame]:
        """Tables of disturbances. Each must be noted before the next is taken."""
        for shares in self._shares_to_try():
            yield self._begin(shares, 0, self._growth.kept(shares))
        shares, trial = self._best().shares, self._best()
        for adjustments in range(1, _ADJUSTMENTS + 1):
            yield self._begin(shares, adjustments, self._growth.adjusted(trial.kept, trial.growth_s))
            trial = self._trials[-1]

    def note(self, outcome: Outcome) -> None:
        shares, adjustments, kept = self._under_way
        fit = CalibrationTrial(
            **dict(shares), adjustments=adjustments, **dict(self._points.fit(outcome.moments))
        )
        self._trials.append(_Trial(shares, kept, outcome.growth_s / outcome.days, fit))

    def disturbances(self) -> pd.DataFrame:
        """Those that fit best."""
        return self._growth.disturbances(self._best().kept)

    def _shares_to_try(self) -> Iterator[KeptShares]:
        """Each share in turn goes through its levels, and then each is moved by half a level."""
        names = self._growth.shares_that_matter()
        yield KeptShares(**dict.fromkeys(names, 60))
        for name in names:
            yield from self._varied(name, _LEVELS_PCT)
        for name in names:
            at_pct = getattr(self._best().shares, name)
            yield from self._varied(name, (at_pct - _HALF_LEVEL_PCT, min(at_pct + _HALF_LEVEL_PCT, 100)))

    def _varied(self, name: str, levels_pct: tuple[int, ...]) -> list[KeptShares]:
        varied = (self._best().shares.model_copy(update={name: level_pct}) for level_pct in levels_pct)
        return [shares for shares in varied if all(shares != trial.shares for trial in self._trials)]

    def _begin(self, shares: KeptShares, adjustments: int, kept: Floats) -> pd.DataFrame:
        self._under_way = shares, adjustments, kept
        return self._growth.disturbances(kept)

    def _best(self) -> _Trial:
        return min(self._trials, key=lambda trial: _error_s(trial.fit))

    def figures(self, calibrated: Outcome, uncalibrated: Outcome) -> CalibrationFigures:
        points, reading = self._held_out_points, self._reading
        compared = {
            "held out": self._held_out,
            "calibrated": calibrated.moments,
            "uncalibrated": uncalibrated.moments,
            "fitted": self._fitted,
        }
        fits = {
            days: HeldOutFit(days=days, **dict(points.fit(moments)), **points.arrivals(moments))
            for days, moments in compared.items()
        }
        warnings = short_period(self._record)
        if _error_s(fits["calibrated"]) > _error_s(fits["uncalibrated"]):
            warnings.append("The uncalibrated simulation comes closer to the days held out")
        if self._unmeasured:
            warnings.append(
                f"The record seldom or never has {self._unmeasured:,} of the study's trains. They get the "
                "delays of their line or category where that was measured, and else none"
            )
        return CalibrationFigures(
            shares=self._best().shares,
            adjustments=self._best().fit.adjustments,
            fitted_days=self._fitted_days,
            held_out_days=len(self._record.days) - self._fitted_days,
            measuring_points=len(self._points),
            held_out=tuple(fits.values()),
            trials=tuple(sorted((trial.fit for trial in self._trials), key=_error_s)),
            record=reading.counts,
            left_out=reading.left_out,
            warnings=tuple(warnings),
            assumptions=(*reading.assumptions, *self._operation.assumptions),
            notes=reading.notes,
        )


def _error_s(fit: CalibrationTrial | HeldOutFit) -> float:
    return fit.rmse_mean_s + fit.rmse_sd_s
