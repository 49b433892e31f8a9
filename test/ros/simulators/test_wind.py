import socket
import struct

from uav_router.ros.simulators import classic_wind, sih
from uav_router.ros.simulators.installation import px4_tree


def received(connection):
    connection.settimeout(10)
    return connection.recv(int(connection.recv(8, socket.MSG_WAITALL), 16), socket.MSG_WAITALL)


def test_classic_is_offered_the_topic_and_its_subscribers_get_the_wind():
    with socket.create_server(("127.0.0.1", 0)) as master:
        publisher = classic_wind.Publisher(master.getsockname()[1], "/w")
        publisher.blow((0.0, 0.0))
        with master.accept()[0] as connection:
            offer = received(connection)
            assert offer.startswith(b"\x0a\x04\x08\x00\x10\x00\x12\x09advertise\x1a")
            start = b"\x0a\x02/w\x12\x16physics_msgs.msgs.Wind\x1a\x09127.0.0.1\x20"
            port = sum((byte & 127) << 7 * i for i, byte in enumerate(offer.split(start)[1]))
            with socket.create_connection(("127.0.0.1", port)) as subscriber:
                publisher.blow((4, -1.5))
                vector = struct.pack("<BdBdBd", 0x09, 4.0, 0x11, -1.5, 0x19, 0.0)
                assert received(subscriber) == b"\x0a\x09base_link\x10\x00\x1a\x1b" + vector
            for _ in range(3):  # a subscriber may leave
                publisher.blow((0.0, 0.0))


def test_sih_is_told_only_of_changes(installed):
    parameters = sih.WindParameters(px4_tree(), vehicles=2)
    parameters.blow((4.0, 0.0))
    installed.calls.unlink()
    parameters.blow((4.01, 2.0))
    assert installed.calls.read_text().splitlines() == [
        f"--instance {instance} set SIH_WIND_N -2.0" for instance in (0, 1)
    ]
