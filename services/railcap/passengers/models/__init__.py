"""The routed passenger delay models of Landex 8.2: `assign` demand once, then let it `travel` on each day."""

from railcap.passengers.models.assumptions import method, model_assumptions
from railcap.passengers.models.cells import Aiming, Cells
from railcap.passengers.models.journeys import Journey, Leg, trace_journey
from railcap.passengers.models.pieces import Loads, Plans, Trips
from railcap.passengers.models.planning import Assignment, assign
from railcap.passengers.models.records import Reason, Status
from railcap.passengers.models.travelling import MODELS, travel

__all__ = [
    "MODELS",
    "Aiming",
    "Assignment",
    "Cells",
    "Journey",
    "Leg",
    "Loads",
    "Plans",
    "Reason",
    "Status",
    "Trips",
    "assign",
    "method",
    "model_assumptions",
    "trace_journey",
    "travel",
]
