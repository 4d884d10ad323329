"""Label once: a take without labels gets them from a labelled take of its song."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.errors import Problem, UserError, Where
from bridge.setlist import store
from bridge.setlist.listening import at_its_line
from bridge.setlist.model import Label, Song, Take

if TYPE_CHECKING:
    from bridge.listen.align.features import Heard

Report = Callable[[float], None]  # is told the share that is done

_KEPT_S = 3 * 3600  # of recordings kept in memory, 400 MB, so that a gig is heard once for all its songs
_AROUND_S = 2.0  # of a labelled take, before its first label and after its last, count as the song


@dataclass(frozen=True)
class CarriedLabels:
    source: int  # the take that they came from, counted in the song's takes
    semitones: float  # by which this take sounds higher, tuning included
    key: int  # the same, with each take tuned to its nearest semitone
    tempo: float  # over that of the source
    broken: tuple[str, ...]  # sections with a pause, a cut or other notes, which cannot be learned from
    labels: tuple[Label, ...]  # in time order, each with its end


class Carrier:
    def __init__(self) -> None:
        self._heard: dict[Path, Heard] = {}  # the latest used comes last

    def carry(self, song: Song, take: Take, report: Report) -> CarriedLabels:
        """From the cache if it can. Raises UserError if the take cannot be read, or does not hold the song."""
        fingerprint = store.carry_fingerprint(song, take)
        if stored := store.read_carried(song, take, fingerprint):
            source, semitones, key, tempo, broken, labels = stored
            return CarriedLabels(source, semitones, key, tempo, tuple(broken), tuple(Label(*row) for row in labels))
        heard = self.hear(take, lambda share: report(0.6 * share))
        for number, labelled in enumerate(song.takes):
            if labelled.labels and (carried := self._from(song, number, heard, lambda s: report(0.6 + 0.4 * s))):
                store.write_carried(song, take, fingerprint, astuple(carried))
                return carried
        message = (
            f'The take "{take.file.name}" has no labels, and cannot get them from "{song.takes[0].file.name}": '
            f'"{song.name}" was not found in it. Check that it is the right file. If so, give it "labels" of its own.'
        )
        raise UserError(Problem(message, take.where or Where(take.file)))

    def hear(self, take: Take, report: Report) -> Heard:
        from bridge.listen.align import hear_playing

        try:
            heard = self._heard.pop(take.file, None) or hear_playing(take.file, report)
        except UserError as error:
            raise at_its_line(take, error) from error
        while self._heard and heard.length_s + sum(kept.length_s for kept in self._heard.values()) > _KEPT_S:
            del self._heard[next(iter(self._heard))]
        self._heard[take.file] = heard
        return heard

    def _from(self, song: Song, number: int, heard: Heard, report: Report) -> CarriedLabels | None:
        from bridge.listen.align import SHORTEST_S, align_heard
        from bridge.listen.chroma import HOP_S

        # The labelled take may hold other songs too.
        labels = song.takes[number].labels
        first, last_s = max(round((labels[0].start_s - _AROUND_S) / HOP_S), 0), labels[-1].end_s
        source = self.hear(song.takes[number], lambda _: report(0.0))
        source = source.between(first, round(((last_s or source.length_s) + _AROUND_S) / HOP_S))
        if source.playing.sum() * HOP_S < SHORTEST_S:
            return None
        starts = [label.start_s - first * HOP_S for label in labels]
        if not (alignment := align_heard(source, heard, starts, report)):
            return None
        # As in learning, a section lasts until the next one starts.
        spans = list(zip(starts, [*starts[1:], last_s and last_s - first * HOP_S], strict=True))
        sections = zip(alignment.carry_sections(spans), labels, strict=True)
        found = sorted((at, label.section) for at, label in sections if at)
        broken = tuple(name for at, name in found if not at.whole)
        carried = tuple(Label(name, at.start_s, at.end_s) for at, name in found)
        if not carried:
            return None
        return CarriedLabels(number, alignment.semitones, alignment.key, alignment.tempo, broken, carried)
