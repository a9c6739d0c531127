"""The dashboard: its page and files, and the routes that serve its charts."""

from fastapi import APIRouter

from railcap.gateway.dashboard import analysis_charts, charts, files

router = APIRouter()
router.include_router(files.router)
router.include_router(charts.router)
router.include_router(analysis_charts.router)
