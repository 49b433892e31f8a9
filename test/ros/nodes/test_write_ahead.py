import threading
import time

from uav_router.ros.nodes.wiring.write_ahead import WriteAhead


def first_sent(queue, record, warnings=()):
    while not ((sent := queue.due(record)) or warnings):
        time.sleep(0.001)
    return sent


def test_nothing_is_sent_before_the_record_behind_it_is_stored():
    stored, may_finish = [], threading.Event()
    queue = WriteAhead(lambda record: (may_finish.wait(), stored.append(record)), print)
    queue.hold("consent")
    assert queue.due("first") == []
    queue.hold("release")
    assert queue.due("second") == []
    may_finish.set()
    assert first_sent(queue, "second") == ["consent"] and stored[0] == "first"
    assert first_sent(queue, "second") == ["release"] and stored == ["first", "second"]
    queue.hold("the same again")
    assert queue.due("second") == ["the same again"] and len(stored) == 2


def test_with_a_full_disk_nothing_is_sent_and_the_operator_is_told():
    def store(record):
        raise OSError("No space left on device")

    queue = WriteAhead(store, (warnings := []).append)
    queue.hold("consent")
    assert first_sent(queue, "record", warnings) == [] and "No space left" in warnings[0]
