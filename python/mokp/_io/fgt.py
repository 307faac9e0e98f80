"""The fgt format, whose rows are general linear constraints."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mokp import _core
from mokp._io.formats import Instance, items, objectives
from mokp._io.tokens import Tokens

AT_LEAST, AT_MOST, EQUAL = 0, 1, 2
SENSES = {"maxsum": True, "minsum": False}


def fgt(tokens: Tokens) -> Instance:
    n = items(tokens)
    m = tokens.count("constraints", 0, _core.MAX_ITEMS)
    p = objectives(tokens)
    maximise = [_sense(tokens) for _ in range(p)]
    profits = tokens.rows(p, n, "the profits")
    rows = tokens.rows(m, n, "the weights")
    signs_at = tokens.position
    signs = tokens.rows(m, 2, "the signs and right-hand sides")
    lower = tokens.numbers(n, "the lower bounds")
    upper_at = tokens.position
    upper = tokens.numbers(n, "the upper bounds")

    weights, capacity = [], []
    groups = np.full(n, None)
    for number, (row, (sign, limit)) in enumerate(zip(rows, signs, strict=True), 1):
        if sign == AT_MOST and (row >= 0).all():
            weights.append(row)
            capacity.append(limit)
        elif sign == AT_LEAST and (row <= 0).all():
            weights.append(-row)
            capacity.append(-limit)
        elif sign == EQUAL and limit == 1 and _can_be_group(row, upper, groups):
            groups[row == 1] = number
        elif not (sign == AT_LEAST and limit <= 0 and (row >= 0).all()):
            raise tokens.error(_refusal(number, sign), signs_at + 2 * (number - 1))

    required = sorted(set(groups) - {None})
    extras = {
        "maximise": maximise,
        "lower": lower,
        "upper": upper,
        "groups": groups if required else None,
        "required_groups": required,
    }
    table = np.array(weights or [np.zeros(n, dtype=np.int64)]).T
    return Instance(
        profits.T, table, np.array(capacity or [0], dtype=object), signs_at, upper_at, extras=extras
    )


def _sense(tokens: Tokens) -> bool:
    (word,) = tokens.take(1, "the senses of the objectives")
    if word.lower() not in SENSES:
        raise tokens.error(
            f"an objective must be maxsum or minsum, not {word[:30]!r}", tokens.position - 1
        )
    return SENSES[word.lower()]


def _can_be_group(row: NDArray[Any], upper: NDArray[Any], groups: NDArray[Any]) -> bool:
    members = row != 0
    return bool(
        members.any()
        and (row[members] == 1).all()
        and (upper[members] <= 1).all()
        and not groups[members].any()
    )


def _refusal(number: int, sign: object) -> str:
    kinds = {AT_LEAST: "a >= row", AT_MOST: "a <= row with a negative weight", EQUAL: "an equality"}
    for code, kind in kinds.items():
        if sign == code:
            return (
                f"constraint {number} is {kind}, which mokp cannot express; it takes <= rows "
                "without negative weights, and rows that pick exactly one of some 0-1 items"
            )
    return f"the sign of constraint {number} must be 0 (>=), 1 (<=) or 2 (=), not {sign}"
