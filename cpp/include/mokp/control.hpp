#pragma once

#include <cstddef>
#include <functional>

namespace mokp {

// How a solve runs, as opposed to what it computes.
struct Control {
  // 0 is one per core. The front and its solutions are the same for any number.
  std::size_t threads = 0;
  // In bytes; 0 is three quarters of the machine's. Reaching it gives Status::memory_limit.
  std::size_t memory_limit = 0;
  // Called about 20 times a second, on the thread that called `solve`. Returning true ends the
  // solve with Status::interrupted.
  std::function<bool()> interrupt{};
};

}  // namespace mokp
