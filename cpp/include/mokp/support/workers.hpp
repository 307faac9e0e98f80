#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "mokp/support/memory.hpp"
#include "mokp/support/monitor.hpp"
#include "mokp/support/pinned.hpp"

namespace mokp::detail {

// The threads of one solve. The caller is worker 0, and the others start only once the solve has
// run for long enough to repay them.
class Workers : Pinned {
 public:
  using Task = std::function<void(std::size_t index, std::size_t worker)>;

  Workers(std::size_t count, Monitor& monitor)
      : count_(std::clamp<std::size_t>(count == 0 ? std::thread::hardware_concurrency() : count, 1,
                                       most_threads)),
        monitor_(&monitor) {}

  ~Workers() {
    {
      const std::scoped_lock lock(mutex_);
      closing_ = true;
    }
    work_posted_.notify_all();
    for (std::thread& helper : helpers_) helper.join();
  }

  [[nodiscard]] std::size_t size() const { return count_; }
  [[nodiscard]] Monitor& monitor() const { return *monitor_; }

  // Runs task(index, worker) for every index below `count`, and rethrows the first failure.
  void for_each(std::size_t count, const Task& task) {
    std::size_t done = 0;
    while (done < count && (count_ == 1 || count == 1 || monitor_->seconds() < solo_seconds)) {
      task(done++, 0);
    }
    if (done == count) return;

    hire(std::min(count_, count - done) - 1);
    std::unique_lock lock(mutex_);
    task_ = &task;
    next_ = done;
    end_ = count;
    work_posted_.notify_all();
    take_part(0, lock);
    while (!work_done_.wait_for(lock, Monitor::poll_interval, [&] { return busy_ == 0; })) {
      lock.unlock();
      guarded([&] { monitor_->poll(); });
      lock.lock();
    }
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

 private:
  static constexpr std::size_t most_threads = 256;
  static constexpr double solo_seconds = 5e-4;

  void hire(std::size_t helpers) {
    try {
      while (helpers_.size() < helpers) {
        helpers_.emplace_back([this, worker = helpers_.size() + 1] { serve(worker); });
      }
    } catch (const std::system_error&) {
      count_ = helpers_.size() + 1;  // The system has no more threads to give.
    }
  }

  void serve(std::size_t worker) {
    const Account::Scope charged(&monitor_->account());
    std::unique_lock lock(mutex_);
    while (true) {
      work_posted_.wait(lock, [&] { return closing_ || next_ < end_; });
      if (closing_) return;
      take_part(worker, lock);
    }
  }

  void take_part(std::size_t worker, std::unique_lock<std::mutex>& lock) {
    ++busy_;
    lock.unlock();
    for (std::size_t index = next_++; index < end_; index = next_++) {
      guarded([&] { (*task_)(index, worker); });
    }
    lock.lock();
    if (--busy_ == 0) work_done_.notify_one();
  }

  template <class Action>
  void guarded(const Action& action) {
    try {
      action();
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
      next_ = end_;
      monitor_->stop(Status::interrupted);
    }
  }

  std::size_t count_;
  Monitor* monitor_;
  std::vector<std::thread> helpers_;
  std::mutex mutex_;
  std::condition_variable work_posted_;
  std::condition_variable work_done_;
  const Task* task_ = nullptr;
  std::atomic<std::size_t> next_ = 0;
  std::size_t end_ = 0;
  std::size_t busy_ = 0;
  std::exception_ptr failure_;
  bool closing_ = false;
};

}  // namespace mokp::detail
