"""Railway capacity and delay analysis."""
