#pragma once

#include <pybind11/pybind11.h>

#include <functional>

#include "mokp/support/pinned.hpp"

namespace mokp::bindings {

namespace py = pybind11;

// Lets Python's signal handlers run during a computation. What one raises stops it, and is kept.
class SignalWatch : detail::Pinned {
 public:
  // Only the main thread handles signals. Others must not ask: Python may be shutting down.
  [[nodiscard]] std::function<bool()> interrupt() {
    const py::module_ threading = py::module_::import("threading");
    if (!threading.attr("current_thread")().is(threading.attr("main_thread")())) return {};
    return [this] {
      const py::gil_scoped_acquire locked;
      if (PyErr_CheckSignals() == 0) return false;
      raised_ = py::error_already_set().value();
      return true;
    };
  }

  // An exception, or None.
  [[nodiscard]] const py::object& raised() const { return raised_; }

 private:
  py::object raised_ = py::none();
};

}  // namespace mokp::bindings
