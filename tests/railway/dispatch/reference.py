"""A plain, slow simulation from a study's own rows, for flat headways and stations with tracks to spare.

It is given the order of the trains on each link, and raises times until every rule of methods.md holds.
"""

from itertools import combinations, pairwise


def simulate(of, entered, late_s, extra_s, least_running_s):
    """Times by (train, point, leaves). `entered(train, point)` sorts the trains that leave for one link."""
    rows = of.timetable.to_dict("records")
    planned = {
        (row["train"], row["point"], leaves): int(row["departure" if leaves else "arrival"])
        for row in rows
        for leaves in (False, True)
    }
    time_s = {key: planned[key] + late_s[key] for key in planned}
    gaps, runs = [], []
    for row in rows:
        arrival, departure = (row["train"], row["point"], False), (row["train"], row["point"], True)
        dwell_s = min(of.settings.min_dwell_s, planned[departure] - planned[arrival])
        first = next(each for each in rows if each["train"] == row["train"]) is row
        gaps.append((arrival, departure, (0 if first else dwell_s) + extra_s[departure]))
    for row, onward in pairwise(rows):
        if row["train"] == onward["train"]:
            departure, arrival = (row["train"], row["point"], True), (row["train"], onward["point"], False)
            gaps.append((departure, arrival, least_running_s[arrival] + extra_s[arrival]))
            runs.append((departure, arrival))

    halts = set(of.points["id"][of.points["kind"] == "halt"])
    for link in of.links.to_dict("records"):
        on_link = [run for run in runs if {run[0][1], run[1][1]} == {link["from"], link["to"]}]
        for (leaves, arrives), (next_leaves, next_arrives) in combinations(
            sorted(on_link, key=lambda run: entered(*run[0][:2])), 2
        ):
            if leaves[1] == next_leaves[1]:
                gaps += [(leaves, next_leaves, link["headway_s"]), (arrives, next_arrives, link["headway_s"])]
                if arrives[1] in halts:
                    gaps.append(((*arrives[:2], True), next_arrives, link["tracks"] == 1))
            elif link["tracks"] == 1:
                gaps.append((arrives, next_leaves, link["clearing_s"]))

    changed = True
    while changed:
        changed = False
        for before, after, gap_s in gaps:
            if time_s[after] < time_s[before] + gap_s:
                time_s[after], changed = time_s[before] + gap_s, True
    return time_s
