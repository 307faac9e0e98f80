#pragma once

#include <utility>

#include "mokp/band/solve.hpp"
#include "mokp/control.hpp"
#include "mokp/front.hpp"
#include "mokp/matrix.hpp"
#include "mokp/options.hpp"
#include "mokp/problem.hpp"
#include "mokp/support/freedom.hpp"
#include "mokp/support/memory.hpp"
#include "mokp/support/monitor.hpp"
#include "mokp/support/validate.hpp"
#include "mokp/support/workers.hpp"

namespace mokp {

// The Pareto front of a problem. Throws InputError if the problem is malformed or unbounded, or if
// its sums could overflow.
inline Front solve(const Problem& problem, const Options& options = {},
                   const Control& control = {}) {
  detail::Monitor monitor(control);
  detail::validate(problem, options);
  Front front;
  if (auto freedom = detail::freedom_of(problem, options.all_solutions)) {
    const detail::Account::Scope charged(&monitor.account());
    detail::Workers workers(control.threads, monitor);
    const Status status = detail::until_stopped(
        [&] { front = band::solve(problem, std::move(*freedom), options, workers); });
    if (status != Status::complete) front.status = status;
  }
  if (front.size() == 0) {
    front.points = Matrix<Integer>(0, problem.objectives());
    front.solutions.fixed.resize(problem.items());
    if (front.status == Status::complete) front.status = Status::infeasible;
  }
  front.seconds = monitor.seconds();
  return front;
}

}  // namespace mokp
