"""Scores as tables."""

import statistics

GROUPS = {"STEADY": ("plain", "slow", "fast", "room"), "MISHAPS": ("stop", "repeat", "skip", "solo", "pedal", "late")}


def _share(values, limit):
    return f"{100 * sum(abs(value) <= limit for value in values) / len(values):.1f}" if values else "-"


def row(name, scores):
    errors, delays = [e for score in scores for e in score.errors], [d for score in scores for d in score.delays]
    median = f"{1000 * statistics.median(errors):+.0f}" if errors else "-"
    wrong, loss = sum(score.wrong for score in scores), sum(score.loss for score in scores)
    cells = len(errors), _share(errors, 0.1), _share(errors, 0.3), median, _share(delays, 2), wrong, f"{loss:.0f}"
    return f"{name:16}" + "".join(f"{cell:>9}" for cell in cells)


def table(scores):
    yield " " * 16 + "".join(
        f"{name:>9}" for name in ("cues", "100ms %", "300ms %", "late ms", "2s %", "wrong", "loss")
    )
    for suite in dict.fromkeys(score.gig.suite for score in scores):
        yield row(suite, [score for score in scores if score.gig.suite == suite])
    scenes = {scene: (scene,) for scene in sorted({score.gig.scene for score in scores})}
    for name, members in (scenes | GROUPS).items():
        chosen = [score for score in scores if score.gig.scene in members]
        if len({score.gig.scene for score in chosen}) > (name in GROUPS):
            yield row(name, chosen)
    yield row("ALL", scores)


def worst(scores, count):
    def badness(score):
        return len(score.faults) + 2 * score.wrong

    for score in sorted((score for score in scores if score.faults), key=badness, reverse=True)[:count]:
        yield f"{score.gig.suite}/{score.gig.path.stem}"
        yield from (f"  {time_s:6.1f} s  {fault}" for time_s, fault in sorted(score.faults))
