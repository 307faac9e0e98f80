#pragma once

#include <pybind11/pybind11.h>

#include <functional>
#include <utility>

#include "mokp/control.hpp"
#include "mokp/support/pinned.hpp"

namespace mokp::bindings {

namespace py = pybind11;

// Lets Python's signal handlers and a callback run during a computation. What one of them raises
// stops it, and is kept.
class Watch : detail::Pinned {
 public:
  explicit Watch(py::object callback = py::none()) : callback_(std::move(callback)) {}

  // Only the main thread handles signals. Others stay out of Python, which may be shutting down,
  // unless they have a callback.
  [[nodiscard]] std::function<bool(const Progress&)> go_on() {
    const py::module_ threading = py::module_::import("threading");
    if (callback_.is_none() &&
        !threading.attr("current_thread")().is(threading.attr("main_thread")()))
      return {};
    return [this](const Progress& progress) {
      const py::gil_scoped_acquire locked;
      try {
        if (PyErr_CheckSignals() != 0) throw py::error_already_set();
        if (!callback_.is_none())
          callback_(progress.points, progress.open_boxes, progress.gap, progress.done,
                    progress.seconds);
        return true;
      } catch (const py::error_already_set& error) {
        raised_ = error.value();
        if (error.trace()) PyException_SetTraceback(raised_.ptr(), error.trace().ptr());
        return false;
      }
    };
  }

  // An exception, or None.
  [[nodiscard]] const py::object& raised() const { return raised_; }

 private:
  py::object callback_;
  py::object raised_ = py::none();
};

}  // namespace mokp::bindings
