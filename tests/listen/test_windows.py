import numpy as np
import pytest

from bridge.listen.windows import Windows


@pytest.mark.parametrize("size, hop, lead", [(8, 8, 0), (8, 3, 4), (5, 1, 0)])
def test_the_windows_are_the_same_however_the_sound_is_cut(size, hop, lead):
    sound, windows = np.arange(1, 61, dtype=np.float32), Windows(size, hop, lead)
    found = np.concatenate([windows.add(block) for block in np.split(sound, [0, 1, 3, 3, 30, 31])])
    whole = [0] * lead + sound.tolist()
    assert found.tolist() == [whole[start : start + size] for start in range(0, len(whole) - size + 1, hop)]
