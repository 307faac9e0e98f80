#pragma once

namespace mokp::detail {

// A base for types that others point into, and that therefore must not be copied or moved.
class Pinned {
 public:
  Pinned() = default;
  Pinned(const Pinned&) = delete;
  Pinned(Pinned&&) = delete;
  Pinned& operator=(const Pinned&) = delete;
  Pinned& operator=(Pinned&&) = delete;

 protected:
  ~Pinned() = default;
};

}  // namespace mokp::detail
