"""The time-distance diagram: the planned timetable beside the compressed one, with time running down."""

from collections.abc import Sequence

from railcap.figures import diagram_traces, style, words
from railcap.figures.chart import Chart, Json, base_layout, scatter
from railcap.figures.labels import LINE_PX, room_along, width_px
from railcap.figures.stairs import Run, find_held, find_runs, held_times
from railcap.figures.time_axis import time_axis
from railcap_contracts.capacity import SectionDetail
from railcap_contracts.clock import HOUR_S

_HEIGHT_PX, _PANEL_PX, _PANEL_HEIGHT_PX = 700, 260, 580
_WHOLE_UP_TO_S = 6 * HOUR_S
_TRAINS_IN_VIEW = 24
_GUTTER, _AIR = 0.27, 0.04
"""Left of a panel, for the trains' names, and right of it, as shares of the section's length."""
_STATION_ROOM_PX, _LONGEST_NAME, _LONGEST_ID, _TITLE_PX = 15, 24, 9, 24


def time_distance(detail: SectionDetail) -> Chart:
    """A long period opens at its busiest part, with the same trains at the top of both panels."""
    runs, figure = find_runs(detail), detail.figure
    held = find_held(detail, runs)
    whole = _whole_period(detail, runs)
    paged = figure.window_s > _WHOLE_UP_TO_S and len(runs) > _TRAINS_IN_VIEW
    entries = sorted((run.calls[0].departure_s, run.calls[0].compressed_departure_s) for run in runs)
    views = _busiest_part(entries, runs) if paged else (whole, whole)
    shown_s = views[0][1] - views[0][0]
    stations, trains = _stations(detail), [_train_labels(runs, compressed) for compressed in (False, True)]

    layout = base_layout(
        "diagram",
        f"Time-distance diagram of {words.section_title(figure)}, {words.period_title(figure)}: "
        f"{words.count(figure.trains, 'train')}, planned and compressed to "
        f"{words.duration(figure.occupation_s)}",
        height=_HEIGHT_PX,
        stations=stations,
        trains=trains,
        whole_s=whole,
        entries_s=entries if paged else None,
    )
    names_px = max(stations["height_px"])
    margin = {"l": 46, "r": 36, "t": names_px + _TITLE_PX, "b": 6}
    layout |= {"margin": margin, "dragmode": "pan", **_captions(detail, runs, names_px)}
    data = []
    for compressed, suffix in ((False, ""), (True, "2")):
        traces = [
            *diagram_traces.held_traces(detail, held, compressed),
            *diagram_traces.run_traces(detail, runs, compressed),
            _train_names(trains[compressed], shown_s, f"trains{suffix}"),
        ]
        if not compressed:
            traces.append(diagram_traces.conflict_trace(detail))
        elif runs:
            traces.append(diagram_traces.repeat_trace(runs[0], figure.occupation_s))
            traces.append(diagram_traces.chain_trace(detail))
        data += [trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for trace in traces]
        layout[f"xaxis{suffix}"] = _distance_axis(stations) | {
            "anchor": f"y{suffix}",
            "domain": [0.52 + 0.03 * paged, 1] if compressed else [0, 0.48 - 0.03 * paged],
        }
        layout[f"yaxis{suffix}"] = time_axis(whole[0], whole[1], shown_s, 14) | {
            "anchor": f"x{suffix}",
            "range": views[compressed][::-1],
        }
    if not paged:
        layout["yaxis2"] |= {"matches": "y", "showticklabels": False}
    return Chart([*data, *diagram_traces.legend(detail, runs, held)], layout)


def _whole_period(detail: SectionDetail, runs: Sequence[Run]) -> list[float]:
    """The period and its own trains' runs. A long stay at either end may reach out of view."""
    figure = detail.figure
    times_s: list[float] = [figure.start_s, figure.start_s + figure.window_s]
    for compressed in (False, True):
        times_s += [time_s for run in runs for _, time_s in run.path(compressed)[1:-1]]
        on_links = (each for each in detail.occupations if each.own and each.kind != "platform")
        times_s += [time_s for each in on_links for time_s in held_times(each, compressed)]
    if runs:
        times_s.append(runs[0].calls[0].compressed_departure_s + figure.repeat_s)
        times_s.append(runs[0].calls[-1].compressed_arrival_s + figure.occupation_s)
    air_s = 0.015 * (max(times_s) - min(times_s))
    return [round(min(times_s) - air_s), round(max(times_s) + air_s)]


def _busiest_part(
    entries: Sequence[tuple[int, float]], runs: Sequence[Run]
) -> tuple[list[float], list[float]]:
    """Whole hours that hold some two dozen trains, and the same trains compressed."""
    spans = [
        (last[0] - first[0], first) for first, last in zip(entries, entries[_TRAINS_IN_VIEW:], strict=False)
    ]
    shortest_s, (planned_s, compressed_s) = min(spans)
    longest_run_s = max(run.calls[-1].arrival_s - run.calls[0].departure_s for run in runs)
    shown_s = max(1, round((shortest_s + longest_run_s) / HOUR_S)) * HOUR_S
    before_s = shown_s / 30
    return (
        [planned_s - before_s, planned_s - before_s + shown_s],
        [compressed_s - before_s, compressed_s - before_s + shown_s],
    )


def _stations(detail: SectionDetail) -> Json:
    kms = [point.km for point in detail.points]
    return {
        "km": kms,
        "text": [words.literal(words.clipped(point.name, _LONGEST_NAME)) for point in detail.points],
        "height_px": [round(0.9 * width_px(point.name[:_LONGEST_NAME])) for point in detail.points],
        "room_km": room_along(kms, [point.kind == "station" for point in detail.points]),
        "wanted": _wanted(detail),
    }


def _wanted(detail: SectionDetail) -> list[int]:
    """Points to name first: the limiting place's, the ends, and those of conflicts, worst first."""
    ids = [
        point for step in detail.chain if step.place == detail.figure.limiting_place for point in step.points
    ]
    ids += [detail.points[0].id, detail.points[-1].id]
    for conflict in sorted(detail.conflicts, key=lambda each: -each.shortfall_s):
        ids += conflict.points
    return [at for id in dict.fromkeys(ids) for at, point in enumerate(detail.points) if point.id == id]


def _distance_axis(stations: Json) -> Json:
    length_km = stations["km"][-1] or 1
    named = [room_km / length_km * _PANEL_PX >= _STATION_ROOM_PX for room_km in stations["room_km"]]
    return {
        "range": [-_GUTTER * length_km, (1 + _AIR) * length_km],
        "side": "top",
        "tickvals": stations["km"],
        "ticktext": [text * shown for text, shown in zip(stations["text"], named, strict=True)],
        "tickangle": -75,
        "ticklabeloverflow": "allow",
        "tickfont": {"size": 11},
        "gridcolor": style.RULE,
        "zeroline": False,
        "fixedrange": True,
    }


def _train_labels(runs: Sequence[Run], compressed: bool) -> Json:
    """Each at the left end of its run."""
    spots = [run.path(compressed)[-2 if run.backward else 1] for run in runs]
    return {
        "x": [km for km, _ in spots],
        "y": [time_s for _, time_s in spots],
        "text": [
            words.literal(name) + "&nbsp;" * 2
            for name in words.short_ids([run.train for run in runs], _LONGEST_ID)
        ],
        "room_s": room_along([time_s for _, time_s in spots]),
    }


def _train_names(labels: Json, shown_s: float, uid: str) -> Json:
    fits = [room_s / shown_s * _PANEL_HEIGHT_PX >= LINE_PX - 4 for room_s in labels["room_s"]]
    return scatter(
        "text",
        uid=uid,
        x=labels["x"],
        y=labels["y"],
        text=[text if shown else words.BLANK for text, shown in zip(labels["text"], fits, strict=True)],
        textposition="middle left",
        textfont={"size": 10, "color": style.MUTED, "shadow": f"0 0 2px {style.PAPER}"},
    )


def _captions(detail: SectionDetail, runs: Sequence[Run], names_px: float) -> Json:
    """The panels' titles, and a bar beside the compressed one that shows the occupation in its period."""
    figure = detail.figure
    title = {"y": 1, "yref": "paper", "yanchor": "bottom", "yshift": names_px, "x": 0.6, "showarrow": False}
    annotations: list[Json] = [
        {**title, "xref": f"{axis} domain", "text": text, "font": {"size": 13, "weight": 600}}
        for axis, text in (("x", "Planned"), ("x2", "Compressed"))
    ]
    if not runs:
        return {"annotations": annotations}
    start_s = runs[0].calls[0].compressed_departure_s
    end_s, repeat_s = start_s + figure.occupation_s, start_s + figure.repeat_s
    bar = {
        "type": "rect",
        "xref": "paper",
        "xsizemode": "pixel",
        "xanchor": 1,
        "x0": 2,
        "x1": 8,
        "yref": "y2",
    }
    shapes = [
        {**bar, "y0": start_s, "y1": until_s, "fillcolor": colour, "line": {"width": 0}}
        for until_s, colour in ((repeat_s, style.GRID), (end_s, style.INK))
    ]
    share = f"occupied {words.occupied(figure)}"
    caption = {"xref": "paper", "x": 1, "xanchor": "left", "xshift": 10, "textangle": 90, "showarrow": False}
    annotations.append(
        {**caption, "yref": "paper", "y": 1, "yanchor": "top", "text": share, "font": {"size": 11}}
    )
    return {"annotations": annotations, "shapes": shapes}
