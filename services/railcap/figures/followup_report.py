"""A follow-up as one HTML file."""

from railcap.figures import followup_tables, pages
from railcap.figures.followup import along_a_route, by_hour, over_the_week
from railcap.figures.followup_map import deviation_map, has_map
from railcap_contracts.followup import FollowUpReport

_ROWS, _TOP_ROWS = 20, 100
_NARROWING = ("groups", "exclude", "from", "to", "stops_only", "late_from_s")


def followup_report(result: FollowUpReport) -> str:
    charts = {"hours": by_hour(result)}
    charts |= {
        f"route {route}": along_a_route(result, route) for route in {row.route for row in result.along}
    }
    if result.week:
        charts["weekdays"] = over_the_week(result)
    parts = [
        (table, charts.get(name), table.cells(_TOP_ROWS if name == "top" else _ROWS))
        for name, table in followup_tables.tables(result).items()
    ]
    given = {name: value for name in _NARROWING if (value := result.provenance.parameters[name])}
    return pages.render(
        "followup.html",
        result=result,
        text=followup_tables,
        asked={name: ", ".join(value) if isinstance(value, list) else value for name, value in given.items()},
        map=deviation_map(result) if has_map(result) else None,
        parts=sorted(parts, key=lambda part: part[1] is None),
    )
