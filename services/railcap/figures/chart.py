"""A chart: a Plotly figure as plain data, which is far quicker to build than Plotly's own objects."""

import html
from dataclasses import dataclass
from typing import Any

from pydantic_core import to_json

from railcap.figures import pages, style, words

Json = dict[str, Any]


@dataclass(frozen=True, repr=False)
class Chart:
    """Complete as it is. `layout.meta` holds what our scripts need to keep it legible on zooming."""

    data: list[Json]
    layout: Json

    def __repr__(self) -> str:
        return f"<Chart: {self.layout['meta']['description']}>"

    def to_dict(self) -> Json:
        return {"data": self.data, "layout": self.layout}

    def to_json(self) -> bytes:
        return to_json(self.to_dict())

    def to_plotly(self) -> Any:
        """A `plotly.graph_objects.Figure`, to restyle or export."""
        import plotly.graph_objects as go

        return go.Figure(self.to_dict())

    def to_html(self) -> str:
        """A page of its own, which loads nothing."""
        return pages.render("chart.html", chart=self)

    def _repr_html_(self) -> str:
        """In a frame, so that a notebook needs no extension and its styles do not mix with ours."""
        return (
            f'<iframe title="{html.escape(self.layout["meta"]["description"])}" sandbox="allow-scripts" '
            f'style="width:100%;height:{self.layout["height"] + 110}px;border:0" '
            f'srcdoc="{html.escape(self.to_html())}"></iframe>'
        )


def base_layout(kind: str, description: str, height: int, **meta: object) -> Json:
    return {
        "template": {},
        "height": height,
        "font": {"family": style.FONT, "size": 12, "color": style.INK},
        "paper_bgcolor": style.PAPER,
        "plot_bgcolor": style.PAPER,
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": style.INK,
            "bordercolor": style.INK,
            "align": "left",
            "font": {"family": style.FONT, "size": 12, "color": style.PAPER},
        },
        "showlegend": True,
        "legend": {
            "orientation": "h",
            "traceorder": "normal",
            "x": 0.01,
            "xref": "container",
            "y": 0,
            "yref": "container",
            "yanchor": "bottom",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        "meta": {"chart": kind, "description": description, **meta},
    }


def scatter(mode: str, **attributes: object) -> Json:
    """Out of the legend, and silent under the pointer unless it has `hovertext`."""
    hoverinfo = "text" if "hovertext" in attributes else "skip"
    return {"type": "scatter", "mode": mode, "showlegend": False, "hoverinfo": hoverinfo, **attributes}


def legend_entry(name: str, mode: str = "lines", **look: object) -> Json:
    return scatter(
        mode, x=[None], y=[None], name=words.literal(name), meta={"name": name}, showlegend=True, **look
    )
