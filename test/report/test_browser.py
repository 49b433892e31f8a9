"""report.html in a real headless Chromium, read as a person would: by its text and its pixels."""

import shutil

import pytest
from report.scripted import assign, eventful_run, fly, mission, visit
from team.states import ground_of, mission_of

from uav_router import simulate
from uav_router.mission.model import Vehicle
from uav_router.mission.places import Goal
from uav_router.mission.random_map import random_mission
from uav_router.report.page import report_html
from uav_router.report.recorder import Recorder
from uav_router.report.replay import colour

playwright = pytest.importorskip(
    "playwright.sync_api", reason="pip install playwright to run these"
)
expect = playwright.expect

COLOURS_AT = """([x, y]) => {
  const [left, top] = map.toScreen(x, y);
  const { data } = map.context.getImageData(left - 6, top - 6, 13, 13);
  const hex = (i) => [...data.slice(i, i + 3)].map((v) => v.toString(16).padStart(2, "0")).join("");
  return Array.from({ length: 169 }, (_, pixel) => `#${hex(4 * pixel)}`);
}"""


@pytest.fixture(scope="module")
def browser():
    found = [
        path for n in ("chromium", "chromium-browser", "google-chrome") if (path := shutil.which(n))
    ]
    if not found:
        pytest.skip("no Chromium on PATH")
    with playwright.sync_playwright() as driver:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        yield driver.chromium.launch(executable_path=found[0], args=flags)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a run's report offline. The test fails on any error, and on any other request."""
    context = browser.new_context(offline=True, viewport={"width": 1300, "height": 900})
    page, file, complaints = context.new_page(), tmp_path / "report.html", []
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("console", lambda m: m.type != "error" or complaints.append(m.text))
    page.on("request", lambda r: r.url.startswith(file.as_uri()) or complaints.append(r.url))

    def open_report(run, fragment=""):
        file.write_text(report_html(run), encoding="utf-8")
        page.goto(file.as_uri() + fragment)
        return page

    yield open_report
    context.close()
    assert complaints == []


def seek(page, t):
    page.locator("#time").fill(str(t))
    expect(page.locator("#clock")).to_contain_text(f"0:{t:02} /")


def owners_at(page, x, y):
    pixels = page.evaluate(COLOURS_AT, [x, y])
    return [vehicle for vehicle in range(3) if colour(vehicle) in pixels]


def test_it_opens_on_the_outcome(show):
    page = show(eventful_run(deadline=15))
    expect(page.locator("#verdict")).to_have_text("1 goal left")
    expect(page.locator("#figures dd")).to_have_text(["2 of 3", "2.6 kJ", "0:20", "130 m"])
    expect(page.locator("#notices li")).to_have_text(
        [
            "Not visited: b (no battery).",
            "u2 was lost at 0:06.",
            "The deadline of 0:15 was missed by 5.0 s.",
        ]
    )
    expect(page.locator("#vehicles tbody tr")).to_contain_text(["2.0 kJ", "600 J", "on its pad"])


def test_a_goal_takes_the_colour_of_its_owner_of_the_moment(show):
    page = show(eventful_run())
    for t, owners in [(3, [1]), (7, []), (9, [0]), (13, [])]:
        seek(page, t)
        assert owners_at(page, 40, 30) == owners


def test_the_slider_moves_vehicles_wind_batteries_and_events(show):
    page = show(eventful_run(), "#t=4")
    expect(page.locator("#clock")).to_have_text("0:04 / 0:20")
    assert (owners_at(page, 10, 0), owners_at(page, 20, 0)) == ([0], [])
    expect(page.locator("#true-wind")).to_have_text("3.0 m/s from 270°")
    expect(page.locator("#estimated-wind")).to_have_text("2.0 m/s from 0°")
    expect(page.locator("#fleet tbody tr")).to_contain_text(["96%", "96%", "100%"])
    expect(page.locator("#progress")).to_have_text("0 of 3 goals visited")
    expect(page.locator("#events li:not(.ahead)")).to_have_count(1)
    seek(page, 15)
    expect(page.locator("#fleet tbody tr")).to_contain_text(["85%", "lost", "100%"])
    expect(page.locator("#progress")).to_have_text("2 of 3 goals visited")
    expect(page.locator("#events li.ahead")).to_have_count(0)


def test_a_keep_out_zone_appears_when_it_was_added(show):
    page = show(eventful_run())
    for t, there in [(11, False), (12, True)]:
        seek(page, t)
        assert ("#d5d9e0" in page.evaluate(COLOURS_AT, [20, 45])) is there


def test_the_team_chart_counts_what_a_lost_vehicle_used(show):
    predicted, used = show(eventful_run()).evaluate("charts.team.lines.map((line) => line.values)")
    assert [used[i] for i in (0, 50, 200)] == pytest.approx([0, 1.0, 2.6])
    assert predicted[100] == pytest.approx(1.9 + 0.6)


def test_play_runs_from_the_start_to_the_end(show):
    page = show(eventful_run())
    page.click("#play")
    expect(page.locator("#play")).to_have_text("Pause")
    expect(page.locator("#progress")).to_have_text("0 of 3 goals visited")
    page.select_option("#rate", "100")
    expect(page.locator("#play")).to_have_text("Play")
    expect(page.locator("#clock")).to_have_text("0:20 / 0:20")


def test_events_goals_and_vehicles_answer_the_pointer(show):
    page = show(eventful_run())
    page.locator("#events li", has_text="gone").locator("button").click()
    expect(page.locator("#clock")).to_contain_text("0:06 /")
    x, y = page.evaluate("map.toScreen(40, 0)")
    page.hover("#map", position={"x": x, "y": y})
    expect(page.locator("#tip")).to_contain_text("owned by u1")
    page.locator("#fleet button", has_text="u3").click()
    assert owners_at(page, 40, 0) == []
    page.fill("#filter", "CANCEL")
    expect(page.locator("#goals tbody tr:visible td:first-child")).to_have_text(["c"])


def test_names_stay_text(show):
    names = ("</script><h3>1</h3>", "<!--<script> $data", '"><h3>&amp; é\u2028')
    page = show(eventful_run(goals=names, vehicles=names, text="<h3>why</h3>"))
    assert page.locator("h3").count() == 0
    assert tuple(page.locator("#fleet tbody button").all_text_contents()) == names
    assert set(names) < set(page.locator("#goals td:first-child").all_text_contents())
    expect(page.locator("#notices")).to_contain_text("<h3>why</h3>")


def test_a_run_that_never_started_still_opens(show):
    page = show(Recorder(mission(), "nothing").finish(0, interrupted=True))
    expect(page.locator("#verdict")).to_have_text("Interrupted")
    expect(page.locator("#true-wind")).to_have_text("not known")


def test_a_thousand_goals_and_twenty_vehicles(show):
    large = random_mission(1, 1400, 1400, 1000, 20)
    recorder = Recorder(large, "a script")
    for vehicle in range(20):
        route = tuple(range(vehicle, 1000, 20))
        stops = [(i + 1, large.goals[g].x, large.goals[g].y, 20) for i, g in enumerate(route)]
        fly(recorder, vehicle, stops, 50)
        for i, goal in enumerate(route):
            assign(recorder, i, vehicle, route[i:])
            visit(recorder, i + 1, vehicle, goal)
    page = show(recorder.finish(50))
    seek(page, 25)
    expect(page.locator("#progress")).to_have_text("500 of 1000 goals visited")
    assert len(page.content()) < 2_000_000


def test_it_shows_the_ground_and_who_held_which_air(show):
    hill = ground_of(lambda x, y: 0.2 * x)
    run = simulate(mission_of([(150, 0, 0, 30)], [(0, 0), (-90, 30)], ground=hill))
    page = show(run, "#t=12")
    expect(page.locator("#key-ground")).to_be_visible()
    assert page.evaluate("charts.height.top + charts.height.base") >= 60
    expect(page.locator("#air-list")).to_be_hidden()
    before = page.evaluate(COLOURS_AT, [100, 2])
    page.check("#show-air")
    expect(page.locator("#air-list li")).to_have_text(["v0 holds 0 to 30 m", "v1 holds none"])
    assert page.evaluate(COLOURS_AT, [100, 2]) != before


def test_lines_show_who_flew_them_and_what_is_left_uncovered(show):
    field = Goal(
        id="<b>",
        survey=[(0, 20), (80, 20), (80, 140), (0, 140)],
        spacing=20,
        angle=0,
        photo_every=20,
    )
    vehicle = Vehicle(id="v", x=0, y=0, battery_wh=6, batteries=2)
    changes = {"goals": (field,), "vehicles": (vehicle,), "altitude": 8.0, "swap_time": 5.0}
    run = simulate(mission_of([], [(0, 0)]).model_copy(update=changes))
    flown, left = (
        next(s for s in run.stretches if (s.t is None) == is_left) for is_left in (False, True)
    )
    page = show(run)
    expect(page.locator("#goals tbody tr")).to_contain_text(["% flown, which covers"])
    expect(page.locator("#flights tbody tr")).to_have_count(2)
    expect(page.locator("#notices")).to_contain_text("--batteries")
    for stretch, owners in ((flown, [0]), (left, [])):
        (x, south, _), (_, north, _) = stretch.line
        assert owners_at(page, x, (south + north) / 2) == owners
