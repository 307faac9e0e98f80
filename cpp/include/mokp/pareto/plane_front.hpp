#pragma once

#include <cstddef>
#include <cstdint>

#include "mokp/pareto/staircase.hpp"
#include "mokp/support/buffer.hpp"

namespace mokp::pareto {

// The nondominated points of a growing set in the plane, whose first coordinates are small.
class PlaneFront {
 public:
  // Empties it, for first coordinates from 0 to `most`.
  void reset(std::int64_t most) {
    latest_.assign(static_cast<std::size_t>(most) + 1, {0, Staircase<std::int32_t>::ground});
    staircase_.reset(latest_.size());
    steps_ = staircase_.steps();
  }

  // Adds a point unless another covers it, in logarithmic time. Returns whether it did.
  bool offer(std::int64_t first, std::int32_t second, std::uint32_t id) {
    const auto position = static_cast<std::size_t>(first);
    if (!steps_.raise(position, second)) return false;
    latest_[position] = {id, second};
    return true;
  }

  template <class Visit>
  void for_each_id(const Visit& visit) const {
    std::int32_t height = Staircase<std::int32_t>::ground;
    for (std::size_t position = latest_.size(); position-- > 0;) {
      if (latest_[position].second <= height) continue;
      height = latest_[position].second;
      visit(latest_[position].id);
    }
  }

 private:
  struct Entry {
    std::uint32_t id;
    std::int32_t second;
  };

  detail::Buffer<Entry> latest_;  // at each position, which is also the highest there
  Staircase<std::int32_t> staircase_;
  Staircase<std::int32_t>::Steps steps_{};
};

}  // namespace mokp::pareto
