"""A router for each capability."""
