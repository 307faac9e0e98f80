#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "mokp/dp/orders.hpp"
#include "mokp/knapsack.hpp"
#include "mokp/options.hpp"
#include "mokp/support/wide.hpp"

namespace mokp::dp {

// What the items still to come can add to a state: at least a greedy completion, and at most an
// upper bound. Profits must not be negative, nor weights zero.
class Remainder {
 public:
  explicit Remainder(const Knapsack& knapsack)
      : knapsack_(&knapsack),
        greedy_{by_ranks(knapsack, Order::sum, Paper::bazgan),
                by_ranks(knapsack, Order::max, Paper::bazgan)},
        ladders_(knapsack.objectives) {
    for (std::size_t i = 0; i < knapsack.objectives; ++i)
      ladders_[i].items = by_efficiency(knapsack, i);
  }

  // Takes the item of a phase out of the remainder.
  void remove(std::size_t item) {
    for (Sequence& order : greedy_) std::erase(order, item);
    for (std::size_t i = 0; i < ladders_.size(); ++i) {
      Ladder& ladder = ladders_[i];
      std::erase(ladder.items, item);
      ladder.weights = ladder.profits = {0};
      for (const std::size_t next : ladder.items) {
        ladder.weights.push_back(ladder.weights.back() + knapsack_->items[next].weight);
        ladder.profits.push_back(ladder.profits.back() + knapsack_->items[next].profit[i]);
      }
    }
  }

  // The orders of the completions J' and J''.
  [[nodiscard]] std::span<const Sequence> greedy_orders() const { return greedy_; }

  // Adds, in the given order, each item that still fits.
  void complete(const Sequence& order, Integer room, std::span<Integer> profit) const {
    for (const std::size_t next : order) {
      const Knapsack::Item& item = knapsack_->items[next];
      if (item.weight > room) continue;
      room -= item.weight;
      for (std::size_t i = 0; i < profit.size(); ++i) profit[i] += item.profit[i];
    }
  }

  // Martello and Toth's bound, equation (2): the critical item is either left out or forced in.
  [[nodiscard]] Integer upper_bound(std::size_t objective, Integer room) const {
    const Ladder& ladder = ladders_[objective];
    const auto critical = static_cast<std::size_t>(std::ranges::upper_bound(ladder.weights, room) -
                                                   ladder.weights.begin()) -
                          1;
    if (critical == ladder.items.size()) return ladder.profits.back();
    const auto weight = [&](std::size_t k) { return ladder.weights[k + 1] - ladder.weights[k]; };
    const auto profit = [&](std::size_t k) { return ladder.profits[k + 1] - ladder.profits[k]; };

    const Integer residual = room - ladder.weights[critical];
    detail::Wide gain = 0;
    if (critical + 1 < ladder.items.size())
      gain = detail::product(residual, profit(critical + 1)) / weight(critical + 1);
    if (critical > 0) {
      const detail::Wide displaced =
          detail::product(weight(critical) - residual, profit(critical - 1));
      gain = std::max(
          gain, profit(critical) - ((displaced + weight(critical - 1) - 1) / weight(critical - 1)));
    }
    return ladder.profits[critical] + static_cast<Integer>(gain);
  }

 private:
  // The items in the order O^i, with running totals.
  struct Ladder {
    Sequence items;
    std::vector<Integer> weights;
    std::vector<Integer> profits;
  };

  const Knapsack* knapsack_;
  std::vector<Sequence> greedy_;
  std::vector<Ladder> ladders_;
};

}  // namespace mokp::dp
