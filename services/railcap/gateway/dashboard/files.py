"""The page, and the files that it loads."""

import asyncio
import functools
import re
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import HTMLResponse

from railcap.figures import pages, style
from railcap.gateway.dependencies import Results
from railcap_contracts.errors import NotFoundError

router = APIRouter(include_in_schema=False)

# Plotly draws a grid of cells as an image of its own making.
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_STATIC = Path(__file__).parent / "static"
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


@router.get("/")
async def dashboard() -> Response:
    headers = {"Content-Security-Policy": POLICY, "Cache-Control": "no-cache"}
    return HTMLResponse(await asyncio.to_thread(_page), headers=headers)


@router.get("/static/levels")
async def level_styles(level: Annotated[list[str], Query()]) -> list[style.LevelStyle]:
    """So that tables show a rule set's levels just as the map does."""
    return list(style.level_styles(level).values())


@router.get("/static/{name:path}")
async def static_file(name: str, results: Results) -> Response:
    if not (path := _files().get(name)):
        raise NotFoundError(f"the dashboard has no file {name!r:.60}")
    stat = path.stat()
    key = (name, stat.st_size, stat.st_mtime_ns)
    return await results.respond(key, lambda: asyncio.to_thread(path.read_bytes), _MEDIA_TYPES[path.suffix])


@functools.cache
def _files() -> dict[str, Path]:
    """Only these are served, so no name can lead anywhere else."""
    return {"plotly.js": pages.plotly_js()} | {
        prefix + path.relative_to(folder).as_posix(): path
        for prefix, folder in (("", _STATIC), ("figures/", pages.STATIC))
        for path in folder.rglob("*")
        if path.suffix in _MEDIA_TYPES
    }


@functools.cache
def _page() -> str:
    """plotly.js adds inline styles for tile maps, which the policy forbids, unless their id is taken."""
    ids = re.findall(r'getElementById\("([0-9a-f]{64})"\)', pages.plotly_js().read_text("utf-8"))
    taken = "".join(f'<template id="{each}"></template>' for each in ids)
    return (_STATIC / "index.html").read_text("utf-8").replace("</body>", f"{taken}</body>")
