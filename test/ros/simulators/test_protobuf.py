import random

import pytest

from uav_router.ros.simulators.protobuf import Message, encode

# 150 as a varint, a string, a nested message, and 1.0 as a double.
SAMPLE = bytes.fromhex("089601 12026869 1a03089601 21000000000000f03f")


def test_it_writes_and_reads_the_wire_format():
    assert encode({1: 150, 2: "hi", 3: encode({1: 150}), 4: 1.0}) == SAMPLE
    message = Message(SAMPLE)
    assert (message.number(1), message.text(2), message.number(4)) == (150, "hi", 1.0)
    assert message.part(3).number(1) == 150


def test_absent_fields_are_empty_and_repeated_ones_are_kept():
    message = Message(bytes.fromhex("0a020801 0a020802 150000c03f"))
    assert [part.number(1) for part in message.parts(1)] == [1, 2]
    assert message.number(2) == 1.5
    assert (message.number(7), message.text(7), message.part(7).number(1)) == (0, "", 0)


@pytest.mark.parametrize("length", [1, 2, 4, 6, 11, 20])
def test_a_message_that_is_cut_short_is_refused(length):
    with pytest.raises(ValueError, match="cut short"):
        Message(SAMPLE[:length])


def test_noise_is_read_or_refused_and_raises_nothing_else():
    rng, refused = random.Random(0), 0
    for _ in range(2000):
        try:
            Message(rng.randbytes(rng.randrange(1, 24)))
        except ValueError:
            refused += 1
    assert refused > 1000
