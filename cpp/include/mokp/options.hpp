#pragma once

#include <optional>
#include <vector>

#include "mokp/problem.hpp"

namespace mokp {

// What a solve computes.
struct Options {
  // A row for every efficient solution, rather than one for each point.
  bool all_solutions = false;
  // Only the points that reach these levels: none at all, or an entry for each objective.
  std::vector<std::optional<Integer>> at_least{};
};

}  // namespace mokp
