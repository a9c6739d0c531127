"""Why a section is full: the balance of capacity, stations, and the full statement."""
