import contextlib
import socket

import numpy as np
import pytest
import soundfile

from bridge.ear.frame import RATE
from bridge.ear.live import LivePd
from bridge.ear.samples import CHUNK, HEADER, LONGEST_GAP_S, SAMPLE_RATE, SampleSocket
from bridge.setlist.model import Input
from tests.ear.listener import Listener
from tests.support.tones import noise, sine

PATIENCE_S = 60


@pytest.fixture
def samples():
    with contextlib.closing(SampleSocket()) as samples:
        yield samples


def datagram(count, sound=0.5, rate=SAMPLE_RATE):
    return HEADER + np.concatenate([[count, rate], np.broadcast_to(sound, CHUNK)]).astype(">f4").tobytes()


def received(samples, datagrams):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as pd:
        blocks = []
        for data in datagrams:
            pd.sendto(data, ("127.0.0.1", samples.port))
            blocks.append(samples.read(PATIENCE_S))
    return np.concatenate(blocks)


def test_pd_streams_a_played_file_bit_for_bit(tmp_path):
    sound = (0.1 * noise(40 * CHUNK)).astype(np.float32)
    soundfile.write(tmp_path / "take.wav", np.pad(sound, (0, CHUNK)), RATE, "FLOAT")
    with contextlib.closing(SampleSocket(RATE)) as samples, Listener() as daemon:
        pd, blocks = LivePd(daemon.port, Input(), tmp_path / "take.wav", samples.port), []

        def has_ended():
            ended = pd.poll() is not None
            blocks.append(samples.read())
            return ended

        try:
            pd.start()
            daemon.hear_until(has_ended)
        finally:
            pd.stop()
    assert np.trim_zeros(np.concatenate(blocks)).tobytes() == sound.tobytes()


def test_pd_goes_on_sending_to_a_receiver_that_comes_late(tmp_path):
    soundfile.write(tmp_path / "take.flac", np.full(PATIENCE_S * RATE, 0.25), RATE)
    with contextlib.closing(SampleSocket()) as gone:
        port = gone.port
    with Listener() as daemon, socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as late:
        pd = LivePd(daemon.port, Input(), tmp_path / "take.flac", port)
        try:
            pd.start()
            daemon.hear_until(lambda: len(daemon.rows) > 10)
            late.bind(("127.0.0.1", port))
            late.settimeout(PATIENCE_S)
            count, rate, *sound = np.frombuffer(late.recv(1 << 16), ">f4", offset=len(HEADER))
        finally:
            pd.stop()
    assert count > 10
    assert (rate, sound) == (RATE, [0.25] * CHUNK)


@pytest.mark.parametrize("rate", [44100, 48000, 96000])
def test_any_rate_keeps_its_pitch(samples, rate):
    chunks = sine(1000, 1.1, rate=rate)[: rate * 21 // 20 // CHUNK * CHUNK].reshape(-1, CHUNK)
    sound = received(samples, [datagram(n, chunk, rate) for n, chunk in enumerate(chunks, 1)])
    assert np.abs(np.fft.rfft(sound[:SAMPLE_RATE])).argmax() == 1000


def test_lost_datagrams_become_silence_and_a_restart_does_not(samples):
    sound = received(samples, [datagram(7), datagram(10), datagram(1)])
    assert list(sound[::CHUNK]) == [0.5, 0, 0, 0.5, 0.5]


def test_a_wild_count_gives_no_endless_silence(samples):
    assert len(received(samples, [datagram(1), datagram(1 << 24)])) == LONGEST_GAP_S * SAMPLE_RATE + 2 * CHUNK


def test_junk_is_dropped_and_damage_is_silence(samples):
    junk = [b"", b"/stagebridge/hello", datagram(1)[:-4], datagram(np.nan), datagram(1, rate=0)]
    assert list(received(samples, [*junk, datagram(1, np.inf), datagram(2)])[::CHUNK]) == [0, 0.5]


def test_a_read_with_nothing_to_read_gives_nothing(samples):
    assert len(samples.read()) == len(samples.read(0.01)) == 0
