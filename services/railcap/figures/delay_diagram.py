"""A disturbed day on a time-distance diagram: planned, resulting, and where delay was passed on."""

from collections.abc import Iterable, Sequence

from railcap.figures import style, words
from railcap.figures.chart import Chart, Json, base_layout, legend_entry, scatter
from railcap.figures.delay_words import cause_of, minutes
from railcap.figures.diagram_traces import joined
from railcap.figures.labels import LINE_PX, room_along, width_px
from railcap.figures.time_axis import time_axis
from railcap_contracts.clock import format_time
from railcap_contracts.delays import DelayDiagram, DelayFindings, DelayStep, DiagramMark, DiagramRun
from railcap_contracts.faults import InputError

_PLANNED = {"color": style.translucent(style.INK, 0.4), "width": 1, "dash": "3px,3px"}
_ON_TIME = {"color": style.RULE, "width": 1}
_CANCELLED = {"color": style.CONFLICT, "width": 1.2, "dash": "2px,4px"}
_PASSED_ON = {"color": style.mix(style.CHAIN, style.INK, 0.2), "width": 1.2}
_EDGE = {"color": style.PAPER, "width": 1}
_MARKS = {
    "initial delay": {"symbol": "circle", "size": 11, "color": style.CONFLICT, "line": _EDGE},
    "delay passed on": {"symbol": "diamond", "size": 9, "color": style.CHAIN, "line": _EDGE},
}
_PANEL_PX, _STATION_ROOM_PX, _LONGEST_NAME, _LONGEST_ID = 700, 16, 22, 10
_MOST_MARKS, _MOST_NAMES_WITHIN = 80, 25
_HEIGHTS_PX, _PX_PER_RUN = (520, 1600), 9


def delay_diagram(result: DelayFindings) -> Chart:
    if (diagram := result.diagram) is None:
        raise InputError("no train is delayed, so name the diagram's route with `along`")
    height_px = min(max(_PX_PER_RUN * len(diagram.runs), _HEIGHTS_PX[0]), _HEIGHTS_PX[1])
    late = [run for run in diagram.runs if any(map(_is_late, run.planned_s, run.actual_s))]
    steps = {step.id: step for step in result.causes}
    data = [
        *_closures(diagram),
        *_runs(diagram, late),
        *_marks(diagram.marks, steps),
        _train_names(diagram, late, height_px),
        _first_cause(diagram.marks, steps),
    ]
    ends = f"{diagram.points[0].name} – {diagram.points[-1].name}"
    description = f"Time-distance diagram of {ends}, with {words.count(len(late), 'late train')}"
    names_px = round(0.9 * max(width_px(point.name[:_LONGEST_NAME]) for point in diagram.points))
    times = time_axis(diagram.start_s, diagram.end_s, diagram.end_s - diagram.start_s, height_px // 36)
    layout = base_layout("delays", description, height_px + names_px) | {
        "margin": {"l": 46, "r": 30, "t": names_px + 6, "b": 6},
        "xaxis": _distance_axis(diagram),
        "yaxis": times | {"range": [diagram.end_s, diagram.start_s], "fixedrange": True},
    }
    return Chart(data, layout)


def _is_late(planned_s: int, actual_s: int | None) -> bool:
    return actual_s is not None and actual_s > planned_s


def _lines(
    name: str, paths: Iterable[Sequence[tuple[float, float]]], line: Json, **more: object
) -> list[Json]:
    columns = joined(paths)
    trace = scatter("lines", **columns, line=line, name=words.literal(name), **more)
    return [trace, legend_entry(name, line=line)] if columns["x"] else []


def _ran(run: DiagramRun) -> list[tuple[float, float]]:
    return [(km, time_s) for km, time_s in zip(run.km, run.actual_s, strict=True) if time_s is not None]


def _cancelled(run: DiagramRun) -> list[list[tuple[float, float]]]:
    planned: list[tuple[float, float]] = list(zip(run.km, run.planned_s, strict=True))
    return [planned[n : n + 2] for n in range(len(planned) - 1) if None in run.actual_s[n : n + 2]]


def _runs(diagram: DelayDiagram, late: Sequence[DiagramRun]) -> list[Json]:
    names, is_late = {point.km: point.name for point in diagram.points}, set(late)

    def tips(runs: Sequence[DiagramRun]) -> list[str]:
        texts = []
        for run in runs:
            for km, planned_s, actual_s in zip(run.km, run.planned_s, run.actual_s, strict=True):
                if actual_s is not None:
                    delay = f", {minutes(actual_s - planned_s)} late" * (actual_s > planned_s)
                    texts.append(words.literal(run.train, f"{names[km]} {format_time(actual_s)}{delay}"))
            texts.append("")
        return texts

    on_time = [run for run in diagram.runs if run not in is_late and _ran(run)]
    traces = [
        *_lines("planned", [list(zip(run.km, run.planned_s, strict=True)) for run in late], _PLANNED),
        *_lines("on time", map(_ran, on_time), _ON_TIME, hovertext=tips(on_time)),
        *_lines("cancelled", [part for run in diagram.runs for part in _cancelled(run)], _CANCELLED),
    ]
    for backward, colour in enumerate(style.DIRECTIONS):
        runs = [run for run in late if (run.km[-1] < run.km[0]) == backward]
        name = f"late, towards {words.clipped(diagram.points[0 if backward else -1].name, _LONGEST_NAME)}"
        traces += _lines(name, map(_ran, runs), {"color": colour, "width": 1.7}, hovertext=tips(runs))
    return traces


def _marks(marks: Sequence[DiagramMark], steps: dict[int, DelayStep]) -> list[Json]:
    """The weightiest, where there are so many that they would hide the trains."""
    some = f": the {_MOST_MARKS} weightiest" * (len(marks) > _MOST_MARKS)
    marks = sorted(marks, key=lambda mark: -steps[mark.step].branch_s)[:_MOST_MARKS]
    ties = [
        [(mark.by_km, mark.by_time_s), (mark.km, mark.time_s)]
        for mark in marks
        if mark.by_km is not None and mark.by_time_s is not None
    ]
    traces = _lines("from the train waited for", ties, _PASSED_ON)
    for name, marker in reversed(_MARKS.items()):
        chosen = [mark for mark in marks if (steps[mark.step].by_train is None) == (name == "initial delay")]
        if chosen:
            x, y = [mark.km for mark in chosen], [mark.time_s for mark in chosen]
            tips = [_tip(steps[mark.step], steps) for mark in chosen]
            traces.append(scatter("markers", x=x, y=y, marker=marker, hovertext=tips, name=name))
            traces.append(legend_entry(name + some * (name != "initial delay"), "markers", marker=marker))
    return traces


def _first_cause(marks: Sequence[DiagramMark], steps: dict[int, DelayStep]) -> Json:
    """The name of the train whose initial delay spreads most."""
    named = [mark for mark in marks if steps[mark.step].by_train is None][:1]
    return scatter(
        "text",
        x=[mark.km for mark in named],
        y=[mark.time_s for mark in named],
        text=["&nbsp;" * 2 + words.literal(steps[mark.step].train) for mark in named],
        textposition="top right",
        textfont={"size": 11, "weight": 600, "color": style.CONFLICT, "shadow": f"0 0 3px {style.PAPER}"},
    )


def _tip(step: DelayStep, steps: dict[int, DelayStep]) -> str:
    root = steps[step.root]
    origin = [f"Goes back to {root.train}: {cause_of(root)}"] * (root is not step)
    return words.literal(f"{step.train} loses {minutes(step.lost_s)}", cause_of(step), *origin)


def _closures(diagram: DelayDiagram) -> list[Json]:
    traces = []
    for kind, colour in (("blockage", style.CONFLICT), ("restriction", style.CHAIN)):
        boxes = [
            [
                (km, time_s)
                for km, time_s in zip((a, b, b, a, a), (start, start, end, end, start), strict=True)
            ]
            for each in diagram.closures
            if each.kind == kind
            for a, b, start, end in [(each.from_km, each.to_km, each.start_s, each.end_s)]
        ]
        look: Json = {
            "fill": "toself",
            "fillcolor": style.translucent(colour, 0.12),
            "line": {"color": style.translucent(colour, 0.3), "width": 3},
        }
        if boxes:
            traces += [scatter("lines", **joined(boxes), **look, name=kind), legend_entry(kind, **look)]
    return traces


def _train_names(diagram: DelayDiagram, late: Sequence[DiagramRun], height_px: int) -> Json:
    """Each at the left end of its run, where there is room. Of many, only those that reach the margin."""
    late = [run for run in late if len(late) <= _MOST_NAMES_WITHIN or min(_ran(run))[0] == 0]
    late = [run for run in late if diagram.start_s < min(_ran(run))[1] < diagram.end_s]
    spots = [min(_ran(run)) for run in late]
    px_per_s = height_px / (diagram.end_s - diagram.start_s)
    fits = [room_s * px_per_s >= LINE_PX - 4 for room_s in room_along([time_s for _, time_s in spots])]
    names = words.short_ids([run.train for run in late], _LONGEST_ID)
    return scatter(
        "text",
        x=[km for km, _ in spots],
        y=[time_s for _, time_s in spots],
        text=[
            words.literal(name) + "&nbsp;" * 3 if fit else words.BLANK
            for name, fit in zip(names, fits, strict=True)
        ],
        textposition="middle left",
        textfont={"size": 10, "color": style.MUTED, "shadow": f"0 0 2px {style.PAPER}"},
    )


def _distance_axis(diagram: DelayDiagram) -> Json:
    kms = [point.km for point in diagram.points]
    named = [room_km / kms[-1] * _PANEL_PX >= _STATION_ROOM_PX for room_km in room_along(kms)]
    return {
        "range": [-0.09 * kms[-1], 1.02 * kms[-1]],
        "side": "top",
        "tickvals": kms,
        "ticktext": [
            words.literal(words.clipped(point.name, _LONGEST_NAME)) * shown
            for point, shown in zip(diagram.points, named, strict=True)
        ],
        "tickangle": -75,
        "tickfont": {"size": 11},
        "gridcolor": style.GRID,
        "zeroline": False,
        "fixedrange": True,
    }
