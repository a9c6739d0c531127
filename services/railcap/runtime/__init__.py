"""What every service runs on: the bus, stores, jobs, telemetry, plugins and the broker."""
