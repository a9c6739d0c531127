"""The propagation service's jobs about one delay."""

from railcap.propagation.consequences import follow_delays
from railcap.propagation.section_delays import estimate_propagation
from railcap.runtime.service import Service, Work
from railcap.runtime.threads import in_thread
from railcap_contracts.capacity import Window
from railcap_contracts.delay_formulas import PROPAGATION, EstimatePropagation, Propagation
from railcap_contracts.delays import DELAYS, Delays, PropagateDelays
from railcap_contracts.messages import CAPACITY, StateCapacity
from railcap_contracts.results import File
from railcap_contracts.tables import REALIZED

service = Service("propagation")


@service.does(DELAYS)
async def delays(request: PropagateDelays, work: Work) -> Delays:
    rules, study = work.plugins.rules(request.rules), await work.studies.load(request.version)
    found, realized = await in_thread(
        follow_delays, study, request, rules, work.plugins.dispatcher, work.progress
    )
    content = await work.bus.objects.put(await in_thread(work.plugins.write_table, realized, REALIZED))
    return Delays(
        **dict(found),
        timetable=File(name="realized.csv", content=content),
        provenance=work.provenance(request, study, rules.rule_set),
    )


@service.does(PROPAGATION)
async def propagation(request: EstimatePropagation, work: Work) -> Propagation:
    window = request.period if isinstance(request.period, Window) else None
    statement = await work.jobs.run(CAPACITY, StateCapacity(**dict(request), window=window))
    study = await work.studies.load(request.version)
    found = await in_thread(estimate_propagation, study, statement, request.period, request.initial_s)
    return Propagation(**dict(found), provenance=work.provenance(request, study, statement.provenance.rules))
