#pragma once

#include <cstdint>
#include <random>

namespace mokp::detail {

// The same numbers on every platform. The standard fixes its engines but not its distributions.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  // Both ends are included.
  std::int64_t between(std::int64_t least, std::int64_t most) {
    const auto count = static_cast<std::uint64_t>(most - least) + 1;
    const std::uint64_t uneven = (0 - count) % count;
    std::uint64_t drawn = engine_();
    while (drawn < uneven) drawn = engine_();
    return least + static_cast<std::int64_t>(drawn % count);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace mokp::detail
