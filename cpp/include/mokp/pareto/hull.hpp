#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "mokp/pareto/points.hpp"
#include "mokp/support/wide.hpp"

namespace mokp::pareto {

// The rows that maximise some weighted sum with positive weights, of nondominated points in the
// plane by falling first coordinate. Points on an edge of the hull count, and so do repeats.
inline std::vector<std::size_t> supported_rows(Points<std::int64_t> points) {
  std::vector<std::size_t> hull;
  const auto sags = [&](const std::int64_t* a, const std::int64_t* b, const std::int64_t* c) {
    return detail::product(b[1] - a[1], a[0] - c[0]) < detail::product(c[1] - a[1], a[0] - b[0]);
  };
  for (std::size_t row = 0; row < points.count; ++row) {
    if (row > 0 && points[row][0] == points[row - 1][0]) continue;
    while (hull.size() >= 2 &&
           sags(points[hull[hull.size() - 2]], points[hull.back()], points[row]))
      hull.pop_back();
    hull.push_back(row);
  }
  std::vector<std::size_t> rows;
  for (const std::size_t first : hull) {
    for (std::size_t row = first; row < points.count && points[row][0] == points[first][0]; ++row)
      rows.push_back(row);
  }
  return rows;
}

}  // namespace mokp::pareto
