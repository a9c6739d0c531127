"""The demand that a request names."""

from railcap.passengers.demand import Demand, prepare_demand
from railcap.runtime.service import Service, Work
from railcap.runtime.threads import in_thread
from railcap_contracts.demand import DemandRequest
from railcap_contracts.faults import InputError
from railcap_contracts.study import Study
from railcap_contracts.tables import STATION_CODES

service = Service("passengers")


async def demand_of(request: DemandRequest, study: Study, work: Work) -> Demand:
    given, codes = None, None
    if request.demand:
        source = await work.source(request.demand)
        given = await in_thread(work.plugins.read_demand, source, request.sheet, request.origins)
    elif request.sheet or request.origins:
        raise InputError("sheet and origins say how to read a file of demand; give that file too")
    if request.codes:
        codes = await in_thread(work.plugins.read_table, await work.source(request.codes), STATION_CODES)
    return await in_thread(prepare_demand, study, given, codes, request.profile)
