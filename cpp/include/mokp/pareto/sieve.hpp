#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "mokp/pareto/points.hpp"
#include "mokp/support/bits.hpp"
#include "mokp/support/buffer.hpp"
#include "mokp/support/simd.hpp"

namespace mokp::pareto {

// Finds the points that cover a query, 256 at a time. For each coordinate it keeps a ladder of
// levels, each with the set of the points that reach it. A query intersects one set per
// coordinate, and only the few points that remain are compared.
template <class Value>
class Sieve {
 public:
  // The points must outlive the queries.
  void build(Points<Value> points, int level_bits) {
    points_ = points;
    level_bits_ = level_bits;
    words_ = (points.count + 255) / 256 * detail::words_per_set;
    ladders_.resize(points.dimensions);
    sets_.resize((words_ * points.dimensions) << level_bits);
    if (points.count == 0) return;
    detail::vectorised([&](auto /*kernels*/) {
      std::ranges::fill(sets_, 0);
      for (std::size_t i = 0; i < points.dimensions; ++i) build_ladder(i);
    });
  }

  // Calls accept(position) for the points that cover `query`, until it returns true.
  template <class Kernels, class Count, class Accept>
  bool find(Kernels /*kernels*/, const Value* query, Count dimensions, const Accept& accept) const {
    if (words_ == 0) return false;
    std::array<const std::uint64_t*, max_dimensions> rows;
    for (std::size_t i = 0; i < dimensions; ++i) rows[i] = sets_.data() + row(i, query[i]);
    for (std::size_t first = 0; first < words_; first += detail::words_per_set) {
      std::array<std::uint64_t, detail::words_per_set> left;
      for (unsigned words = Kernels::intersect(rows.data(), dimensions, first, left.data());
           words != 0;) {
        const std::size_t w = detail::lowest_bit(words);
        const std::size_t position = ((first + w) * 64) + detail::lowest_bit(left[w]);
        if (covers(points_[position], query, dimensions) && accept(position)) return true;
        left[w] &= left[w] - 1;
        words ^= static_cast<unsigned>(left[w] == 0) << w;
      }
    }
    return false;
  }

 private:
  struct Ladder {
    Value bottom;
    Value top;  // the foot of the last level, above the bottom
    int shift;  // a level spans 2^shift
    std::size_t start;
  };

  [[nodiscard]] std::size_t row(std::size_t coordinate, Value value) const {
    const Ladder& ladder = ladders_[coordinate];
    const Value height =
        std::min(std::max<Value>(value - ladder.bottom, 0) >> ladder.shift, ladder.top);
    return ladder.start + (static_cast<std::size_t>(height) * words_);
  }

  void build_ladder(std::size_t coordinate) {
    Value bottom = points_[0][coordinate];
    Value top = bottom;
    for (std::size_t k = 1; k < points_.count; ++k) {
      bottom = std::min(bottom, points_[k][coordinate]);
      top = std::max(top, points_[k][coordinate]);
    }
    // A little headroom leaves the last level empty, for the queries above every point.
    const auto span = static_cast<std::make_unsigned_t<Value>>(top - bottom);
    const auto span_bits = static_cast<int>(std::bit_width(span + (span / 32) + 1));
    const std::size_t size = words_ << level_bits_;
    ladders_[coordinate] = {bottom, static_cast<Value>((1 << level_bits_) - 1),
                            std::max(0, span_bits - level_bits_), coordinate * size};

    for (std::size_t k = 0; k < points_.count; ++k) {
      sets_[row(coordinate, points_[k][coordinate]) + (k / 64)] |= std::uint64_t{1} << (k % 64);
    }
    std::uint64_t* sets = &sets_[coordinate * size];
    const std::size_t words = words_;
    for (std::size_t first = 0; first < words; first += detail::words_per_set) {
      std::array<std::uint64_t, detail::words_per_set> reaching{};
      for (std::size_t level = std::size_t{1} << level_bits_; level-- > 0;) {
        std::uint64_t* set = sets + (level * words) + first;
        for (std::size_t w = 0; w < reaching.size(); ++w) reaching[w] |= set[w];
        std::memcpy(set, reaching.data(), sizeof(reaching));
      }
    }
  }

  Points<Value> points_{};
  int level_bits_ = 0;
  std::size_t words_ = 0;  // in a set
  detail::Buffer<Ladder> ladders_;
  detail::Buffer<std::uint64_t> sets_;
};

}  // namespace mokp::pareto
