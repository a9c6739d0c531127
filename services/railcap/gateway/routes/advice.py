"""Expected passenger delay, ranked choices and held connections, and their charts."""

from fastapi import APIRouter

from railcap.figures.advice import choice_bars, holding_curve, passengers_against_trains, supplement_curve
from railcap.gateway.formats import Offer
from railcap.gateway.routes.offers import add_analysis, add_figure
from railcap_contracts.advice import ADVISE, EXPECT, HOLD

router = APIRouter(prefix="/api/v1/studies/{name}", tags=["analyses"])

add_analysis(router, Offer(EXPECT, "days"))
add_analysis(router, Offer(ADVISE, "choices"))
add_analysis(router, Offer(HOLD, "waits"))
add_figure(
    router, "expect", "Passenger against train punctuality, by day.", EXPECT, passengers_against_trains
)
add_figure(router, "supplement", "Planned time and weighted delay, by supplement.", EXPECT, supplement_curve)
add_figure(router, "advise", "The passenger minutes that each choice loses.", ADVISE, choice_bars)
add_figure(router, "hold", "The minutes lost with a connection held, and broken.", HOLD, holding_curve)
