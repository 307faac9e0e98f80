#pragma once

#include <limits>
#include <string_view>
#include <utility>

#include "mokp/control.hpp"
#include "mokp/front.hpp"
#include "mokp/knapsack.hpp"
#include "mokp/matrix.hpp"
#include "mokp/options.hpp"
#include "mokp/problem.hpp"
#include "mokp/support/freedom.hpp"
#include "mokp/support/front_builder.hpp"
#include "mokp/support/memory.hpp"
#include "mokp/support/monitor.hpp"
#include "mokp/support/validate.hpp"

// What every solve does around its algorithm.
namespace mokp::detail {

// Checks the problem, and calls algorithm(freedom, monitor) under the limits.
template <class Solver>
Front run(const Problem& problem, const Options& options, const Control& control,
          const Solver& algorithm) {
  Monitor monitor(control);
  Front front;
  const Status status = until_stopped([&] {
    const Account::Scope charged(&monitor.account());
    validate(problem, options);
    auto freedom = freedom_of(problem, options.all_solutions, monitor);
    // The lists of a number per item, which are not Buffers.
    Account::charge(64 * problem.items());
    if (freedom) front = algorithm(*freedom, monitor);
  });
  if (status != Status::complete) front.status = status;
  if (front.size() == 0) {
    front.points = Matrix<Integer>(0, problem.objectives());
    front.solutions.fixed.resize(problem.items());
    if (front.status == Status::complete) front.status = Status::infeasible;
  }
  if (front.epsilon.empty())
    front.epsilon.assign(problem.objectives(),
                         front.complete() ? 0 : std::numeric_limits<double>::infinity());
  front.seconds = monitor.seconds();
  return front;
}

// The same for algorithm(knapsack, monitor, builder), which takes only the problem of the papers
// and vouches for no point until it has finished.
template <class Solver>
Front run_published(std::string_view name, Copies copies, const Problem& problem,
                    const Options& options, const Control& control, const Solver& algorithm) {
  refuse_wider_problems(name, problem, options);
  return run(problem, options, control, [&](const Freedom& freedom, Monitor& monitor) {
    FrontBuilder builder(problem, freedom, options);
    algorithm(knapsack_of(problem, freedom, copies, monitor), monitor, builder);
    return std::move(builder.front());
  });
}

}  // namespace mokp::detail
