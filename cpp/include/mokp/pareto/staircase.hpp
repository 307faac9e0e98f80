#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <limits>

#include "mokp/support/buffer.hpp"
#include "mokp/support/simd.hpp"

namespace mokp::pareto {

// The greatest height at or beyond each position, under insertion: a Fenwick tree with a vector
// for each node. Both operations take logarithmic time and no unpredictable branch.
template <class Value>
class Staircase {
 public:
  static constexpr Value ground = std::numeric_limits<Value>::min();

  // Empties it, for positions below `count`.
  void reset(std::size_t count) {
    std::size_t total = 0;
    levels_ = 0;
    for (std::size_t entries = count + 1; entries > 1;) {
      entries = (entries + lanes - 1) / lanes;
      starts_[levels_++] = total;
      total += entries * lanes;
    }
    std::fill_n(detail::scratch(heights_, total), total, ground);
  }

  [[nodiscard]] Value height_from(std::size_t position) const {
    Value height = ground;
    for (std::size_t level = 0; level < levels_; ++level, position /= lanes) {
      height = std::max(height, heights_[starts_[level] + position]);
    }
    return height;
  }

  void insert(std::size_t position, Value height) {
    // An entry holds the greatest height among its later siblings, so the step goes one further.
    ++position;
    for (std::size_t level = 0; level < levels_; ++level, position /= lanes) {
      Value* node = &heights_[starts_[level] + (position / lanes * lanes)];
      const Value* ceiling = &ceilings[lanes - (position % lanes)];
      std::array<Value, lanes> raised;
#pragma GCC unroll 1
      for (std::size_t i = 0; i < lanes; ++i)
        raised[i] = std::max(node[i], std::min(height, ceiling[i]));
      std::memcpy(node, raised.data(), sizeof(raised));
    }
  }

 private:
  static constexpr std::size_t lanes = detail::lanes;
  static constexpr auto ceilings = [] {
    std::array<Value, 2 * lanes> all{};
    for (std::size_t i = 0; i < all.size(); ++i)
      all[i] = i < lanes ? std::numeric_limits<Value>::max() : ground;
    return all;
  }();

  std::size_t levels_ = 0;
  std::array<std::size_t, 22> starts_{};
  detail::Buffer<Value> heights_;
};

}  // namespace mokp::pareto
