"""What a study calls its points, trains and vehicles, for forms to offer."""

import asyncio

from fastapi import APIRouter, Response

from railcap.gateway.dependencies import Client, Results, Version
from railcap.gateway.problems import problems
from railcap.gateway.results import UNCHANGED
from railcap_contracts.base import Contract
from railcap_contracts.study import Study

router = APIRouter(prefix="/api/v1/studies/{name}", tags=["studies"])


class NamedPoint(Contract):
    id: str
    name: str


class NamedTrain(Contract):
    train: str
    line: str
    category: str
    vehicle: str
    origin: str
    destination: str
    """Names of points."""
    departure_s: int


class Names(Contract):
    """What the parameters of an analysis can name."""

    points: list[NamedPoint]
    trains: list[NamedTrain]
    """By departure."""
    vehicles: list[str]


@router.get(
    "/names", responses={200: {"model": Names, "description": "The names."}} | UNCHANGED | problems(404, 422)
)
async def get_names(version: Version, client: Client, results: Results) -> Response:
    """A version's points, trains and vehicles."""

    async def write() -> bytes:
        study = await client.load(version)
        return await asyncio.to_thread(lambda: _names_of(study).model_dump_json().encode())

    return await results.respond((version.version, "names"), write)


def _names_of(study: Study) -> Names:
    names = {id: name or id for id, name in zip(study.points["id"], study.points["name"], strict=True)}
    starts = study.timetable.drop_duplicates("train").sort_values("departure", kind="stable")
    ends = dict(zip(study.timetable["train"], study.timetable["point"], strict=True))
    return Names(
        points=[NamedPoint(id=id, name=name) for id, name in names.items()],
        trains=[
            NamedTrain(
                **{key: row[key] for key in ("train", "line", "category", "vehicle")},
                origin=names[row["point"]],
                destination=names[ends[row["train"]]],
                departure_s=row["departure"],
            )
            for row in starts.to_dict("records")
        ],
        vehicles=list(study.vehicles["id"]),
    )
