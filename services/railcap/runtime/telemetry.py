"""One OpenTelemetry trace for each request, carried from service to service in `traceparent` headers."""

import functools
from collections.abc import Mapping
from pathlib import Path

from opentelemetry import trace
from opentelemetry.context import Context
from opentelemetry.sdk.resources import SERVICE_NAME, Resource
from opentelemetry.sdk.trace import ReadableSpan, SpanProcessor, TracerProvider
from opentelemetry.trace.propagation.tracecontext import TraceContextTextMapPropagator

_PROPAGATOR = TraceContextTextMapPropagator()


class _SpanFile(SpanProcessor):
    """Appends each span as a line of JSON, in one write, so that processes can share the file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        path.touch()

    def on_end(self, span: ReadableSpan) -> None:
        with self._path.open("ab", buffering=0) as file:
            file.write(f"{span.to_json(indent=None)}\n".encode())


def tracer_for(service: str, trace_file: Path | None) -> trace.Tracer:
    return provider_for(service, trace_file).get_tracer(f"railcap.{service}")


def provider_for(service: str, trace_file: Path | None) -> trace.TracerProvider:
    """The application's, if it has set up OpenTelemetry. Else our own, so that ids still travel."""
    provider = trace.get_tracer_provider()
    if trace_file or isinstance(provider, trace.ProxyTracerProvider):
        return _own_provider(service, trace_file)
    return provider


@functools.cache
def _own_provider(service: str, trace_file: Path | None) -> TracerProvider:
    provider = TracerProvider(resource=Resource({SERVICE_NAME: f"railcap-{service}"}), shutdown_on_exit=False)
    if trace_file:
        provider.add_span_processor(_SpanFile(trace_file))
    return provider


def trace_headers() -> dict[str, str]:
    headers: dict[str, str] = {}
    _PROPAGATOR.inject(headers)
    return headers


def context_of(headers: Mapping[str, str] | None) -> Context:
    return _PROPAGATOR.extract(headers or {})
