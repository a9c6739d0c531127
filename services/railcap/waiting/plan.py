"""A plan of operation: which services run how often, on what infrastructure (Landex 9.3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from railcap.railway.arrays import Ints
from railcap.railway.model import compile_railway
from railcap.railway.network import Kind, compile_network
from railcap.waiting.derived import derived_services
from railcap.waiting.fixed_connections import FixedConnection, fixed_connections
from railcap.waiting.unhindered import Service, listed_services
from railcap_contracts.capacity import Assumption
from railcap_contracts.clock import DAY_S, HOUR_S
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean
from railcap_contracts.study import Study
from railcap_contracts.tables import CONNECTIONS, PLAN, SHUNTING, TIMETABLE
from railcap_contracts.waiting import PlanOptions

MOST_STEPS = 1440
"""In one interval."""
MOST_CALLS = 100_000
"""In one cycle."""


@dataclass(frozen=True, eq=False)
class Plan:
    """A timetable is asked for by a start time for each strand: a service, or one of its random trains."""

    study: Study
    """The infrastructure, with every station's tracks and no trains."""
    services: tuple[Service, ...]
    connections: tuple[FixedConnection, ...]
    step_s: int
    random_trains: bool
    assumptions: tuple[Assumption, ...]

    @cached_property
    def cycle_s(self) -> int:
        return math.lcm(*(service.every_s for service in self.services))

    @cached_property
    def trains(self) -> Ints:
        """Per service, in one cycle."""
        return np.array([self.cycle_s // service.every_s for service in self.services])

    @cached_property
    def running_s(self) -> Ints:
        """Per service: the unhindered running time of one train."""
        return np.array([service.running_s for service in self.services])

    @cached_property
    def calls(self) -> int:
        """In one cycle."""
        return int(self.trains @ [len(service.points) for service in self.services])

    @cached_property
    def strand_service(self) -> Ints:
        return np.repeat(np.arange(len(self.services)), self.trains if self.random_trains else 1)

    @cached_property
    def strand_every_s(self) -> Ints:
        every_s = [self.cycle_s if self.random_trains else each.every_s for each in self.services]
        return np.array(every_s)[self.strand_service]

    def has(self, name: str) -> list[int]:
        """The service of this name, or else those of this category or line."""
        named = [at for at, each in enumerate(self.services) if name == each.name]
        return named or [
            at for at, each in enumerate(self.services) if name and name in (each.category, each.line)
        ]

    def named(self, name: str, option: str) -> list[int]:
        if found := self.has(name):
            return found
        known = sorted(
            {text for each in self.services for text in (each.name, each.category, each.line)} - {""}
        )
        hint = did_you_mean(name, known) or f"; it has {', '.join(known[:8])}{' and more' * (len(known) > 8)}"
        raise InputError(f"{option}: the plan has no service, category or line {name!r}{hint}")


def plan_of(study: Study, options: PlanOptions | None = None) -> Plan:
    """From the study's plan table; without one, or for a given time of day, from its timetable."""
    options = options or PlanOptions()
    remarks: list[Assumption] = []
    if options.at_s is None and not study.plan.empty:
        services = listed_services(study)
    elif study.timetable.empty:
        raise InputError("the study has no timetable to derive a plan from")
    else:
        services, remarks = derived_services(study, options.at_s)
    if options.supplement_pct:
        services = [service.with_supplement(options.supplement_pct) for service in services]
    services, step_s, scaled = _in_steps(services, options)
    connections, held = fixed_connections(study, services) if options.connections else ([], [])
    infrastructure, built = infrastructure_for(study, services, options.supplement_pct)
    infrastructure, disturbed = _with_own_disturbances(infrastructure, services)
    remarks += [*scaled, *held, *built, *disturbed]
    plan = Plan(
        infrastructure, tuple(services), tuple(connections), step_s, options.random_trains, tuple(remarks)
    )
    if plan.cycle_s > DAY_S or plan.calls > MOST_CALLS:
        intervals = ", ".join(f"{each / 60:g}" for each in sorted({each.every_s for each in services}))
        raise InputError(
            f"services every {intervals} minutes repeat together only after "
            f"{plan.cycle_s / HOUR_S:,.1f} hours, which makes too long a cycle; "
            "choose intervals that divide one another"
        )
    return plan


def _in_steps(services: list[Service], options: PlanOptions) -> tuple[list[Service], int, list[Assumption]]:
    """The services with their traffic scaled, and a step that divides every interval."""
    unit_s = math.gcd(*(service.every_s for service in services))
    step_s = math.gcd(unit_s, 60) if options.step_min is None else max(round(options.step_min * 60), 1)
    remarks = []
    if options.traffic_pct != 100:
        scaled_s = step_s * max(round(100 * unit_s / options.traffic_pct / step_s), 1)
        services = [replace(each, every_s=each.every_s // unit_s * scaled_s) for each in services]
        text = (
            f"The traffic is {100 * unit_s / scaled_s:.0f} % of the plan's, with every interval scaled alike."
        )
        remarks.append(Assumption(table="plan", column="every_min", count=len(services), text=text))
    for service in services:
        interval = f"the {service.every_s / 60:g} minutes between the trains of {service.name}"
        if service.every_s % step_s:
            raise InputError(f"a step of {step_s / 60:g} minutes does not divide {interval}")
        if service.every_s // step_s > MOST_STEPS:
            raise InputError(f"a step of {step_s} s makes more than {MOST_STEPS:,} steps of {interval}")
    return services, step_s, remarks


def infrastructure_for(
    study: Study, services: Sequence[Service], supplement_pct: float = 0
) -> tuple[Study, list[Assumption]]:
    """Tracks are fixed here, or each timetable would be given as many as it needs."""
    network = compile_network(study)
    tracks = np.where(network.given_tracks > 0, network.given_tracks, network.widest_link + 1)
    if not study.timetable.empty:
        tracks = compile_railway(study).stays.tracks
    stations = network.kind == Kind.STATION
    guessed = stations & (network.given_tracks == 0)
    guessed &= study.points["id"].isin({point for each in services for point in each.points}).to_numpy()

    # At a halt the train that ends would be taken to form the next one back, and block the line till then.
    ends = study.points["id"].isin({each.points[end] for each in services for end in (0, -1)}).to_numpy()
    promoted = ends & (network.kind == Kind.HALT)
    points = study.points.assign(
        kind=study.points["kind"].mask(promoted, "station"),
        flyover=study.points["flyover"].mask(promoted, network.flyover),
        tracks=study.points["tracks"].mask(stations, tracks).mask(promoted, network.widest_link),
    )
    settings = study.settings
    if supplement_pct:
        total_pct = (100 + settings.supplement_pct) * (100 + supplement_pct) / 100 - 100
        settings = settings.model_copy(update={"supplement_pct": min(total_pct, 100)})
    empty: dict[str, Any] = {table.name: table.frame() for table in (TIMETABLE, PLAN, SHUNTING, CONNECTIONS)}

    remarks = (
        (
            "plan",
            "next_train",
            len(services),
            "Trains start and end freely: turn-rounds and shunting are left out.",
        ),
        (
            "points",
            "tracks",
            int(guessed.sum()),
            f"Stations that give no tracks have one more than their widest link, or what the study's own "
            f"timetable needs: {guessed.sum():,} of them.",
        ),
        (
            "points",
            "kind",
            int(promoted.sum()),
            f"Halts where a service ends count as stations with the line's tracks: {promoted.sum():,}.",
        ),
    )
    return replace(study, settings=settings, points=points, **empty), [
        Assumption(table=table, column=column, count=count, text=text)
        for table, column, count, text in remarks
        if count
    ]


def _with_own_disturbances(study: Study, services: Sequence[Service]) -> tuple[Study, list[Assumption]]:
    """Those for other trains would have a simulation of a generated timetable refused."""
    names = {"", *(name for each in services for name in (each.name, each.category, each.line))}
    groups = study.disturbances["group"]
    known = groups.isin(names)
    if known.all():
        return study, []
    unknown = ", ".join(groups[~known].unique()[:3])
    text = f"Disturbances for no service, line or category of the plan are left out, such as for {unknown}."
    remark = Assumption(table="disturbances", column="group", count=int((~known).sum()), text=text)
    return replace(study, disturbances=study.disturbances[known]), [remark]
