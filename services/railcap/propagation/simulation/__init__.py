"""Many days with random initial delays (Sipilä, chapters 3 to 5)."""
