"""Damage for the fuzzers: to bytes, and to the values inside JSON."""

import copy

from hypothesis import settings
from hypothesis import strategies as st

fuzz = settings(derandomize=True, database=None, deadline=None, max_examples=200)

ODD = st.sampled_from(
    [
        None,
        True,
        -1,
        0,
        10**9,
        10**400,
        -1e9,
        1.5,
        float("nan"),
        float("inf"),
        "",
        "\x1b[2J\ud800",
        [],
        [[]],
        {},
        ["a"] * 3,
    ]
)


@st.composite
def damaged(draw, data):
    data = bytearray(data)
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 8))] = draw(st.binary(max_size=8))
    return bytes(data[: draw(st.just(len(data)) | st.integers(0, len(data)))])


@st.composite
def with_odd_value(draw, document):
    """One value, at any depth, is replaced or left out."""
    document = parent = copy.deepcopy(document)
    while True:
        key = draw(st.sampled_from(sorted(parent) if isinstance(parent, dict) else range(len(parent))))
        if not (isinstance(parent[key], dict | list) and parent[key] and draw(st.integers(0, 4))):
            break
        parent = parent[key]
    if draw(st.integers(0, 9)):
        parent[key] = draw(ODD)
    else:
        del parent[key]
    return document
