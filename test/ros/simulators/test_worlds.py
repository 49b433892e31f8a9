import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from ros.simulators.yard import windy, yard
from team.states import ground_of, mission_of

from uav_router.errors import InputError
from uav_router.ros.simulators import classic, world
from uav_router.ros.simulators.harmonic import processes as harmonic
from uav_router.ros.simulators.installation import px4_tree


def numbers(element, path):
    return [float(word) for word in element.findtext(path).split()]


def test_obstacles_are_solid_and_taller_than_the_highest_vehicle_flies():
    scene = harmonic.build_world(yard(), Path())  # which flies at 24 m
    polygon = scene.find("model[@name='obstacle_0']/link/collision/geometry/polyline")
    assert [point.text for point in polygon.findall("point")][2:4] == ["40 30", "30 25"]
    assert numbers(polygon, "height")[0] > 24
    column = scene.find("model[@name='obstacle_1']/link/collision")
    (length,) = numbers(column, "geometry/cylinder/length")
    assert numbers(column, "pose")[:3] == [60, 50, length / 2]


@pytest.mark.parametrize("shift_m", [0, 2000, -4000])
def test_there_is_ground_under_the_whole_area_wherever_it_lies(shift_m):
    area = [[x + shift_m, y] for x, y in [[-20, -20], [3000, -20], [3000, 200], [-20, 200]]]
    goals, vehicles = [{"id": "g", "x": shift_m + 50, "y": 80}], [{"id": "a", "x": shift_m, "y": 0}]
    scene = harmonic.build_world(
        yard(area=area, obstacles=[], goals=goals, vehicles=vehicles), Path()
    )
    ground = scene.find("model[@name='ground']/link/collision")
    (x, y, z), size = numbers(ground, "pose")[:3], numbers(ground, "geometry/box/size")
    assert z + size[2] / 2 == 0
    assert all(abs(a - x) < size[0] / 2 - 100 and abs(b - y) < size[1] / 2 - 100 for a, b in area)


def test_goals_are_markers_that_nothing_can_hit():
    link = harmonic.build_world(yard(), Path()).find("model[@name='goals']/link")
    assert numbers(link, "visual/pose")[:2] == [50, 80]
    assert link.find("collision") is None


def test_names_stay_text_and_nothing_comes_from_the_internet(tmp_path):
    path = world.write(harmonic.build_world(yard(), Path()), "1.9", tmp_path)
    scene = ElementTree.parse(path)
    assert scene.find(".//plugin[@filename='x']") is None
    assert not any("::" in part.get("name") for part in scene.iter("visual"))
    assert scene.find(".//uri") is None


def test_gz_starts_in_the_missions_wind_and_adds_no_force_of_its_own():
    scene = harmonic.build_world(windy(speed=5, **{"from": 0}), Path())
    assert numbers(scene, "wind/linear_velocity") == pytest.approx([0, -5, 0])
    effects = scene.find("plugin[@filename='gz-sim-wind-effects-system']")
    assert numbers(effects, "force_approximation_scaling_factor") == [0]


def test_gz_names_its_systems_as_px4s_server_config_does():
    path = Path(os.environ.get("PX4_DIR", ""), "src/modules/simulation/gz_bridge/server.config")
    if not path.is_file():
        pytest.skip("PX4_DIR names no PX4 tree with a server.config")
    theirs = {(p.get("filename"), p.get("name")) for p in ElementTree.parse(path).iter("plugin")}
    ours = {
        (p.get("filename"), p.get("name"))
        for p in harmonic.build_world(yard(), Path()).iter("plugin")
    }
    assert [name for _, name in ours - theirs] == ["gz::sim::systems::WindEffects"]


def test_libsdformat_accepts_the_gz_world(tmp_path):
    found = shutil.which("pkg-config") and subprocess.getoutput("pkg-config --list-package-names")
    versions = [
        name for name in (found or "").split() if name[:9] == "sdformat1" and name[9:] > "1"
    ]
    if not versions:
        pytest.skip("needs libsdformat 12 or later, with its headers")
    source = tmp_path / "load.cc"
    source.write_text(
        "#include <iostream>\n#include <sdf/Root.hh>\n"
        "int main(int, char **argv) { sdf::Root root; auto errors = root.Load(argv[1]);\n"
        "  for (auto &error : errors) std::cerr << error; return !errors.empty(); }\n"
    )
    flags = subprocess.getoutput(f"pkg-config --cflags --libs {versions[0]}").split()
    subprocess.run(["c++", "-std=c++17", source, "-o", tmp_path / "load", *flags], check=True)
    path = world.write(harmonic.build_world(windy(speed=4), Path()), "1.9", tmp_path)
    result = subprocess.run([tmp_path / "load", path], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    path.write_text(path.read_text().replace("obstacle_1", "obstacle_0"))
    assert subprocess.run([tmp_path / "load", path], capture_output=True).returncode


def test_classic_is_laid_out_so_that_its_gps_gives_the_missions_places(installed):
    installed.with_classic()
    second = classic.build_world(px4_tree(), yard(), Path()).find("model[@name='iris_1']")
    # 0.004° of longitude at 47° north, on the plugins' sphere of 6,353 km.
    assert numbers(second, "pose")[:2] == pytest.approx([302.48, 0], abs=0.02)
    assert second.findtext("plugin/mavlink_tcp_port") == "4561"


def test_classics_plugin_blows_a_steady_wind_and_keeps_out_of_any_other(installed):
    installed.with_classic()
    plugin = classic.build_world(px4_tree(), windy(speed=25, **{"from": 270}), Path()).find(
        "plugin"
    )
    assert numbers(plugin, "windDirectionMean") == pytest.approx([25, 0, 0])
    assert numbers(plugin, "windVelocityMax") > numbers(plugin, "windVelocityMean") == [25]
    assert (
        classic.build_world(px4_tree(), windy(pattern="paper", speed=4), Path()).find("plugin")
        is None
    )


def test_an_iris_that_we_cannot_fill_in_is_named(installed):
    installed.with_classic()
    (px4_tree().classic_models / "iris" / "iris.sdf.jinja").write_text("<sdf>{{ novel }}</sdf>")
    with pytest.raises(InputError, match=r"iris\.sdf\.jinja"):
        classic.build_world(px4_tree(), yard(), Path())


def test_hills_are_a_mesh_with_level_pads_and_obstacles_on_it(tmp_path):
    shed = {"circle": {"x": 100, "y": 0, "radius": 10}, "height": 8}
    mission = mission_of(
        [(200, 0)], [(50, 0)], obstacles=[shed], ground=ground_of(lambda x, y: 0.1 * x)
    )
    scene = harmonic.build_world(mission, tmp_path)
    assert scene.findtext("model[@name='hills']/link/collision/geometry/mesh/uri").endswith(
        "ground.obj"
    )
    rows = [line.split() for line in (tmp_path / "ground.obj").read_text().splitlines()]
    vertices = [[float(word) for word in row[1:]] for row in rows if row[0] == "v"]
    assert all(z == pytest.approx(0.1 * x, abs=0.01) for x, _, z in vertices if abs(x) <= 500)
    for model, top_m in (("pads", 5.08), ("obstacle_0", 17)):
        solid = scene.find(f"model[@name='{model}']/link/collision")
        (length,) = numbers(solid, "geometry/cylinder/length")
        assert numbers(solid, "pose")[2] + length / 2 == pytest.approx(top_m, abs=0.01)
    assert numbers(scene.find("model[@name='ground']/link/collision"), "pose")[2] < -55
