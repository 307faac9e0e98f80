"""Writing fronts."""

import csv
import io
from pathlib import Path
from typing import TextIO

from mokp._errors import InputError
from mokp._front import Front
from mokp._io.files import PathLike, as_path, check_writable, replacing
from mokp._summary import item_labels


def check_output(path: Path) -> None:
    if path.suffix.lower() != ".csv":
        raise InputError(f"cannot tell how to write {path}: its name must end in .csv")
    check_writable(path)


def save(front: Front, path: PathLike) -> None:
    check_output(as_path(path))
    with replacing(as_path(path)) as file, io.TextIOWrapper(file, "utf-8", newline="") as text:
        write_csv(front, text)


def write_csv(front: Front, file: TextIO) -> None:
    problem = front.problem
    writer = csv.writer(file, lineterminator="\n")
    mark = [] if front.complete else [f"partial ({front.status})"]
    writer.writerow(
        [*problem.objective_names, *problem.constraint_names, "items", *(["front"] if mark else [])]
    )
    for rows, counts in front._solutions.chunks():
        for point, used, copies in zip(
            front.points[rows].tolist(), front._used(counts).tolist(), counts, strict=True
        ):
            writer.writerow([*point, *used, "; ".join(item_labels(front, copies)), *mark])


def write_points(front: Front, file: TextIO) -> None:
    """A point per line, as moocore reads them."""
    if not front.complete:
        file.write(f"# partial front ({front.status})\n")
    for start in range(0, len(front), 2**14):
        points = front.points[start : start + 2**14].tolist()
        file.write("".join(" ".join(map(str, point)) + "\n" for point in points))
