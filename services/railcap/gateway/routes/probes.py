"""For a supervisor or a load balancer."""

import asyncio
from typing import Literal

from fastapi import APIRouter

from railcap.gateway.dependencies import Client
from railcap.gateway.problems import problems
from railcap_contracts.base import Contract
from railcap_contracts.errors import UnavailableError

router = APIRouter(tags=["probes"])

_ANSWER_S = 2


class Health(Contract):
    status: Literal["ok"]


@router.get("/healthz", openapi_extra={"security": []})
async def check_health() -> Health:
    """The process answers."""
    return Health(status="ok")


@router.get("/readyz", responses=problems(503), openapi_extra={"security": []})
async def check_readiness(client: Client) -> Health:
    """The broker's store answers. No service is needed: stored results are served without them."""
    try:
        await asyncio.wait_for(client.event_log.bounds(), _ANSWER_S)
    except TimeoutError:
        raise UnavailableError(f"the broker did not answer within {_ANSWER_S} s") from None
    return Health(status="ok")
