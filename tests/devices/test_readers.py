"""Other people's programs read what we send. Each test runs again inside a network namespace of its own."""

import contextlib
import functools
import os
import re
import socket
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.devices.conftest import free_port, is_root, need, need_tools
from tests.support.desk import Desk
from tests.support.jack import wait_until

INSIDE = "STAGEBRIDGE_TEST_NAMESPACE"
NOBODY = 65534


def in_namespace(*tools):
    def decorate(test):
        @functools.wraps(test)
        def outside_or_inside(**arguments):
            if os.environ.get(INSIDE):
                assert [name for _, name in socket.if_nameindex() if name.startswith(("eth", "en", "wl"))] == []
                run("ip", "link", "set", "lo", "up", "multicast", "on")
                run("ip", "route", "add", "239.255.0.0/16", "dev", "lo")
                return test(**arguments)
            need_tools("unshare", "ip", *tools)
            need(is_root() and subprocess.run(["unshare", "-n", "true"]).returncode == 0, "a network namespace")
            name = os.environ["PYTEST_CURRENT_TEST"].rpartition(" ")[0].partition("::")[2]
            command = ["unshare", "-n", sys.executable, "-m", "pytest", "-q", "--tb=short", f"{__file__}::{name}"]
            inner = subprocess.run(command, env=os.environ | {INSIDE: "1"}, capture_output=True, text=True, timeout=180)
            assert inner.returncode == 0 and "1 passed" in inner.stdout, inner.stdout + inner.stderr

        return outside_or_inside

    return decorate


def run(*command, check=True):
    return subprocess.run(command, check=check, capture_output=True, text=True, timeout=60).stdout


@contextlib.contextmanager
def running(command, log, **more):
    with log.open("w") as out, subprocess.Popen(command, stdout=out, stderr=subprocess.STDOUT, **more) as process:
        try:
            yield
        finally:
            process.terminate()


@pytest.mark.parametrize("transport", ["udp", "tcp-slip", "tcp-length"])
@in_namespace("oscdump")
def test_oscdump_reads_each_transport(stage, tmp_path, transport):
    port, heard = free_port(), tmp_path / "heard.txt"
    with running(["oscdump", "-L", f"osc.{transport[:3]}://:{port}"], heard):
        stage.open(f"desk: {{osc: {port}, transport: {transport}}}")
        # -2.0 is C0 00 00 00 and 219 is DB, the two bytes that SLIP must escape.
        wait_until(lambda: stage.do('desk: {send: /wash, args: [219, -2.0, "1.10"]}') and "\n" in heard.read_text())
    assert heard.read_text().splitlines()[0].split()[1:] == ["/wash", "ifs", "219", "-2.000000", '"1.10"']


@in_namespace("olad", "ola_patch", "ola_recorder", "ola_dev_info")
def test_olad_reads_art_net(stage, tmp_path):
    with tempfile.TemporaryDirectory() as config:
        os.chown(config, NOBODY, NOBODY)  # olad refuses to run as root
        Path(config, "ola-artnet.conf").write_text("ip = 127.0.0.1\nuse_loopback = true\n")
        olad = ["olad", "--config-dir", config, "--no-http", "--no-register-with-dns-sd"]
        with running(olad, tmp_path / "olad.txt", user=NOBODY, group=NOBODY):
            wait_until(lambda: ":9010 " in run("ss", "-ltn"), "olad")  # its tools would start one of their own
            device = wait_until(lambda: re.search(r"Device (\d+): Art-?Net", run("ola_dev_info", check=False)))[1]
            run("ola_patch", "-d", device, "-p", "0", "-i", "-u", "3")
            show = tmp_path / "show.txt"
            with running(["ola_recorder", "-r", str(show), "-u", "3"], tmp_path / "recorder.txt"):
                stage.open("lights: {artnet: 127.0.0.1, universe: 3}")
                stage.do("lights: {channels: {1: 255, 3: 128, 512: 7}, fade: 200ms}")
                wait_until(lambda: show.exists() and f"3 255,0,128,{'0,' * 508}7\n" in show.read_text(), "the frame")


@in_namespace("tshark")
def test_tshark_reads_multicast_sacn_and_art_net(stage, tmp_path):
    fields = ["ip.dst", "acn.dmx.source_name", "acn.dmx.universe", "acn.dmx.priority", "acn.dmx.option_s"]
    fields += ["artnet.output.universe", "artnet.output.length", "_ws.malformed", "acn.dmx.data"]
    tshark = ["tshark", "-l", "-n", "-i", "lo", "-f", "udp", "--enable-heuristic", "acn", "-o", "acn.dmx_enable:TRUE"]
    log = tmp_path / "tshark.txt"
    with running([*tshark, "-T", "fields", *(f"-e{field}" for field in fields)], log):
        rig = stage.open(
            "a: {sacn: multicast, universe: 258, priority: 120, interface: 127.0.0.1},"
            "b: {artnet: 127.0.0.1, universe: 17}"
        )
        stage.do("a: {channels: {1: 255, 2: 50%}}", "b: {channels: {1: 1}}")
        wait_until(lambda: "239.255.1.2" in log.read_text() and "\t17\t" in log.read_text(), "tshark")
        rig.close()
        wait_until(lambda: len(re.findall(r"\t120\t(1|True)\t", log.read_text())) == 3, "the stream's end")
    rows = [line.split("\t") for line in log.read_text().splitlines()]
    first = next(row for row in rows if row[0] == "239.255.1.2")
    assert first[1:4] == ["stagebridge", "258", "120"] and "001-020: FF 80 .. " in first[-1]
    assert ["17", "512"] in [row[5:7] for row in rows] and "Malformed" not in log.read_text()


@in_namespace()
def test_an_art_net_node_answers_the_soundcheck_on_the_standards_port(stage):
    with socket.socket(type=socket.SOCK_DGRAM) as node, ThreadPoolExecutor() as pool:
        node.bind(("127.0.0.2", 6454))
        node.settimeout(20)
        verdicts = pool.submit(stage.open("lights: {artnet: 127.0.0.2}").probe, 20)
        poll, sender = node.recvfrom(99)
        node.sendto(b"Art-Net\0\x00\x21" + bytes(229), (sender[0], 6454))
        assert poll == b"Art-Net\0\x00\x20\x00\x0e\0\0" and verdicts.result()[0][1] == "ok"


@pytest.mark.parametrize("transport", ["udp", "tcp-slip"])
@in_namespace()
def test_a_lost_network_is_noticed_with_no_cue_and_no_profile(stage, transport):
    with Desk(transport) as desk:
        stage.open(f"desk: {{osc: {desk.port}, transport: {transport}}}", strict=True)
        run("ip", "address", "del", "127.0.0.1/8", "dev", "lo")
        stage.wait("desk", False)
        assert not stage.do("desk: {send: /stale}")
        run("ip", "address", "add", "127.0.0.1/8", "dev", "lo")
        stage.wait("desk", True)
        assert stage.do("desk: {send: /fresh}") and desk.wait_for(1) == [("/fresh",)]
