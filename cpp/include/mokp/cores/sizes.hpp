#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "mokp/cores/orders.hpp"
#include "mokp/matrix.hpp"
#include "mokp/support/monitor.hpp"

namespace mokp::cores {

// A row of zeros and ones per solution.
using Selections = Matrix<std::uint8_t>;

// A solution's core in one order: from its first zero to its last one.
struct Span {
  std::size_t begin;  // the number of items if it has no zero
  std::size_t end;    // 0 if it has no one
  [[nodiscard]] std::size_t size() const { return end > begin ? end - begin : 0; }
};

// Follows the cores of many solutions through all orders. Solutions are filed by where their cores
// begin and end, so a swap costs nothing for those that it does not touch.
class CoreWalk {
 public:
  CoreWalk(const Orders& orders, const Selections& solutions)
      : orders_(&orders),
        solutions_(&solutions),
        order_(orders[0]),
        first_zero_at_(order_.size() + 1),
        last_one_at_(order_.size() + 1) {}

  // Calls visit(solution, k, span, order) for order 0, and for each order k in which the core or
  // an item at its ends may have changed.
  template <class Visit>
  void run(detail::Monitor& monitor, const Visit& visit) {
    for (std::size_t solution = 0; solution < solutions_->size(); ++solution) file(solution);
    for (std::size_t k = 0; k < orders_->size(); ++k) {
      if (k % 64 == 0) monitor.check();
      for (const std::uint32_t position : orders_->swaps_into(k)) swap(position);
      for (const std::size_t solution : touched_) visit(solution, k, spans_[solution], order_);
      touched_.clear();
    }
  }

 private:
  using File = std::vector<std::size_t>;

  [[nodiscard]] bool takes(std::size_t solution, std::size_t position) const {
    return (*solutions_)[solution][order_[position]] != 0;
  }

  void file(std::size_t solution) {
    Span span{0, order_.size()};
    while (span.begin < order_.size() && takes(solution, span.begin)) ++span.begin;
    while (span.end > 0 && !takes(solution, span.end - 1)) --span.end;
    spans_.push_back(span);
    first_zero_at_[span.begin].push_back(solution);
    if (span.end > 0) last_one_at_[span.end - 1].push_back(solution);
    touched_.push_back(solution);
  }

  // An end that was at either of the two positions is still at one of them.
  void swap(std::size_t position) {
    std::swap(order_[position], order_[position + 1]);
    refile(first_zero_at_, position, [&](std::size_t solution) {
      return spans_[solution].begin = takes(solution, position) ? position + 1 : position;
    });
    refile(last_one_at_, position, [&](std::size_t solution) {
      return (spans_[solution].end = takes(solution, position + 1) ? position + 2 : position + 1) -
             1;
    });
  }

  template <class Place>
  void refile(std::vector<File>& files, std::size_t position, const Place& place) {
    const std::size_t first = touched_.size();
    for (File* file : {&files[position], &files[position + 1]}) {
      touched_.insert(touched_.end(), file->begin(), file->end());
      file->clear();
    }
    for (std::size_t i = first; i < touched_.size(); ++i)
      files[place(touched_[i])].push_back(touched_[i]);
  }

  const Orders* orders_;
  const Selections* solutions_;
  Sequence order_;
  std::vector<Span> spans_;
  std::vector<File> first_zero_at_;
  std::vector<File> last_one_at_;
  File touched_;
};

// Definition 1: a solution's smallest core over all orders.
struct SmallestCore {
  std::size_t size = std::numeric_limits<std::size_t>::max();
  std::vector<std::pair<std::size_t, std::size_t>> orders;  // the runs [first, end) that attain it
  std::size_t begin = 0;                                    // its position in the first of them

  // The optimum of problem (9): the order at whose start the least efficient item taken is furthest
  // ahead of the most efficient one left out, and these two. None if it takes all items or none.
  struct Separation {
    std::size_t order;
    std::uint32_t taken;
    std::uint32_t left_out;
  };
  std::optional<Separation> separation;

  void see(std::size_t k, Span span, std::size_t order_count) {
    const bool running = !orders.empty() && orders.back().second == order_count;
    if (span.size() < size) {
      size = span.size();
      begin = span.begin;
      orders.assign(1, {k, order_count});
    } else if (span.size() == size && !running) {
      orders.emplace_back(k, order_count);
    } else if (span.size() > size && running) {
      orders.back().second = k;
    }
  }
};

inline std::vector<SmallestCore> smallest_cores(const Orders& orders, const Selections& solutions,
                                                detail::Monitor& monitor) {
  std::vector<SmallestCore> cores(solutions.size());
  CoreWalk(orders, solutions)
      .run(monitor, [&](std::size_t solution, std::size_t k, Span span, const Sequence& order) {
        SmallestCore& core = cores[solution];
        core.see(k, span, orders.size());
        // The lead is concave in λ, so it peaks where it first stops growing, or else at 1.
        if (span.end == 0 || span.begin == order.size() ||
            (core.separation && core.separation->order < orders.size()))
          return;
        const std::uint32_t taken = order[span.end - 1];
        const std::uint32_t left_out = order[span.begin];
        const bool growing = orders.lead(taken, left_out, 0) > orders.lead(taken, left_out, 1);
        core.separation = {growing ? orders.size() : k, taken, left_out};
      });
  return cores;
}

// A row of Table 1: the size of one solution's core under each order.
inline std::vector<std::size_t> sizes_by_order(const Orders& orders, const Selections& one_solution,
                                               detail::Monitor& monitor) {
  std::vector<std::size_t> sizes;
  std::size_t size = 0;
  CoreWalk(orders, one_solution)
      .run(monitor,
           [&](std::size_t /*solution*/, std::size_t k, Span span, const Sequence& /*order*/) {
             sizes.resize(k, size);
             size = span.size();
           });
  sizes.resize(orders.size(), size);
  return sizes;
}

}  // namespace mokp::cores
