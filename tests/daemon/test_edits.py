import queue
from contextlib import closing

from bridge.daemon import edits
from bridge.setlist.databases import load_databases
from bridge.setlist.load import load_setlist
from tests.support.music import SHORT, write_take

SETLIST = "songs:\n  - name: Pebble\n    takes: [{file: takes/pebble.wav, labels: takes/pebble.txt}]\n"
WAIT_S = 90  # only a failing test waits so long


def test_pinning_or_freeing_the_key_reaches_the_follower(tmp_path, monkeypatch):
    monkeypatch.setattr(edits, "Follower", lambda databases: [database.pinned for database in databases])
    write_take(tmp_path, SHORT)
    (path := tmp_path / "show.yaml").write_text(SETLIST)
    taken = queue.Queue()
    with closing(edits.Edits(load_setlist(path))) as watcher:
        watcher.learn(load_databases)
        watcher.watch(lambda _, follower: taken.put(follower), taken.put)
        for added, follower in [("    transpose: 0\n", [True]), ("", [False]), ("    capo: 0\n", None)]:
            path.write_text(SETLIST + added)
            assert taken.get(timeout=WAIT_S) == follower
