"""The follow-up service: reports on realized running."""
