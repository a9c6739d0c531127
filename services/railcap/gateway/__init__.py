"""The platform over HTTP: routes, the event stream and the dashboard."""
