"""What the benchmarks share."""

import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

ROUNDS = 15


def images() -> list[Path]:
    """The PNG files in the folder that the command line names."""
    paths = sorted(Path(sys.argv[1]).glob("*.png")) if len(sys.argv) == 2 else []
    if not paths:
        sys.exit(f"usage: python {sys.argv[0]} FOLDER_OF_PNG_FILES")
    return paths


def best_seconds(contenders: Sequence[Callable[[], object]]) -> list[float]:
    """The best time of each. They take turns, so that a busy machine slows them alike."""
    best = [float("inf")] * len(contenders)
    for _ in range(ROUNDS):
        for index, contender in enumerate(contenders):
            start = time.perf_counter()
            contender()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def report(task: str, times: Sequence[Sequence[float]]) -> None:
    """Prints a row from pairs of our time and the peer's."""
    ours, theirs = (sum(column) for column in zip(*times, strict=True))
    ratios = [peer / own for own, peer in times]
    spread = f"{min(ratios):.1f} to {max(ratios):.1f} for each of {len(times)}"
    print(
        f"{task:<18}{ours * 1e3:8.2f} ms against {theirs * 1e3:8.2f} ms: {theirs / ours:5.1f} times as fast ({spread})"
    )
