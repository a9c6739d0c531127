"""The propagation service."""
