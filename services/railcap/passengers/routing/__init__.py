"""The schedule-based router, on planned and realized timetables."""

from railcap.passengers.routing.pairs import earliest_arrivals, service_hours
from railcap.passengers.routing.realized import Realized, expected_day, realized_from_times
from railcap.passengers.routing.reported import realized_from_frame
from railcap.passengers.routing.router import Weights
from railcap.passengers.routing.timetable import NEVER, PassengerTimetable, passenger_timetable

__all__ = [
    "NEVER",
    "PassengerTimetable",
    "Realized",
    "Weights",
    "earliest_arrivals",
    "expected_day",
    "passenger_timetable",
    "realized_from_frame",
    "realized_from_times",
    "service_hours",
]
