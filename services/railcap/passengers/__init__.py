"""The passengers service."""
