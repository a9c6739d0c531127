"""What a study must satisfy, whichever plugin read it. Conflicts between trains are no fault.

Each check raises InputError with all the faults that it finds.
"""

from railcap.railway.connections import unmade_connections
from railcap.railway.network import compile_network
from railcap.railway.timetable import compile_timetable
from railcap.registry.checks.network import check_links, check_points, check_signals
from railcap.registry.checks.operation import (
    check_connections,
    check_disturbances,
    check_intervals,
    check_plan,
)
from railcap.registry.checks.passengers import check_passengers
from railcap.registry.checks.report import Report
from railcap.registry.checks.routes import check_route_ways, check_routes
from railcap.registry.checks.running import check_alignment, check_one_vehicle
from railcap.registry.checks.trains import check_trains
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
        check_intervals,
        check_connections,
        check_disturbances,
        check_passengers,
    ):
        check(report)
    check_plan(report, check_trains, check_one_vehicle)
    report.raise_faults()


def check_ways(study: Study) -> None:
    """That trains, routes and given sections find their way over the links. The tables must be sound."""
    report = Report(study)
    network = compile_network(study)

    def check_runs(report: Report) -> None:
        timetable = compile_timetable(report.study, network)
        check_couplings(report, network, timetable)
        check_route_ways(report, network, timetable)

    if not study.timetable.empty:
        with report.findings.gathering():
            check_runs(report)
    check_plan(report, check_runs)
    with report.findings.gathering():
        trace_given_sections(study, network)
    if not report.findings.faults:
        report.findings.faults += unmade_connections(study)
    report.raise_faults()
