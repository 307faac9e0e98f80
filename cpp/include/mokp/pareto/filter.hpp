#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>

#include "mokp/pareto/index.hpp"
#include "mokp/pareto/points.hpp"
#include "mokp/pareto/staircase.hpp"
#include "mokp/support/buffer.hpp"
#include "mokp/support/simd.hpp"
#include "mokp/support/workers.hpp"

namespace mokp::pareto {

// Coordinates in which points may tie: a point gives way only to one that is better in one of them.
// If there are none, the first of equal points is kept.
struct Ties {
  std::size_t first = 0;
  std::size_t count = 0;
};

// Finds the points of a set that no other dominates.
template <class Value>
class Filter {
 public:
  // Given workers, it shares a large set among them.
  void run(Points<Value> points, Ties ties, detail::Monitor& monitor,
           detail::Workers* workers = nullptr) {
    if (points.dimensions == 2 && ties.count == 0 && points.count > 0) {
      run_in_plane(points);
      return;
    }
    index_.build(points, monitor);
    detail::scratch(kept_, points.count);
    const auto judge_batch = [&](std::size_t batch, std::size_t /*worker*/) {
      monitor.check();
      const std::size_t end = std::min(points.count, (batch + 1) * batch_size);
      detail::vectorised([&](auto kernels) {
        for (std::size_t at = batch * batch_size; at < end; ++at)
          judge(kernels, points, ties, index_.id_at(at));
      });
    };
    const std::size_t batches = (points.count + batch_size - 1) / batch_size;
    if (workers != nullptr) {
      workers->for_each(batches, judge_batch);
    } else {
      for (std::size_t batch = 0; batch < batches; ++batch) judge_batch(batch, 0);
    }
  }

  // The same without ties, for points in falling lexicographic order.
  void run_sorted(Points<Value> points, detail::Monitor& monitor) {
    points.dimensions == 3 ? sweep(points, monitor) : run(points, {}, monitor);
  }

  // The same without ties, for points of three coordinates in falling lexicographic order. If only
  // the first coordinate is in order, some dominated points may be kept.
  void sweep(Points<Value> points, detail::Monitor& monitor) {
    if (points.count == 0) return;
    staircase_.reset(place_along_second(points, 64));
    std::uint8_t* kept = detail::scratch(kept_, points.count);
    for (std::size_t first = 0; first < points.count; first += 64 * batch_size) {
      monitor.check();
      const std::size_t end = std::min(points.count, first + (64 * batch_size));
      detail::vectorised([&](auto /*kernels*/) {
        for (std::size_t id = first; id < end; ++id) {
          const Value height = points[id][2];
          const bool above = height > staircase_.height_from(positions_[id]);
          staircase_.insert(positions_[id], height);
          kept[id] = static_cast<std::uint8_t>(above);
        }
      });
    }
  }

  [[nodiscard]] bool keeps(std::size_t id) const { return kept_[id] != 0; }

 private:
  static constexpr std::size_t batch_size = 1024;

  template <class Kernels>
  void judge(Kernels kernels, Points<Value> points, Ties ties, std::size_t id) {
    const Value* point = points[id];
    const bool beaten = index_.find(kernels, point, points.dimensions, [&](std::size_t other) {
      if (ties.count > 0)
        return !covers(point + ties.first, points[other] + ties.first, ties.count);
      return other < id || (other > id && !covers(point, points[other], points.dimensions));
    });
    kept_[id] = static_cast<std::uint8_t>(!beaten);
  }

  // The best point at each position is kept if it beats the best at all higher positions.
  void run_in_plane(Points<Value> points) {
    constexpr std::uint32_t nobody = std::numeric_limits<std::uint32_t>::max();
    best_at_.assign(place_along_second(points, 8), nobody);
    for (std::uint32_t id = 0; id < points.count; ++id) {
      std::uint32_t& best = best_at_[positions_[id]];
      if (best == nobody || points[id][0] > points[best][0]) best = id;
    }
    std::fill_n(detail::scratch(kept_, points.count), points.count, 0);
    std::uint32_t last = nobody;
    for (std::size_t position = best_at_.size(); position-- > 0;) {
      const std::uint32_t id = best_at_[position];
      if (id != nobody && (last == nobody || points[id][0] > points[last][0])) kept_[last = id] = 1;
    }
  }

  // Gives each point a position in the order of its second coordinate: the value itself where
  // the values are dense, else its rank. Returns the number of positions.
  std::size_t place_along_second(Points<Value> points, std::size_t most_per_point) {
    std::uint32_t* positions = detail::scratch(positions_, points.count);
    Value least = points[0][1];
    Value most = least;
    for (std::size_t id = 0; id < points.count; ++id) {
      least = std::min(least, points[id][1]);
      most = std::max(most, points[id][1]);
    }
    if (std::cmp_less(most - least,
                      std::min<std::size_t>(most_per_point * points.count, 1U << 24U))) {
      for (std::size_t id = 0; id < points.count; ++id)
        positions[id] = static_cast<std::uint32_t>(points[id][1] - least);
      return static_cast<std::size_t>(most - least) + 1;
    }
    detail::Buffer<std::pair<Value, std::uint32_t>> order(points.count);
    for (std::uint32_t id = 0; id < points.count; ++id) order[id] = {points[id][1], id};
    std::ranges::sort(order, {}, &std::pair<Value, std::uint32_t>::first);
    std::uint32_t rank = 0;
    for (std::size_t k = 0; k < points.count; ++k) {
      rank += static_cast<std::uint32_t>(k > 0 && order[k].first != order[k - 1].first);
      positions[order[k].second] = rank;
    }
    return std::size_t{rank} + 1;
  }

  Index<Value> index_;
  Staircase<Value> staircase_;
  detail::Buffer<std::uint32_t> positions_;
  detail::Buffer<std::uint32_t> best_at_;
  detail::Buffer<std::uint8_t> kept_;
};

}  // namespace mokp::pareto
