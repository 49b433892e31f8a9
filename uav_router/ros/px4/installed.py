"""The message classes of the px4_msgs that is installed."""

import importlib
from typing import Any

from uav_router.errors import InputError
from uav_router.ros.px4.topics import INPUTS, OUTPUTS, Topic

HOW = "build the release branch that matches your PX4 (1.15 to 1.18) and source its workspace"


def message_types() -> dict[Topic, Any]:
    """The message class of each topic.

    If a message lacks a field that we use, its topic is left out, or InputError is raised if flight
    needs that topic.
    """
    try:
        messages = importlib.import_module("px4_msgs.msg")
    except ImportError as error:
        raise InputError(f"px4_msgs cannot be imported; {HOW}") from error
    types = {}
    for topic in (*OUTPUTS, *INPUTS):
        message_type = getattr(messages, topic.message, None)
        present = message_type.get_fields_and_field_types() if message_type else {}
        missing = [field for field in topic.fields.split() if field not in present]
        if not missing:
            types[topic] = message_type
        elif topic.needed:
            raise InputError(f"this px4_msgs has no {topic.message}.{missing[0]}; {HOW}")
    return types
