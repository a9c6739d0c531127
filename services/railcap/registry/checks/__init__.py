"""What a study must satisfy, whichever plugin read it. Conflicts between trains are no fault.

Each check raises InputError with all the faults that it finds.
"""

from railcap.railway.network import compile_network
from railcap.railway.timetable import compile_timetable
from railcap.registry.checks.network import check_links, check_points, check_signals
from railcap.registry.checks.report import Report
from railcap.registry.checks.routes import check_route_ways, check_routes
from railcap.registry.checks.running import check_alignment
from railcap.registry.checks.trains import check_demand, check_trains
from railcap.registry.checks.values import check_ids, check_settings, check_values
from railcap.registry.checks.vehicles import check_couplings, check_next_trains
from railcap.registry.given_sections import trace_given_sections
from railcap_contracts.study import Study


def check_tables(study: Study) -> None:
    """All that can be checked without running a train over the links, which may still be lacking."""
    report = Report(study)
    for check in (
        check_settings,
        check_values,
        check_ids,
        check_points,
        check_links,
        check_signals,
        check_alignment,
        check_routes,
        check_trains,
        check_next_trains,
        check_demand,
    ):
        check(report)
    report.raise_faults()


def check_ways(study: Study) -> None:
    """That trains, routes and given sections find their way over the links. The tables must be sound."""
    report = Report(study)
    network = compile_network(study)
    with report.findings.gathering():
        timetable = compile_timetable(study, network)
        check_couplings(report, network, timetable)
        check_route_ways(report, network, timetable)
    with report.findings.gathering():
        trace_given_sections(study, network)
    report.raise_faults()
