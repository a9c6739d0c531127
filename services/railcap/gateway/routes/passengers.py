"""Passenger delays, their charts, and one journey."""

from fastapi import APIRouter

from railcap.figures.passengers import delay_distribution, punctuality_by_hour, train_loads
from railcap.gateway.formats import Offer
from railcap.gateway.routes.offers import add_analysis, add_figure
from railcap_contracts.passengers import JOURNEY, PASSENGERS

router = APIRouter(prefix="/api/v1/studies/{name}", tags=["analyses"])

add_analysis(router, Offer(PASSENGERS, "stations"))
add_analysis(router, Offer(JOURNEY, "legs"))
add_figure(router, "passenger-delays", "The distribution of passenger delay.", PASSENGERS, delay_distribution)
add_figure(
    router, "passenger-hours", "Passenger and train punctuality by hour.", PASSENGERS, punctuality_by_hour
)
add_figure(router, "passenger-loads", "The loads along the first `train`.", PASSENGERS, train_loads)
