#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "mokp/dp/bounds.hpp"
#include "mokp/front.hpp"
#include "mokp/knapsack.hpp"
#include "mokp/matrix.hpp"
#include "mokp/options.hpp"
#include "mokp/pareto/filter.hpp"
#include "mokp/pareto/index.hpp"
#include "mokp/pareto/merge.hpp"
#include "mokp/pareto/points.hpp"
#include "mokp/support/front_builder.hpp"
#include "mokp/support/history.hpp"
#include "mokp/support/monitor.hpp"
#include "mokp/support/simd.hpp"

namespace mokp::dp {

// Bazgan, Hugot and Vanderpooten (2009), Algorithm 3: a dynamic program that discards states by
// three dominance relations. A state is its residual capacity, its profits and its history. States
// are kept in falling lexicographic order, which is the paper's ≥lex.
class Bazgan {
 public:
  Bazgan(const Knapsack& knapsack, Relations relations, detail::Monitor& monitor)
      : knapsack_(&knapsack),
        p_(knapsack.objectives),
        relations_(relations),
        monitor_(&monitor),
        history_(knapsack),
        remainder_(knapsack),
        states_(1, p_ + 2),
        next_(0, p_ + 2),
        completions_(0, p_ + 1) {
    for (const Knapsack::Item& item : knapsack.items) {
      if (std::ranges::min(item.profit) < 0)
        detail::refuse("bazgan", "negative profits or objectives to minimise");
      weight_left_ += item.weight;
    }
    states_[0][0] = knapsack.capacity;
  }

  void run(detail::FrontBuilder& builder) {
    Table& phases =
        builder.front().tables["phases"] = {{"phase", "removed_by_residual", "removed_by_dominance",
                                             "removed_by_bound", "infeasible", "states"},
                                            Matrix<Integer>(0, 6)};
    auto& counters = builder.front().counters = {{"labels", 0}, {"largest_state_set", 0}};
    for (std::size_t k = 0; k < knapsack_->items.size(); ++k) {
      const auto [not_left_out, not_taken] = generate_states(k);
      const std::size_t dominated = relations_.dominance ? apply_dominance() : 0;
      const bool last = k + 1 == knapsack_->items.size();
      const std::size_t bounded = relations_.bound && !last ? apply_bound(k) : 0;
      if (last) keep_front();
      history_.close_stage(k, states_);

      phases.add({k + 1, not_left_out, dominated, bounded, not_taken, states_.size()});
      counters["labels"] += states_.size();
      counters["largest_state_set"] =
          std::max<std::uint64_t>(counters["largest_state_set"], states_.size());
    }
    history_.report(states_, 1, builder);
  }

 private:
  static constexpr std::size_t check_interval = 1U << 16U;

  [[nodiscard]] pareto::Points<Integer> slice(std::size_t begin, std::size_t end) const {
    return {states_[begin].data(), end - begin, p_ + 1, p_ + 2};
  }
  [[nodiscard]] pareto::Points<Integer> profits() const {
    return {states_.data() + 1, states_.size(), p_, p_ + 2};
  }

  [[nodiscard]] std::size_t states_with_room(Integer room) const {
    std::size_t low = 0;
    for (std::size_t high = states_.size(); low < high;) {
      const std::size_t middle = std::midpoint(low, high);
      states_[middle][0] >= room ? low = middle + 1 : high = middle;
    }
    return low;
  }

  // Lines 1 to 8, and D_r. Returns how many states could not leave the item out, and not take it.
  std::pair<std::size_t, std::size_t> generate_states(std::size_t k) {
    const Integer weight = knapsack_->items[k].weight;
    const std::size_t must_take = relations_.residual ? states_with_room(weight_left_) : 0;
    const std::size_t may_take = states_with_room(weight);
    const std::size_t count = states_.size();
    weight_left_ -= weight;

    std::vector<Integer> step = history_.step(k);
    step.insert(step.begin(), -weight);
    next_.clear_with_room_for(count - must_take + may_take);
    next_.resize(count - must_take + may_take);
    const auto merge = [&](auto dimensions, auto width) {
      pareto::merge_sorted(slice(must_take, count), slice(0, may_take), step.data(), dimensions,
                           width, next_.data(),
                           [&, made = std::size_t{0}](const Integer* /*state*/) mutable {
                             if (++made % check_interval == 1) monitor_->check();
                             return true;
                           });
    };
    p_ == 2 ? merge(detail::Fixed<3>{}, detail::Fixed<4>{}) : merge(p_ + 1, p_ + 2);
    std::swap(states_, next_);
    return {must_take, count - may_take};
  }

  std::size_t drop_filtered() {
    const std::size_t before = states_.size();
    states_.keep_rows([&](std::size_t row) { return filter_.keeps(row); });
    return before - states_.size();
  }

  // D_Δ. For two objectives the filter sweeps with a tree over the staircase M^k, in logarithmic
  // time per state; for more it uses an index.
  std::size_t apply_dominance() {
    filter_.run_sorted(slice(0, states_.size()), *monitor_);
    return drop_filtered();
  }

  // Lines 11 to 17: the set F of greedy completions of M^k, each with the state that it completes.
  void complete_best_states() {
    filter_.run(profits(), {}, *monitor_);
    completions_.resize(0);
    for (std::size_t row = 0; row < states_.size(); ++row) {
      if (!filter_.keeps(row)) continue;
      monitor_->check();
      for (const Sequence& order : remainder_.greedy_orders()) {
        const auto completion = completions_.add_row();
        std::ranges::copy(states_[row].subspan(1, p_), completion.begin());
        remainder_.complete(order, states_[row][0], completion.first(p_));
        completion[p_] = static_cast<Integer>(row);
      }
    }
    filter_.run(pareto::points_of(completions_, p_), {}, *monitor_);
    completions_.keep_rows([&](std::size_t row) { return filter_.keeps(row); });
    completion_index_.build(pareto::points_of(completions_, p_), *monitor_);
  }

  // Lines 18 to 24: D_b removes states, lightest first, until one stays. None removes itself.
  std::size_t apply_bound(std::size_t k) {
    remainder_.remove(k);
    complete_best_states();
    std::vector<Integer> bound(p_);
    std::size_t removed = 0;
    for (; removed < states_.size(); ++removed) {
      if (removed % 1024 == 0) monitor_->check();
      for (std::size_t i = 0; i < p_; ++i)
        bound[i] = states_[removed][1 + i] + remainder_.upper_bound(i, states_[removed][0]);
      const auto of_another = [&](std::size_t row) {
        return std::cmp_not_equal(completions_[row][p_], removed);
      };
      if (!completion_index_.find(detail::PortableKernels{}, bound.data(), p_, of_another)) break;
    }
    states_.drop_first(removed);
    return removed;
  }

  // Line 9: at the last phase weights no longer matter.
  void keep_front() {
    filter_.run(profits(), {}, *monitor_);
    drop_filtered();
    const Sequence order = sorted_items(states_.size(), [&](std::size_t a, std::size_t b) {
      return std::ranges::lexicographical_compare(states_[b].subspan(1, p_),
                                                  states_[a].subspan(1, p_));
    });
    next_.resize(0);
    for (const std::size_t row : order) next_.push_back(states_[row]);
    std::swap(states_, next_);
  }

  const Knapsack* knapsack_;
  std::size_t p_;
  Relations relations_;
  detail::Monitor* monitor_;
  detail::History history_;
  Remainder remainder_;
  Integer weight_left_ = 0;  // of the items not yet decided
  Matrix<Integer> states_;   // C^k
  Matrix<Integer> next_;
  Matrix<Integer> completions_;
  pareto::Filter<Integer> filter_;
  pareto::Index<Integer> completion_index_;
};

}  // namespace mokp::dp
