from uav_router.ros.simulators.speed_watch import SpeedWatch


def told(speedup, speeds):
    """Each speed lasts for 10 s."""
    watch, simulated_s = SpeedWatch(speedup), 0.0
    news = [watch.news(0.0, 0.0)]
    for index, speed in enumerate(speeds, 1):
        simulated_s += 10 * speed
        news.append(watch.news(10.0 * index, simulated_s))
    return [text.partition(" times")[0] for text in news if text]


def test_a_world_that_keeps_the_speed_asked_for_is_no_news():
    assert told(1.0, [1.0, 0.9, 1.0]) == told(0.4, [0.4, 0.38]) == []


def test_slowing_is_told_once_and_so_is_a_large_change_and_the_recovery():
    assert told(1.0, [0.6, 0.5, 0.7, 0.2, 0.25, 1.0, 1.0]) == [
        "is slowed to 0.60",
        "is slowed to 0.20",
        "runs at 1",
    ]
