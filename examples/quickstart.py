"""Choose among five items with two kinds of profit."""

import mokp

problem = mokp.Problem(
    profits=[[8, 3], [9, 2], [3, 10], [7, 6], [6, 9]],
    weights=[3, 2, 2, 4, 3],
    capacity=9,
    item_names=["a", "b", "c", "d", "e"],
)
front = mokp.solve(problem)
for index, point in enumerate(front.points):
    print(point, *front.items(index))
