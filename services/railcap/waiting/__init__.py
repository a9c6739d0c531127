"""The waiting service."""
