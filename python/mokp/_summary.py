"""A front as a few lines of text."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mokp._errors import counted
from mokp._front import Front

ITEMS_WIDTH = 48

_WHY_PARTIAL = {
    "memory_limit": "the memory limit was reached",
    "interrupted": "the solve was interrupted",
}


def headline(front: Front) -> str:
    """One sentence on what the front is, which never lets a partial one pass for whole."""
    if front.status == "infeasible":
        return "No feasible solution: the front is empty"
    points = np.count_nonzero(np.any(front.points[1:] != front.points[:-1], axis=1)) + min(
        len(front), 1
    )
    size = counted(int(points), "point") + (
        f" and {len(front):,} solutions" if points < len(front) else ""
    )
    if front.complete:
        return f"Complete front: {size}"
    if front.status == "approximate":
        return f"Approximate front: {size}"
    return f"PARTIAL front, as {_WHY_PARTIAL[front.status]}: {size}"


def summary(front: Front, rows: int = 10) -> str:
    problem = front.problem
    lines = [f"{headline(front)} ({problem._describe()}; {front.stats['seconds']:.3f} s)"]
    if len(front) > 0:
        lines += ["", *_ranges(front), "", *_head(front, rows)]
    if len(front) > rows:
        lines.append(f"... and {len(front) - rows:,} more")
    return "\n".join(lines)


def stats_text(front: Front) -> str:
    numbers = [
        [name, spelt(round(value, 4))]
        for name, value in front.stats.items()
        if not isinstance(value, tuple)
    ]
    lines = aligned(numbers, left={0})
    for rows in front.stats.values():
        if isinstance(rows, tuple) and rows:
            lines += [
                "",
                *aligned(
                    [list(rows[0]), *([*map(spelt, row.values())] for row in rows)], left=set()
                ),
            ]
    return "\n".join(lines)


def spelt(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.15g}"


def _ranges(front: Front) -> list[str]:
    table = [["", "goal", "best", "worst"]]
    for name, up, values in zip(
        front.problem.objective_names, front.problem.maximise, front.points.T, strict=True
    ):
        ends = [spelt(values.max().item()), spelt(values.min().item())]
        table.append([name, "max", *ends] if up else [name, "min", *reversed(ends)])
    return aligned(table, left={0})


def _head(front: Front, rows: int) -> list[str]:
    problem = front.problem
    counts = front._solutions.dense(0, rows)
    header = ["point", *problem.objective_names, *problem.constraint_names, "items"]
    table = [header]
    for row, used in enumerate(front._used(counts).tolist()):
        numbers = [spelt(value) for value in (*front.points[row].tolist(), *used)]
        table.append([str(row + 1), *numbers, _brief(item_labels(front, counts[row]))])
    return aligned(table, left={len(header) - 1})


def item_labels(front: Front, counts: NDArray[np.int64]) -> list[str]:
    names = front.problem.item_names
    items = np.flatnonzero(counts)
    return [
        names[item] if copies == 1 else f"{names[item]} x{copies}"
        for item, copies in zip(items.tolist(), counts[items].tolist(), strict=True)
    ]


def _brief(labels: Sequence[str]) -> str:
    text = ", ".join(labels[:ITEMS_WIDTH]) or "(none)"
    if len(text) <= ITEMS_WIDTH:
        return text
    ending = f", ... ({len(labels):,} in all)"
    return text[: ITEMS_WIDTH - len(ending)].rsplit(",", 1)[0] + ending


def aligned(table: Sequence[Sequence[str]], left: set[int]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if index in left else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in table
    ]
