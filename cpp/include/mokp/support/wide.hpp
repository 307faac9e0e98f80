#pragma once

#include <cstdint>

namespace mokp::detail {

// Holds any product of two Integers.
__extension__ using Wide = __int128;

constexpr Wide product(std::int64_t a, std::int64_t b) { return static_cast<Wide>(a) * b; }

}  // namespace mokp::detail
