"""Dynamic time warping, in batch. The names here are public (docs/matcher.md), and the modules private.

Each module is one search: `subsequence`, `jumps` and `band` between two sequences, and `local` within one.
"""

from bridge.follow.dtw.subsequence import Subsequence, accumulated_cost, local_cost, ranked_matches

__all__ = ["Subsequence", "accumulated_cost", "local_cost", "ranked_matches"]
