"""The traces of one panel of the time-distance diagram."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from railcap.figures import style, words
from railcap.figures.chart import Json, legend_entry, scatter
from railcap.figures.stairs import Held, Look, Run, Vertex, call_times, held_times, locate_conflicts
from railcap_contracts.capacity import SectionDetail
from railcap_contracts.clock import format_time

_NAMES: dict[Look, str] = {
    "track": "single track held",
    "block": "blocking time",
    "headway": "headway",
    "point": "held at a point",
    "visitor": "other route's train",
}
_RESTS_ON: dict[Look, set[str]] = {
    "track": {"links.tracks", "links.clearing_s"},
    "block": {"links.blocks", "links.speed_kmh", "links.length_km"},
    "headway": {"links.headway_s", "links.headway_back_s"},
}
_MOST_WITH_TIPS = 2000
_CHAIN_MARK = {"symbol": "diamond", "size": 9, "color": style.CHAIN, "line": {"color": style.INK, "width": 1}}
_CONFLICT_MARK = {
    "symbol": "x",
    "size": 11,
    "color": style.CONFLICT,
    "line": {"color": style.PAPER, "width": 1},
}
_REPEAT_LINE = {"color": style.INK, "width": 1.3, "dash": "4px,3px"}


def held_traces(detail: SectionDetail, held: Sequence[Held], compressed: bool) -> list[Json]:
    groups = defaultdict(list)
    for each in held:
        groups[each.look, each.backward].append(each.outline(compressed))
    traces = [
        scatter("lines", **joined(groups[look, backward]), **_held_look(detail, look, backward), name=look)
        for look in _NAMES
        for backward in (False, True)
        if (look, backward) in groups
    ]
    if len(held) <= _MOST_WITH_TIPS:
        centres = [_centre(each.outline(compressed)[:4]) for each in held]
        tips = [_held_tip(each, compressed) for each in held]
        traces.append(scatter("lines", **_columns(centres), line={"width": 0}, hovertext=tips))
    return traces


def run_traces(detail: SectionDetail, runs: Sequence[Run], compressed: bool) -> list[Json]:
    names = {point.id: point.name for point in detail.points}
    traces = []
    for backward, colour in enumerate(style.DIRECTIONS):
        if chosen := [run for run in runs if run.backward == backward]:
            tips: list[str] = []
            for run in chosen:
                for call in run.calls:
                    times = _times(*call_times(call, compressed))
                    tips += [words.literal(run.train, f"{names[call.point]} {times}")] * 2
                tips.append("")
            paths = joined(run.path(compressed) for run in chosen)
            line = {"color": style.mix(colour, style.INK, 0.35), "width": 1.4}
            traces.append(scatter("lines", **paths, line=line, hovertext=tips, name="trains"))
    return traces


def repeat_trace(first: Run, occupation_s: float) -> Json:
    """The first train again, as early as the next repetition can start."""
    path = [(km, round(time_s + occupation_s, 2)) for km, time_s in first.path(compressed=True)]
    return scatter("lines", **_columns(path), line=_REPEAT_LINE, name="repeat")


def chain_trace(detail: SectionDetail) -> Json:
    tips = [
        words.literal(
            f"Critical chain, step {number}: adds {step.adds_s:g} s",
            f"{step.first_train}, then {step.second_train}"
            + f" (repeat {step.repeats:+})" * bool(step.repeats),
            step.place,
        )
        for number, step in enumerate(detail.chain, 1)
    ]
    touches = [(step.km, step.time_s) for step in detail.chain]
    return scatter("markers", **_columns(touches), marker=_CHAIN_MARK, hovertext=tips, name="chain")


def conflict_trace(detail: SectionDetail) -> Json:
    located = list(locate_conflicts(detail))
    tips = [
        words.literal(
            f"Conflict at {format_time(time_s)}: {conflict.shortfall_s} s short",
            f"{conflict.first_train}, then {conflict.second_train}",
            conflict.place,
        )
        for conflict, (_, time_s) in located
    ]
    spots = _columns([spot for _, spot in located])
    return scatter("markers", **spots, marker=_CONFLICT_MARK, hovertext=tips, name="conflicts")


def legend(detail: SectionDetail, runs: Sequence[Run], held: Sequence[Held]) -> list[Json]:
    directions, looks = sorted({run.backward for run in runs}), {each.look for each in held}
    entries = []
    for backward in directions:
        towards = words.clipped(detail.points[0 if backward else -1].name, 22)
        name = f"train to {towards}" if detail.figure.both_ways else "train"
        entries.append(legend_entry(name, line={"color": style.DIRECTIONS[backward], "width": 1.6}))
    for look, name in _NAMES.items():
        if look in looks:
            assumed = " (assumed)" * _is_assumed(detail, look)
            entries.append(legend_entry(name + assumed, **_held_look(detail, look, backward=False)))
    if detail.chain:
        entries.append(legend_entry("critical chain", "markers", marker=_CHAIN_MARK))
    if runs:
        entries.append(legend_entry("first train, repeated", line=_REPEAT_LINE))
    if detail.conflicts:
        entries.append(legend_entry("conflict", "markers", marker=_CONFLICT_MARK))
    return entries


def _is_assumed(detail: SectionDetail, look: Look) -> bool:
    return not _RESTS_ON.get(look, set()).isdisjoint(detail.figure.assumed)


def _held_look(detail: SectionDetail, look: Look, backward: bool) -> Json:
    if look in ("point", "visitor"):
        colour, opacity = (style.VISITOR, 0.9) if look == "visitor" else (style.INK, 0.4)
        return {"line": {"color": style.translucent(colour, opacity), "width": 6 if look == "visitor" else 3}}
    colour = style.DIRECTIONS[backward]
    fill = style.translucent(colour, 0.08 if look == "track" else 0.2)
    drawn: Json = {
        "fill": "toself",
        "fillcolor": fill,
        "line": {"color": style.translucent(colour, 0.45), "width": 0.6},
    }
    if _is_assumed(detail, look):
        hatch = {"shape": "\\" if backward else "/", "size": 6, "solidity": 0.15}
        drawn["fillpattern"] = {
            **hatch,
            "bgcolor": fill,
            "fgcolor": colour,
            "fgopacity": 0.15 if look == "track" else 0.35,
        }
    return drawn


def _held_tip(held: Held, compressed: bool) -> str:
    parts = [held.first] if held.first is held.last else [held.first, held.last]
    train = held.first.train + " (another route)" * (held.look == "visitor")
    return words.literal(train, *(f"{part.place}: {_times(*held_times(part, compressed))}" for part in parts))


def _times(*times_s: float) -> str:
    return "–".join(dict.fromkeys(format_time(time_s, seconds=True) for time_s in times_s))


def _centre(corners: Sequence[Vertex]) -> Vertex:
    kms, times_s = zip(*corners, strict=True)
    return round(sum(kms) / len(kms), 3), round(sum(times_s) / len(times_s))


def joined(paths: Iterable[Sequence[Vertex]]) -> Json:
    """Many paths as one trace, which keeps a whole day quick."""
    return _columns([vertex for path in paths for vertex in (*path, None)])


def _columns(vertices: Sequence[Vertex | None]) -> Json:
    return {"x": [each and each[0] for each in vertices], "y": [each and each[1] for each in vertices]}
