"""Advice from the passenger model and the days that the propagation service makes."""
