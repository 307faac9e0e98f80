#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "arrays.hpp"
#include "cores.hpp"
#include "mokp/mokp.hpp"
#include "mokp/pareto/filter.hpp"
#include "mokp/pareto/hull.hpp"
#include "watch.hpp"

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

py::dict stats_to_python(const Front& front, const py::handle& owner) {
  py::dict tables;
  for (const auto& [title, table] : front.tables)
    tables[title.c_str()] = py::make_tuple(table.columns, view(table.rows, owner));
  return py::dict(py::arg("counters") = front.counters, py::arg("ratios") = front.ratios,
                  py::arg("tables") = tables);
}

py::dict front_to_python(Front solved) {
  auto held = std::make_unique<Front>(std::move(solved));
  const Front& front = *held;
  const py::capsule owner(
      held.release(), [](void* data) { std::default_delete<Front>{}(static_cast<Front*>(data)); });
  py::list parts;
  for (const Part& part : front.parts)
    parts.append(py::make_tuple(copy_of(part.boxes), part.depth, part.excess, part.tolerance));
  return py::dict(py::arg("epsilon") = front.epsilon, py::arg("parts") = parts,
                  py::arg("points") = view(front.points, owner),
                  py::arg("solutions") = solutions_to_python(front.solutions, owner),
                  py::arg("status") = name(front.status), **stats_to_python(front, owner));
}

// What a signal handler raises stops the solve, and is handed back beside the partial front.
py::dict solve_for_python(const Problem& problem, const Options& options, std::size_t threads,
                          double time_limit, std::size_t memory_limit, std::uint64_t step_limit,
                          py::object callback) {
  Watch watch(std::move(callback));
  const Control control{threads, time_limit, memory_limit, step_limit, watch.go_on()};
  Front front;
  {
    const py::gil_scoped_release unlocked;
    front = solve(problem, options, control);
  }
  py::dict result = front_to_python(std::move(front));
  result["raised"] = watch.raised();
  return result;
}

py::tuple generate_for_python(const std::string& family, std::size_t items, std::size_t objectives,
                              std::uint64_t seed, std::optional<Integer> max_value,
                              Integer capacity_percent) {
  const Problem problem = generate(family, {items, objectives, seed, max_value, capacity_percent});
  return py::make_tuple(copy_of(problem.profits), copy_of(problem.weights), problem.capacity,
                        !problem.upper.empty());
}

std::string draw_model(const Problem& problem, std::size_t model) {
  return std::array{draw_network<ModelI>, draw_network<ModelII>, draw_network<ModelIII>,
                    draw_network<ModelIV>}
      .at(model - 1)(problem);
}

void bind_options(py::module_& module) {
  module.attr("ALGORITHMS") = algorithm_names;
  module.attr("ORDERS") = order_names;
  py::class_<Options>(module, "Options")
      .def(py::init([](const std::string& algorithm) {
        return Options{.algorithm = named<Algorithm>(algorithm_names, algorithm)};
      }))
      .def_readwrite("all_solutions", &Options::all_solutions)
      .def_readwrite("at_least", &Options::at_least)
      .def_readwrite("tolerance", &Options::tolerance)
      .def_readwrite("parts", &Options::parts)
      .def("set_part",
           [](Options& options, const Array<Integer>& boxes, double depth, double excess,
              const std::vector<Integer>& tolerance) {
             options.part = {to_matrix(boxes), depth, excess, tolerance};
           })
      .def_readwrite("seed", &Options::seed)
      .def_readwrite("core_size", &Options::core_size)
      .def_readwrite("n_functions", &Options::functions)
      .def_readwrite("trace", &Options::trace)
      .def("set_order",
           [](Options& options, const std::string& order) {
             options.order = named<Order>(order_names, order);
           })
      .def("set_relations", [](Options& options, bool residual, bool dominance, bool bound) {
        options.relations = {residual, dominance, bound};
      });
}

Array<bool> nondominated(const Array<Integer>& array, bool keep_ties) {
  const Matrix<Integer> points = to_matrix(array);
  const Control control;
  detail::Monitor monitor(control);
  pareto::Filter<Integer> filter(monitor);
  filter.run(pareto::points_of(points, points.width()), {0, keep_ties ? points.width() : 0});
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
  bind_options(module);
  bind_cores(module);
  module.def("solve", &solve_for_python, arg("problem"), arg("options"), py::kw_only(),
             arg("threads"), arg("time_limit"), arg("memory_limit"), arg("step_limit"),
             arg("callback"));
  module.def("draw_network", &draw_model);

  py::list families;
  for (const mokp::Family& family : mokp::families) families.append(family.name);
  module.attr("FAMILIES") = families;
  module.def("generate", &generate_for_python);
  module.def("supported_rows", [](const Array<mokp::Integer>& points) {
    return mokp::pareto::supported_rows(mokp::pareto::points_of(to_matrix(points), 2));
  });
  module.def("nondominated", &nondominated, arg("points"), arg("keep_ties"));
}
