"""The song cache must notice every change that shapes a database."""

import subprocess
import sys
from pathlib import Path

from bridge.songs import makers
from tests.support.music import SHORT, write_show

TRACE = """
import sys
from pathlib import Path
from bridge.setlist.carry import Carrier
from bridge.setlist.load import load_setlist
from bridge.setlist.teach import teach

song, used = load_setlist(Path(sys.argv[1])).songs[0], set()
sys.addaudithook(lambda event, args: event == "open" and str(args[0]).endswith(".npz") and used.add(args[0]))
sys.setprofile(lambda frame, event, arg: used.add(frame.f_code.co_filename))
teach(song, Carrier(), lambda share: None)
sys.setprofile(None)
print(*used, sep="\\n")
"""


def test_every_file_that_is_used_to_learn_a_song_is_in_its_fingerprint(tmp_path):
    done = subprocess.run([sys.executable, "-c", TRACE, write_show(tmp_path, [SHORT])], capture_output=True, check=True)
    package = Path(makers.__file__).parents[1]
    used = {path for path in map(Path, done.stdout.decode().splitlines()) if package in path.parents}
    assert {"match.npz", "planes.py", "learn.py"} <= {path.name for path in used}
    assert used <= set(makers.files("bridge.setlist.teach"))
