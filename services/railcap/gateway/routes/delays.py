"""What one delay leads to: by the formulas, and through the whole network."""

from fastapi import APIRouter

from railcap.figures.delay_curve import delay_curve
from railcap.figures.delay_diagram import delay_diagram
from railcap.gateway.formats import Offer
from railcap.gateway.routes.offers import add_analysis, add_figure
from railcap_contracts.delay_formulas import PROPAGATION
from railcap_contracts.delays import DELAYS

router = APIRouter(prefix="/api/v1/studies/{name}", tags=["analyses"])

add_analysis(router, Offer(DELAYS, "trains"))
add_analysis(router, Offer(PROPAGATION, "sections"))
add_figure(router, "delays", "The planned and the resulting runs along one route.", DELAYS, delay_diagram)
add_figure(router, "propagation", "Total delay against consumption.", PROPAGATION, delay_curve)
