"""Pages that hold all they need: plotly.js from its wheel, and our own scripts and styles."""

import functools
import importlib.util
import re
from pathlib import Path

import jinja2
from markupsafe import Markup

from railcap.figures import words
from railcap_contracts.clock import format_time

STATIC = Path(__file__).parent / "static"
_SCRIPTS = ("plot.js", "legend.js", "map-geometry.js", "map.js", "diagram.js", "charts.js")


def plotly_js() -> Path:
    """Found without importing plotly, which is slow."""
    spec = importlib.util.find_spec("plotly")
    if not spec or not spec.origin:
        raise ModuleNotFoundError("plotly is not installed", name="plotly")
    return Path(spec.origin).parent / "package_data" / "plotly.min.js"


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(**values)


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    # A page in one file cannot import, so the modules are joined in the order that they need each other.
    modules = "\n".join((STATIC / name).read_text("utf-8") for name in _SCRIPTS)
    environment.globals |= {
        "plotly_js": Markup(plotly_js().read_text("utf-8")),
        "charts_js": Markup(re.sub(r"^import .*\n", "", modules, flags=re.MULTILINE)),
        "charts_css": Markup((STATIC / "charts.css").read_text("utf-8")),
        "words": words,
        "format_time": format_time,
    }
    return environment
