"""A follow-up and a calibration, printed."""

from railcap.cli.printing import Page, count, number, wrapping
from railcap.figures.followup_tables import account, span, summary, tables
from railcap_contracts.followup import Calibration, FollowUpReport

_KEPT = {"passenger_pct": "for passenger trains", "freight_pct": "for freight", "entry_pct": "at the start"}
_DAYS = {
    "held out": "As they ran",
    "calibrated": "Simulated, calibrated",
    "uncalibrated": "Simulated, uncalibrated",
    "fitted": "The days fitted",
}


def print_followup(result: FollowUpReport, top: int | None = 5) -> None:
    page = Page()
    page.line(span(result), "bold")
    for sentence in summary(result):
        page.line(sentence)
    if result.before:
        page.heading(f"Before: {span(result.before)}")
        for sentence in summary(result.before):
            page.line(sentence)
    page.line()
    page.line("Times are min:s, and late is positive. P80 is what 80 % keep within.")
    asked = result.provenance.parameters
    narrowed = asked["groups"] or asked["from"] or asked["to"]
    for name, table in tables(result).items():
        if name.startswith("route") and not narrowed and top is not None:
            continue
        page.heading(table.title)
        if table.about:
            page.line(table.about)
        headers = (title.replace(" ", "\n", 1) if len(title) > 9 else title for title in table.numbers)
        page.table([*map(wrapping, table.texts), *map(number, headers)], table.cells(top))
    if top is not None:
        page.line()
        page.line(f"Each ranking stops at {top}. --all prints them whole, and --report draws the charts.")
    _basis(page, result)


def print_calibration(result: Calibration) -> None:
    page = Page()
    page.line(
        f"Fitted to {count(result.fitted_days, 'day')} at "
        f"{count(result.measuring_points, 'measuring point')}, in {count(len(result.trials), 'trial')}",
        "bold",
    )
    kept = [f"{share_pct} % {_KEPT[name]}" for name, share_pct in result.shares if share_pct is not None]
    page.line(f"Of the growth in delay, kept as initial delay: {', '.join(kept) or 'there is none'}.")
    if result.adjustments:
        page.line(
            f"The share of each place was then adjusted on its own, in {count(result.adjustments, 'round')}."
        )
    page.heading(f"Against the {count(result.held_out_days, 'day')} held out")
    rows = [
        (
            _DAYS[row.days],
            f"{row.punctuality_pct:.1f}",
            f"{row.mean_delay_s:.1f}",
            *(f"{error_s:.1f}" * (row.days != "held out") for error_s in (row.rmse_mean_s, row.rmse_sd_s)),
        )
        for row in result.held_out
    ]
    headers = ("On time\n%", "Mean delay\ns", "RMSE of\nmean s", "RMSE of\nSD s")
    page.table([wrapping(""), *map(number, headers)], rows)
    page.line("The last row shows how much real days differ: no model can be expected to do much better.")
    _basis(page, result)


def _basis(page: Page, result: FollowUpReport | Calibration) -> None:
    page.heading("The record")
    page.line(account(result.record))
    left_out = [f"{row.count:,} {row.kind}: {row.cause} (first: {row.where})" for row in result.left_out]
    page.items("Left out", left_out)
    page.items("Notes", result.notes)
    page.assumptions(result.assumptions)
    if (origin := result.provenance).version:
        page.provenance(origin)
    else:
        page.line()
        rules = f"Rules {origin.rules.name} version {origin.rules.version}"
        page.line(f"{rules}; railcap {origin.railcap_version}.", "dim")
