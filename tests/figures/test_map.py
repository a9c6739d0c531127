"""The capacity map."""

import itertools
import math
import random

import pytest

from railcap.figures import capacity_map, style
from railcap.figures.labels import LINE_PX, place_labels, room_along, width_px
from railcap.figures.positions import place_points
from railcap.figures.words import short_ids, without_common_words
from railcap_contracts.faults import InputError
from railcap_contracts.places import distance_km
from tests.figures.results import legend, one_way_pair, paths, plain_line, statement
from tests.studies import line, repeated, study, train

PLACES = {"A": (60.0, 10.0), "B": (60.0, 10.2), "C": (60.1, 10.2)}


def at(**places):
    return {point: {"lat": lat, "lon": lon} for point, (lat, lon) in places.items()}


def lines_of(chart):
    return [trace for trace in chart.data if "sections" in trace.get("meta", {})]


def network(*lines):
    links = [link for points in lines for link in line(points)]
    return links, train("T", ", ".join(f"{point} 7:{i:02}" for i, point in enumerate(lines[0].split()[:2])))


def test_a_section_is_drawn_at_the_level_of_its_fuller_direction():
    there, back = repeated("T", "A 7:00, B 7:05", 5, 720), repeated("R", "B 7:00, A 7:05", 18, 200)
    stated = statement(study(line("A B", headway_s=180), there + back))
    levels = style.level_styles(("free", "near", "over"))
    for period, level in (("peak", "over"), ("day", "free")):
        chart = capacity_map(stated, period)
        (section,) = chart.layout["meta"]["sections"]
        assert (section["from"], section["to"]) == ("B", "A")
        assert lines_of(chart)[-1]["line"]["color"] == levels[level].colour
        assert f"{level} (1)" in legend(chart)
    assert capacity_map(stated).layout["meta"]["sections"][0]["tip"][:3] == [
        "B → A",
        "90.0% over, 18 trains, peak 7:00–8:00",
        "The other way: 25.0% free",
    ]


def test_the_worse_level_is_drawn_even_if_its_percentage_is_lower():
    stated = statement(plain_line())
    judged = [
        each.model_copy(update={"level": "over"}) if each.from_ == "C" else each for each in stated.sections
    ]
    assert "over (1)" in legend(capacity_map(stated.model_copy(update={"sections": judged})))


def test_a_figure_whose_order_was_not_kept_is_a_lower_bound():
    stated = statement(plain_line())
    unkept = [each.model_copy(update={"order_kept": False}) for each in stated.sections]
    (section,) = capacity_map(stated.model_copy(update={"sections": unkept})).layout["meta"]["sections"]
    assert section["tip"][1].startswith("≥50.0%")


def test_the_legend_has_the_rule_sets_own_levels():
    chart = capacity_map(statement(plain_line(), "se"))
    assert legend(chart)[:3] == ["shortage (0)", "problem (0)", "balance (1)"]


@pytest.mark.parametrize("count", range(1, 7))
def test_levels_differ_in_width_as_well_as_in_colour(count):
    styles = list(style.level_styles([f"level {n}" for n in range(count)]).values())
    assert len({each.colour for each in styles}) == count
    assert all(better.width_px < worse.width_px for better, worse in itertools.pairwise(styles))


def test_a_sparse_peak_is_dashed_but_its_day_is_not():
    stated = statement(plain_line(trains=2))
    peak, day = capacity_map(stated, "peak"), capacity_map(stated, "day")
    assert (lines_of(peak)[-1]["line"]["dash"], lines_of(day)[-1]["line"]["dash"]) == ("3px,3px", "solid")
    assert "sparse, says little (1)" in legend(peak)
    assert not any("sparse" in name for name in legend(day))


def test_only_a_section_with_assumed_values_has_a_halo():
    given = {point: {"kind": "station", "tracks": 2} for point in "ABC"}
    for headway_s, halos in ((180, 0), (None, 1)):
        chart = capacity_map(statement(plain_line(points=given, headway_s=headway_s)))
        assert [trace["line"]["color"] for trace in lines_of(chart)].count(style.ASSUMED) == halos
        assert legend(chart).count("assumed values (all)") == halos


def test_a_window_has_no_day():
    stated = statement(plain_line(), window="7:00-7:30")
    assert capacity_map(stated).layout["meta"]["period"] == "window"
    with pytest.raises(InputError, match="no day figures; choose window"):
        capacity_map(stated, "day")


def test_distances_are_true_both_ways_in_the_far_north():
    stated = statement(plain_line(points=at(**PLACES)))
    spots = place_points(stated).at
    assert spots["B"].real > spots["A"].real and spots["C"].imag > spots["B"].imag
    for a, b in ("AB", "BC"):
        assert abs(spots[a] - spots[b]) == pytest.approx(distance_km(*PLACES[a], *PLACES[b]), rel=0.005)
    assert capacity_map(stated).layout["yaxis"]["scaleanchor"] == "x"


def test_a_line_across_the_date_line_stays_short():
    spots = place_points(statement(plain_line(points=at(A=(0, 179.9), B=(0, -179.9), C=(0, -179.8))))).at
    assert spots["B"] - spots["A"] == pytest.approx(22.24, abs=0.01)


@pytest.mark.parametrize(
    "lines",
    [
        ["A B"],
        ["A B C D E F A"],
        ["A B C", "C D E", "C F G", "C H I"],
        ["A B C D E", "B F G D", "B D"],
        ["A B C", "D E F", "G H"],
        ["A B C D B"],
    ],
    ids=["link", "ring", "star", "parallel", "islands", "balloon"],
)
def test_a_schematic_keeps_points_apart(lines):
    stated = statement(study(*network(*lines)))
    spots = place_points(stated).at
    assert set(spots) == {point for points in lines for point in points.split()}
    assert min(abs(a - b) for a, b in itertools.combinations(spots.values(), 2)) > 0.7
    assert "schematic, not to scale" in legend(capacity_map(stated))


def test_points_without_coordinates_lie_between_and_beyond_their_neighbours():
    stated = statement(study(*network("A B C D", "X Y"), at(A=(0, 0), C=(0, 0.2))))
    spots = place_points(stated).at
    assert spots["B"] == pytest.approx((spots["A"] + spots["C"]) / 2)
    assert spots["D"] == pytest.approx(spots["C"] + 10)
    assert max(spots["X"].imag, spots["Y"].imag) < spots["A"].imag
    assert "no coordinates (4)" in legend(capacity_map(stated))


def test_sections_on_the_same_links_lie_side_by_side():
    chart = capacity_map(statement(one_way_pair()))
    drawn = paths(*(trace for trace in lines_of(chart) if trace["line"]["color"] != style.ASSUMED))
    ends = {(section["from"], section["to"]) for section in chart.layout["meta"]["sections"]}
    assert ends == {("A", "D"), ("D", "A")}
    # Both run between A and B, which are level: the eastward one keeps south, the westward one north.
    at_a = {path[0][0] < path[-1][0]: min(path)[1] for path in drawn}
    level = place_points(statement(one_way_pair())).at["A"].imag
    assert at_a[True] < level < at_a[False]
    assert "one way" in legend(chart)


def test_labels_never_overlap_at_any_scale():
    chance = random.Random(1)
    spots = [complex(chance.gauss(0, 30), round(chance.gauss(0, 30))) for _ in range(200)] + [0j, 0j, 0j]
    texts = ["m" * chance.randint(2, 20) for _ in spots]
    labels = place_labels(spots, texts, list(itertools.pairwise(spots[:50])), scale=5)

    def box(spot, text, label, scale):
        level, along = label.side.split()
        x = spot.real * scale + {"left": -1, "center": 0, "right": 1}[along] * (width_px(text) / 2 + 5)
        y = spot.imag * scale + {"top": 1, "middle": 0, "bottom": -1}[level] * (LINE_PX / 2 + 5)
        return x, y, width_px(text)

    counts = []
    for scale in (0.5, 2, 5, 11, 30, 400):
        shown = [
            box(*each, scale)
            for each in zip(spots, texts, labels, strict=True)
            if each[2].from_scale <= scale
        ]
        for (x, y, width), (x2, y2, width2) in itertools.combinations(shown, 2):
            assert abs(x - x2) >= (width + width2) / 2 - 1e-6 or abs(y - y2) >= LINE_PX - 1e-6
        counts.append(len(shown))
    assert counts == sorted(counts) and counts[0] < 20 and counts[-1] == len(spots)


def test_labels_along_an_axis_keep_their_room_and_both_ends():
    kms = [0, 0.2, 3, 3.1, 7, 9.9, 10]
    for least_km in (0.15, 1, 4, 9):
        shown = [km for km, room in zip(kms, room_along(kms), strict=True) if room >= least_km]
        assert (shown[0], shown[-1]) == (0, 10)
        assert min(b - a for a, b in itertools.pairwise(shown)) >= least_km
    assert not math.isinf(room_along([5])[0])


def test_names_lose_only_what_nearly_all_share():
    towns = [letter * 3 for letter in "abcdefghijklmnopqrstuvwxyz"]
    assert without_common_words([f"Halt of {town}" for town in towns] + ["Quay"]) == [*towns, "Quay"]
    for kept in ([f"Stop {n}" for n in range(30)], ["Old Town", "Old Mill"]):
        assert without_common_words(kept) == kept
    assert short_ids(["RAIL:Journey:101", "RAIL:Journey:203"], 9) == ["…rney:101", "…rney:203"]
    assert short_ids(["4101WEEKDAY", "5203WEEKDAY"], 9) == ["4101WEEK…", "5203WEEK…"]
