#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <new>
#include <thread>

#include "mokp/control.hpp"
#include "mokp/front.hpp"
#include "mokp/support/memory.hpp"

namespace mokp::detail {

// Unwinds a solver from wherever it is to the place that returns its partial front.
struct Stopped : std::exception {
  explicit Stopped(Status cause) : status(cause) {}
  Status status;
};

// Runs an action, and returns what ended it.
template <class Action>
Status until_stopped(const Action& action) {
  try {
    action();
    return Status::complete;
  } catch (const Stopped& stopped) {
    return stopped.status;
  } catch (const std::bad_alloc&) {
    return Status::memory_limit;
  }
}

// Decides when a solve has to stop. Every thread calls `check` at least every few milliseconds.
class Monitor {
 public:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds poll_interval{50};

  explicit Monitor(const Control& control) : control_(&control), account_(memory_limit()) {}

  void check() {
    poll();
    const Status status = status_.load(std::memory_order_relaxed);
    if (status != Status::complete) throw Stopped(status);
  }

  // Asks the caller's callback, if this is the caller's thread and it is time to.
  [[gnu::noinline]] void poll() {
    if (!control_->interrupt || std::this_thread::get_id() != caller_) return;
    if (status_ != Status::complete || Clock::now() < next_poll_) return;
    const Account::Scope not_ours(nullptr);
    if (control_->interrupt()) stop(Status::interrupted);
    next_poll_ = Clock::now() + poll_interval;
  }

  // The first cause wins.
  void stop(Status cause) {
    Status running = Status::complete;
    status_.compare_exchange_strong(running, cause);
  }

  [[nodiscard]] Account& account() { return account_; }
  [[nodiscard]] std::int64_t memory_limit() const {
    const std::uint64_t limit =
        control_->memory_limit == 0 ? physical_memory() / 4 * 3 : control_->memory_limit;
    return static_cast<std::int64_t>(std::min(limit, std::uint64_t{1} << 60U));
  }

  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(Clock::now() - start_).count();
  }

 private:
  const Control* control_;
  Account account_;
  std::thread::id caller_ = std::this_thread::get_id();
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_poll_ = start_ + poll_interval;
  std::atomic<Status> status_ = Status::complete;
};

}  // namespace mokp::detail
