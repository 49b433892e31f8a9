"""report.html: one file, with its style, script and data inside, that loads nothing else."""

import base64
import hashlib
import json
from html import escape
from importlib.resources import files
from string import Template

from uav_router.report import page_sections as sections
from uav_router.report.replay import replay_data
from uav_router.report.run import Run

_SCRIPTS = (
    "canvas.js",
    "flight.js",
    "map.js",
    "lines.js",
    "air.js",
    "rose.js",
    "charts.js",
    "profile.js",
    "player.js",
)


def _asset(name: str) -> str:
    return (files("uav_router.report") / "assets" / name).read_text(encoding="utf-8")


def report_html(run: Run) -> str:
    script = '"use strict";\n' + "\n".join(map(_asset, _SCRIPTS))
    data = json.dumps(replay_data(run), separators=(",", ":"), allow_nan=False)
    verdict, tone = sections.verdict(run)
    return Template(_asset("report.html")).substitute(
        style=_asset("report.css"),
        script=script,
        # The page's policy lets this one script run, and no other.
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        data=data.replace("<", "\\u003c"),  # so that no name can close the script element
        verdict=verdict,
        tone=tone,
        setting=escape(sections.setting(run)),
        energy_source="measured" if run.measured else "modelled",
        figures=sections.figures(run),
        notices=sections.notices(run),
        events=sections.events(run),
        vehicles=sections.vehicles(run),
        flights=sections.flights(run),
        goals=sections.goals(run),
    )
