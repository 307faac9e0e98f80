"""The comparison with other solvers, in bench/."""

import shlex
import sys

import mokp

PEER = """
import sys, time, mokp
points = mokp.solve(mokp.read(sys.argv[2]), "bdp").points
kind = sys.argv[1]
time.sleep(60 if kind == "slow" else 0)
for point in points[:3] if kind == "partial" else points:
    print(*point)
sys.exit({"declining": 2, "failing": 1}.get(kind, 0))
"""


def test_every_kind_of_rival(python, examples, tmp_path):
    peer, plot, instance = tmp_path / "peer.py", tmp_path / "plot.png", examples / "small.in"
    peer.write_text(PEER)
    arguments = ["--seconds", "5", "--sample-seconds", "2", "--plot", plot, "--algorithm", "bazgan"]
    for kind in ("whole", "partial", "declining", "failing", "slow"):
        arguments += ["--peer", kind, shlex.join([sys.executable, str(peer), kind])]
    script = examples.parent / "bench" / "compare.py"
    lines = python(script, instance, *arguments, check=True).stdout.splitlines()

    names, _, cells, _ = ([cell.strip() for cell in line.split("|")] for line in lines[-4:])
    row = dict(zip(names, cells, strict=True))
    assert int(row["Points"]) == len(mokp.solve(mokp.read(instance))) == 12
    assert all(row[name].endswith("x") for name in ("bazgan", "whole", "HiGHS"))
    assert [row[name] for name in ("partial", "declining", "failing", "slow")] == [
        "25.0%",
        "",
        "failed",
        "> 5 s",
    ]
    assert plot.read_bytes().startswith(b"\x89PNG")
