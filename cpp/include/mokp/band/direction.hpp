#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "mokp/problem.hpp"

namespace mokp::band {

template <class Value>
double dot(std::span<const double> factors, const Value* values) {
  double sum = 0;
  for (std::size_t i = 0; i < factors.size(); ++i)
    sum += factors[i] * static_cast<double>(values[i]);
  return sum;
}

// The continuous knapsack for one weighted sum of the objectives. Any solution y is the greedy one
// plus flips, and λ·y = bound − (the flips' losses) − prices·slack.
struct Direction {
  std::vector<double> lambda;
  std::vector<double> prices;  // μ, per unit of each weight
  double bound = 0;
  double margin = 0;  // exceeds the rounding error of any gap or sum of losses: docs/exactness.md
  double scale = 0;   // the typical loss of a flip, in which depths of different directions compare
  std::vector<std::uint64_t> greedy;  // a bit per piece
  std::vector<Integer> greedy_profit;
  std::vector<Integer> greedy_slack;

  // How far below the bound a point or corner lies.
  template <class Value>
  [[nodiscard]] double gap(const Value* point) const {
    return bound - dot(lambda, point);
  }

  // What the flips lose that lead to the greedy solution of another direction.
  [[nodiscard]] double loss_of(const Direction& other) const {
    return gap(other.greedy_profit.data()) - dot(prices, other.greedy_slack.data());
  }
};

}  // namespace mokp::band
