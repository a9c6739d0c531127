"""Works out a network from a timetable that comes without one. docs/gtfs.md gives each rule."""

from railcap.registry.inference.infer import infer_network

__all__ = ["infer_network"]
