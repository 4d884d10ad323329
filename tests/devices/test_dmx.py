import itertools
import socket
import time

import pytest

from bridge.devices import artnet, sacn
from tests.support.jack import TIMEOUT_S


class Node:
    def __init__(self, port=0):
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", port))
        self.socket.settimeout(TIMEOUT_S)
        self.port = self.socket.getsockname()[1]

    def until(self, condition):
        """The packets up to the first whose levels meet the condition."""
        packets, end = [self.socket.recv(999)], time.monotonic() + TIMEOUT_S
        while not condition(packets[-1][-512:]):
            assert time.monotonic() < end
            packets.append(self.socket.recv(999))
        return packets

    def rest(self):
        self.socket.settimeout(0.3)
        packets = []
        with pytest.raises(TimeoutError):
            while True:
                packets.append(self.socket.recv(999))
        self.socket.settimeout(TIMEOUT_S)
        return packets


@pytest.fixture
def node():
    node = Node()
    yield node
    node.socket.close()


def test_the_packets_have_the_standards_bytes():
    levels = bytes(range(256)) * 2
    assert artnet.packet(0x1234, 255, levels) == b"Art-Net\0" + bytes.fromhex("0050 000e 01 00 3412 0200") + levels
    assert sacn.packet(b"C" * 16, 258, 100, 256, levels, last=True) == (
        b"\x00\x10\x00\x00ASC-E1.17\0\0\0\x72\x6e\0\0\0\x04" + b"C" * 16 + b"\x72\x58\0\0\0\x02"
        + b"stagebridge".ljust(64, b"\0") + bytes.fromhex("64 0000 00 40 0102 720b 02a1 0000 0001 0201 00") + levels
    )  # fmt: skip


def test_nothing_goes_before_the_first_cue_and_then_the_frame_is_refreshed(stage, node):
    stage.open(f"lights: {{artnet: {node.port}, universe: 0}}")
    assert node.rest() == []
    stage.do("lights: {channels: {1: 255}}")
    packets = [node.socket.recv(999) for _ in range(5)]
    assert [packet[12] for packet in packets] == [1, 2, 3, 4, 5]
    assert {packet[18:] for packet in packets} == {b"\xff" + bytes(511)}


def test_a_fade_rises_at_no_more_than_the_dmx_rate(stage, node):
    stage.open(f"lights: {{artnet: {node.port}}}")
    start = time.monotonic()
    stage.do("lights: {channels: {1: 255}, fade: 2s}")
    values = [packet[18] for packet in node.until(lambda levels: levels[0] == 255)]
    assert all(a <= b for a, b in itertools.pairwise(values)) and len(set(values)) > 2
    assert len(values) <= 44 * (time.monotonic() - start)


def test_panic_freezes_a_fade(stage, node):
    rig = stage.open(f"lights: {{artnet: {node.port}}}")
    stage.do("lights: {channels: {1: 255}, fade: 20s}")
    node.until(lambda levels: levels[0] > 0)
    rig.panic()
    stage.do("lights: {channels: {2: 1}}")
    frozen = node.until(lambda levels: levels[1] == 1)[-1][18]
    assert 0 < frozen < 255 and {node.socket.recv(999)[18] for _ in range(4)} == {frozen}


@pytest.mark.parametrize("protocol", ["artnet", "sacn"])
@pytest.mark.parametrize("at_stop, last", [("hold", 9), ("dark", 0)])
def test_a_stop_holds_or_goes_dark_and_ends_an_sacn_stream(stage, node, protocol, at_stop, last):
    rig = stage.open(f"lights: {{{protocol}: {node.port}, at_stop: {at_stop}}}")
    stage.do("lights: {channels: {512: 9}}")
    node.until(lambda levels: levels[-1] == 9)
    rig.close()
    packets = node.rest()
    if protocol == "sacn":
        assert [packet[112] for packet in packets[-4:]] == [0, 0x40, 0x40, 0x40]
        del packets[-3:]
    assert [packet[-1] for packet in packets[-3:]] == [last] * 3


def test_a_closed_port_is_reported_and_a_node_that_returns_gets_the_present_frame(stage, node):
    stage.open(f"lights: {{sacn: {node.port}}}")
    node.socket.close()
    stage.do("lights: {channels: {1: 5}}")
    stage.wait("lights", False)
    assert not stage.do("lights: {channels: {1: 6}}")
    node.__init__(node.port)
    stage.wait("lights", True)
    assert node.until(lambda levels: levels[0] == 6) and stage.health == [("lights", False), ("lights", True)]
