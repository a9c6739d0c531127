"""The application. A new capability adds its router here."""

from importlib.metadata import version

from fastapi import Depends, FastAPI
from starlette.middleware import Middleware

from railcap.gateway import specifications
from railcap.gateway.access import OPEN_PATHS, Access
from railcap.gateway.dashboard import analysis_charts, charts, files
from railcap.gateway.middleware import BodyLimit, HeadAsGet, SafetyHeaders, WholeSegments
from railcap.gateway.parameters import check_query
from railcap.gateway.problems import answer_errors_with_problems, problems
from railcap.gateway.results import Pending, answer_pending
from railcap.gateway.routes import (
    advice,
    analyses,
    capacity,
    delays,
    events,
    followup,
    investment,
    jobs,
    names,
    passengers,
    plugins,
    probes,
    simulation,
    studies,
    variants,
    waiting,
)
from railcap.gateway.state import State


def create_app(state: State) -> FastAPI:
    app = FastAPI(
        title="railcap",
        summary="Railway capacity and delay analysis. Readers must ignore unknown fields.",
        version=version("railcap"),
        openapi_url=None,  # It has a route of its own. This also turns off the pages that load from a CDN.
        generate_unique_id_function=lambda route: route.name,
        redirect_slashes=False,
        telemetry={
            "tracer_provider": state.client.tracer_provider,
            "auto_configure": False,
            "operation_spans": False,
            "exclude": lambda scope: scope.get("path") in OPEN_PATHS,
        },
        middleware=[
            Middleware(SafetyHeaders),
            Middleware(HeadAsGet),
            Middleware(WholeSegments),
            Middleware(Access, state.options.token),
            Middleware(BodyLimit, state.options.most_body_bytes),
        ],
    )
    app.state.shared = state
    answer_errors_with_problems(app)
    app.add_exception_handler(Pending, answer_pending)
    app.include_router(probes.router)
    for router in (
        studies.router,
        names.router,
        variants.router,
        capacity.router,
        analyses.router,
        delays.router,
        simulation.router,
        passengers.router,
        advice.router,
        waiting.router,
        investment.router,
        followup.router,
        charts.router,
        analysis_charts.router,
        jobs.router,
        events.router,
        plugins.router,
    ):
        app.include_router(
            router, dependencies=[Depends(check_query)], responses=problems(401, 422, 500, 503)
        )
    # Links to pages gather parameters on their way, which do no harm.
    for router in (files.router, specifications.router):
        app.include_router(router, responses=problems(401, 500, 503))
    return app
