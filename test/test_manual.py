"""The manual's links lead somewhere, and the files and options that it names exist."""

import re
import shlex
from pathlib import Path

import pytest

from uav_router.cli.main import build_parser

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
FENCED = re.compile(r"^```.*?^```", re.DOTALL | re.MULTILINE)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_to_a_file_and_a_heading(page):
    for link in re.findall(r"\]\((?!https:)([^)]+)\)", FENCED.sub("", page.read_text())):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@each_page
def test_the_files_that_it_names_exist(page):
    folders = [path.name for path in (ROOT / "uav_router").iterdir() if path.is_dir()]
    folders += ["uav_router", "benchmarks", "config", "examples", "test"]
    for name in re.findall(rf"(?<=[ `])(?:{'|'.join(folders)})/[\w/]+\.\w+", page.read_text()):
        assert (ROOT / name).exists() or (ROOT / "uav_router" / name).exists(), name


@each_page
def test_its_commands_have_only_options_that_exist(page):
    blocks = "\n".join(FENCED.findall(page.read_text()))
    for line in re.findall(r"^(?:\.venv/bin/)?uav-router (.*)", blocks, re.MULTILINE):
        if "..." not in line and "--help" not in line:  # a synopsis, or a command that exits
            build_parser().parse_args(shlex.split(line.partition(" > ")[0], comments=True))
