"""Each simulation gets a DDS domain of its own."""

import socket

import pytest

from uav_router.errors import InputError
from uav_router.ros.nodes.wiring.discovery import claim_domain, simulated_domains


@pytest.fixture(autouse=True)
def no_stated_domain(monkeypatch):
    monkeypatch.delenv("ROS_DOMAIN_ID", raising=False)


def test_two_runs_get_different_domains_and_neither_the_default():
    (first, one), (second, other) = claim_domain(), claim_domain()
    with one, other:
        assert len({0, first, second}) == 3
        assert {first, second} <= set(simulated_domains())
    assert first not in simulated_domains()


def test_a_domain_in_which_other_nodes_run_is_passed_over():
    free, claim = claim_domain()
    claim.close()
    with socket.socket(type=socket.SOCK_DGRAM) as stranger:
        stranger.bind(("127.0.0.1", 7400 + 250 * free + 10))
        domain, claim = claim_domain()
        claim.close()
    assert domain != free


def test_the_users_domain_is_taken_but_never_shared(monkeypatch):
    monkeypatch.setenv("ROS_DOMAIN_ID", "213")
    domain, claim = claim_domain()
    with claim, pytest.raises(InputError, match="another simulation"):
        claim_domain()
    assert domain == 213


@pytest.mark.parametrize("text", ["-1", "233", "seven"])
def test_an_impossible_domain_is_refused(monkeypatch, text):
    monkeypatch.setenv("ROS_DOMAIN_ID", text)
    with pytest.raises(InputError, match="ROS_DOMAIN_ID"):
        claim_domain()
