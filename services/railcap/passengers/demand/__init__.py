"""Demand for the passenger models: its stations matched, its daily totals spread, or else estimated."""

from railcap.passengers.demand.cells import Demand
from railcap.passengers.demand.preparation import prepare_demand

__all__ = ["Demand", "prepare_demand"]
