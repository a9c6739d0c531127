"""Rule sets: where line sections end, and what a consumption means."""
