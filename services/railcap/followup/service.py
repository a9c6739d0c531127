"""The follow-up service on the bus."""

import asyncio

import pandas as pd

from railcap.followup.calibration import Calibrator, Outcome
from railcap.followup.reading import Reading, feed_options, read_record
from railcap.followup.report import follow_up
from railcap.runtime.service import Service, Work
from railcap.runtime.threads import in_thread
from railcap_contracts.feeds import FOREIGN_IDS, Feed
from railcap_contracts.followup import (
    CALIBRATE,
    FOLLOWUP,
    Calibrate,
    Calibration,
    FollowUp,
    FollowUpReport,
    ReadRecord,
)
from railcap_contracts.results import File
from railcap_contracts.simulation import MOST_DAYS_AT_ONCE, SIMULATE_DAYS, SimulateDays
from railcap_contracts.study import Study
from railcap_contracts.tables import DISTURBANCES

service = Service("followup")

# Not 1, which a record that was itself simulated is likely to have.
_TRIAL_SEED, _CHECK_SEED = 406, 407
_READ_AT_ONCE = 4


@service.does(FOLLOWUP)
async def followup(request: FollowUp, work: Work) -> FollowUpReport:
    rules = work.plugins.rules(request.rules)
    study = await work.studies.load(request.version) if request.version else None
    found = await in_thread(follow_up, await _reading(request, study, work), request, rules)
    return FollowUpReport(
        **dict(found), provenance=work.provenance(request, study or Study(), rules.rule_set)
    )


@service.does(CALIBRATE)
async def calibrate(request: Calibrate, work: Work) -> Calibration:
    rules, study = work.plugins.rules(request.rules), await work.studies.load(request.version)
    calibrator = await in_thread(
        Calibrator, await _reading(request, study, work), study, rules, request.dates
    )

    async def stored(rows: pd.DataFrame) -> File:
        content = await in_thread(work.plugins.write_table, rows, DISTURBANCES)
        return File(name="disturbances.csv", content=await work.bus.objects.put(content))

    async def simulated(disturbances: File | None, seed: int) -> Outcome:
        outcome = None
        for first_day in range(0, request.runs, MOST_DAYS_AT_ONCE):
            days = min(request.runs - first_day, MOST_DAYS_AT_ONCE)
            drawn = {"disturbances": disturbances, "seed": seed, "first_day": first_day, "days": days}
            found = await work.jobs.run(SIMULATE_DAYS, SimulateDays.model_validate(dict(request) | drawn))
            assert found.delays
            outcome = await in_thread(calibrator.outcome, await work.bus.objects.get(found.delays), outcome)
            work.progress(0, 0)
        assert outcome
        return outcome

    # All trials share their draws. The check has others, so that a lucky draw does not flatter it.
    for rows in calibrator.untried():
        calibrator.note(await simulated(await stored(rows), _TRIAL_SEED))
    fitted = await stored(calibrator.disturbances())
    found = calibrator.figures(await simulated(fitted, _CHECK_SEED), await simulated(None, _CHECK_SEED))
    origin = work.provenance(request, study, rules.rule_set)
    return Calibration(**dict(found), disturbances=fitted, provenance=origin)


async def _reading(request: ReadRecord, study: Study | None, work: Work) -> Reading:
    feeds, ids = [], None

    async def read(file: File) -> tuple[str, Feed]:
        options = feed_options(request.files.index(file), request.timezone, study)
        return file.name, await in_thread(work.plugins.read_feed, await work.source(file), options)

    if request.ids:
        ids = await in_thread(work.plugins.read_table, await work.source(request.ids), FOREIGN_IDS)
    for first in range(0, len(request.files), _READ_AT_ONCE):
        work.progress(first, len(request.files))
        feeds += await asyncio.gather(*map(read, request.files[first : first + _READ_AT_ONCE]))
    return await in_thread(read_record, feeds, study, ids)
