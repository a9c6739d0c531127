"""Contingency: what can run while one track is closed (Landex 6.1)."""

from railcap.compressor.contingency.closure import examine_closure

__all__ = ["examine_closure"]
