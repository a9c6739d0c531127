"""Stations and junctions: their complexity, route nodes, platform tracks and room for growth."""

from railcap.utilization.stations.analysis import analyse_stations
from railcap.utilization.stations.complexity import Complexity, Stations

__all__ = ["Complexity", "Stations", "analyse_stations"]
