"""One plan of operation on several infrastructures (Sipilä 7.5)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from railcap.railway.model import compile_railway
from railcap.railway.network import Kind, compile_network
from railcap.railway.scenarios import apply_scenario
from railcap.railway.scenarios.frames import joined
from railcap.waiting.line_variants import line_variant
from railcap.waiting.plan import Plan, infrastructure_for
from railcap.waiting.plan_runs import as_plan, intervals_s, single_runs
from railcap_contracts import scenario as changes
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.investment import MOST_VARIANTS
from railcap_contracts.study import Study
from railcap_contracts.tables import TIMETABLE

BASE = "As it is"
_OF_TRAINS = (changes.AddTrain, changes.CopyTrain, changes.TrainsChange)


@dataclass(frozen=True, eq=False)
class Variant:
    name: str
    changes: str
    study: Study
    """With the plan, and no timetable."""

    @property
    def stations(self) -> int:
        return int((compile_network(self.study).kind == Kind.STATION).sum())

    @property
    def double_track_pct(self) -> float:
        network = compile_network(self.study)
        return round(100 * float(network.length_km[~network.single_track].sum() / network.length_km.sum()), 1)


def make_variants(
    plan: Plan,
    texts: Sequence[str] = (),
    scenarios: Sequence[changes.Scenario] = (),
    studies: Sequence[tuple[str, Study]] = (),
) -> list[Variant]:
    """The study as it is comes first."""
    if (asked := len(texts) + len(scenarios) + len(studies)) > MOST_VARIANTS:
        raise InputError(f"that is {asked} variants; {MOST_VARIANTS} is the most")
    runs = single_runs(plan)
    made = [
        (BASE, "", runs),
        *((text.strip(), *line_variant(runs, text)[::-1]) for text in texts),
        *(_of_scenario(runs, scenario) for scenario in scenarios),
        *(
            (name, "another study's infrastructure", _on_network_of(runs, name, other, plan))
            for name, other in studies
        ),
    ]
    names = [name for name, _, _ in made]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two variants are called {twice[0]!r}")
    return [Variant(name, said, as_plan(study, intervals_s(plan))) for name, said, study in made]


def _of_scenario(runs: Study, scenario: changes.Scenario) -> tuple[str, str, Study]:
    if faults := list(_changes_of_trains(scenario)):
        raise InputError(faults)
    study = apply_scenario(runs, scenario)
    if _ends(study) != _ends(runs):
        cause = "the scenario cuts services short, so its waiting time would be that of another plan"
        raise InputError([Fault(cause=cause, file=scenario.file)])
    done = study.settings.notes[: len(study.settings.notes) - len(runs.settings.notes)]
    label = f"Scenario {scenario.name}".strip() + ": "
    # That no train is retimed to use a new loop is not true of generated timetables.
    said = "; ".join(note.removeprefix(label).removesuffix(".").split("; no train")[0] for note in done)
    return scenario.name or scenario.file or "Scenario", said, study


def _changes_of_trains(scenario: changes.Scenario) -> Iterator[Fault]:
    for change in scenario.changes:
        if isinstance(change, _OF_TRAINS):
            cause = f"{change.kind} changes trains; a variant keeps the plan, and changes the infrastructure"
            yield Fault(cause=cause, file=scenario.file, row=change.row)


def _ends(runs: Study) -> dict[str, list[str]]:
    ends = runs.timetable.groupby("train")["point"].agg(["first", "last"])
    return dict(zip(ends.index, ends.to_numpy().tolist(), strict=True))


def _on_network_of(runs: Study, name: str, other: Study, plan: Plan) -> Study:
    """Points that the other study lacks may be left out only where trains pass them."""
    rows, (other, _) = runs.timetable, infrastructure_for(other, plan.services)
    known = rows["point"].isin(other.points["id"])
    passed = ~rows["stop"].fillna(True) & rows["train"].duplicated() & rows["train"].duplicated(keep="last")
    if len(lacking := rows[~known & ~passed]):
        point, service = lacking["point"].iloc[0], lacking["train"].iloc[0]
        raise InputError(f"the study {name!r} has no point {point!r}, where {service} stops")
    network = ("points", "links", "signals", "alignment", "routes", "route_headways", "sections")
    study = replace(
        runs,
        **{table: getattr(other, table) for table in (*network, "settings")},
        timetable=joined(TIMETABLE, rows[known]),
    )
    try:
        compile_railway(study)
    except InputError as error:
        raise InputError(f"in the study {name!r}, {error.faults[0].cause}") from None
    return study
