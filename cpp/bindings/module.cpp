#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "arrays.hpp"
#include "mokp/mokp.hpp"
#include "mokp/pareto/filter.hpp"

namespace mokp::bindings {
namespace {

using Groups = std::vector<std::pair<std::vector<std::size_t>, bool>>;

Problem make_problem(const Array<Integer>& profits, const Array<Integer>& weights,
                     const Array<Integer>& capacity, const Array<Integer>& lower,
                     const Array<Integer>& upper, const Groups& groups) {
  Problem problem{to_matrix(profits), to_matrix(weights), to_vector(capacity), to_vector(lower),
                  to_vector(upper)};
  for (const auto& [items, required] : groups) problem.groups.push_back({items, required});
  return problem;
}

py::dict solutions_to_python(const Solutions& solutions, const py::handle& owner) {
  Array<Integer> pieces({solutions.pieces.size(), std::size_t{2}});
  Integer* next = pieces.mutable_data();
  for (const Piece& piece : solutions.pieces) {
    *next++ = static_cast<Integer>(piece.item);
    *next++ = piece.copies;
  }
  return py::dict(py::arg("fixed") = view(solutions.fixed, owner), py::arg("pieces") = pieces,
                  py::arg("bases") = view(solutions.bases, owner),
                  py::arg("base_of") = view(solutions.base_of, owner),
                  py::arg("toggles") = view(solutions.toggles, owner),
                  py::arg("toggles_end") = view(solutions.toggles_end, owner));
}

py::dict front_to_python(Front solved) {
  auto held = std::make_unique<Front>(std::move(solved));
  const Front& front = *held;
  const py::capsule owner(
      held.release(), [](void* data) { std::default_delete<Front>{}(static_cast<Front*>(data)); });
  return py::dict(py::arg("points") = view(front.points, owner),
                  py::arg("solutions") = solutions_to_python(front.solutions, owner),
                  py::arg("status") = name(front.status), py::arg("counters") = front.counters);
}

// What a signal handler raises stops the solve, and is handed back beside the partial front.
py::dict solve_for_python(const Problem& problem, bool all_solutions,
                          const std::vector<std::optional<Integer>>& at_least, std::size_t threads,
                          std::size_t memory_limit, bool watch_signals) {
  py::object raised = py::none();
  Control control{.threads = threads, .memory_limit = memory_limit};
  if (watch_signals) {
    control.interrupt = [&] {
      const py::gil_scoped_acquire locked;
      if (PyErr_CheckSignals() == 0) return false;
      raised = py::error_already_set().value();
      return true;
    };
  }
  Front front;
  {
    const py::gil_scoped_release unlocked;
    front = solve(problem, {.all_solutions = all_solutions, .at_least = at_least}, control);
  }
  py::dict result = front_to_python(std::move(front));
  result["raised"] = raised;
  return result;
}

Array<bool> nondominated(const Array<Integer>& array, bool keep_ties) {
  const Matrix<Integer> points = to_matrix(array);
  const Control control;
  detail::Monitor monitor(control);
  pareto::Filter<Integer> filter;
  filter.run(pareto::points_of(points, points.width()), {0, keep_ties ? points.width() : 0},
             monitor);
  Array<bool> kept(array.shape(0));
  for (std::size_t i = 0; i < points.size(); ++i) kept.mutable_data()[i] = filter.keeps(i);
  return kept;
}

}  // namespace
}  // namespace mokp::bindings

PYBIND11_MODULE(_core, module) {
  namespace py = pybind11;
  using namespace mokp::bindings;
  using py::arg;

  py::register_exception<mokp::InputError>(module, "InputError", PyExc_ValueError);
  module.attr("UNBOUNDED") = mokp::unbounded;
  module.attr("MAX_TOTAL") = mokp::max_total;
  module.attr("MAX_ITEMS") = mokp::max_items;
  module.attr("MAX_OBJECTIVES") = mokp::max_objectives;
  module.attr("MAX_CONSTRAINTS") = mokp::max_constraints;

  py::class_<mokp::Problem>(module, "Problem")
      .def(py::init(&make_problem), arg("profits"), arg("weights"), arg("capacity"), arg("lower"),
           arg("upper"), arg("groups"));
  module.def("solve", &solve_for_python, arg("problem"), py::kw_only(), arg("all_solutions"),
             arg("at_least"), arg("threads"), arg("memory_limit"), arg("watch_signals"));
  module.def("nondominated", &nondominated, arg("points"), arg("keep_ties"));
}
