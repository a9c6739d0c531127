"""Passenger delays on the bus."""

from dataclasses import replace

from railcap.passengers.assessor import Assessor
from railcap.passengers.days import Day, read_days
from railcap.passengers.journey import tell_journey
from railcap.passengers.report import assess
from railcap.passengers.routing import passenger_timetable
from railcap.passengers.service_demand import demand_of
from railcap.runtime.service import Service, Work
from railcap.runtime.threads import in_thread
from railcap_contracts.passengers import (
    JOURNEY,
    PASSENGERS,
    AssessPassengers,
    FollowJourney,
    PassengerDelays,
    PassengerJourney,
)
from railcap_contracts.results import File
from railcap_contracts.study import Study
from railcap_contracts.tables import REALIZED

service = Service("passengers")


@service.does(PASSENGERS)
async def passengers(request: AssessPassengers, work: Work) -> PassengerDelays:
    rules, study = work.plugins.rules(request.rules), await work.studies.load(request.version)
    days = await _days(study, request.realized, request.day, work)

    async def assessor(of: Study) -> Assessor:
        demand = await demand_of(request, of, work)
        return await in_thread(Assessor, of, demand, rules, request, lambda _: work.progress(0, 0))

    planned, published = await assessor(study), None
    if request.published_version:
        other = await work.studies.load(request.published_version)
        published = await assessor(replace(other, demand=study.demand, station_codes=study.station_codes))
    found = await in_thread(
        lambda: assess(
            planned,
            days if request.realized else None,
            trains=request.train,
            top=request.top,
            all_models=request.all_models,
            published=published,
            progress=work.progress,
        )
    )
    return PassengerDelays(**dict(found), provenance=work.provenance(request, study, rules.rule_set))


@service.does(JOURNEY)
async def journey(request: FollowJourney, work: Work) -> PassengerJourney:
    study = await work.studies.load(request.version)
    days = await _days(study, request.realized, None if request.model == "2" else request.day, work)
    found, rules = (
        await in_thread(tell_journey, study, days, request),
        work.plugins.rules(study.settings.rules),
    )
    return PassengerJourney(**dict(found), provenance=work.provenance(request, study, rules.rule_set))


async def _days(study: Study, file: File | None, day: str | None, work: Work) -> list[Day]:
    frame = await in_thread(work.plugins.read_table, await work.source(file), REALIZED) if file else None
    return await in_thread(
        lambda: read_days(passenger_timetable(study), frame, file.name if file else "", day)
    )
