#pragma once

#include <compare>
#include <concepts>
#include <cstddef>

#include "mokp/knapsack.hpp"
#include "mokp/problem.hpp"

namespace mokp::labeling {

// g^k in the paper. The source is 0^0.
struct Vertex {
  Integer layer = 0;
  Integer position = 0;
  friend auto operator<=>(const Vertex&, const Vertex&) = default;
};

// Takes some copies of one of the knapsack's items, or none. The head must come after the tail.
struct Arc {
  Vertex head;
  std::size_t item = 0;
  Integer copies = 0;
};

// A network whose paths from the source to a terminal vertex are the solutions of a knapsack.
//
// If `counts_copies`, its paths may take an item too often. Where that matters, labels then take
// items in rising order and remember the last one and its copies. An arc with no copies says that
// the items before its own are done with.
template <class Model>
concept NetworkModel = std::constructible_from<Model, const Knapsack&> &&
                       requires(const Model model, Vertex vertex, void (*visit)(Arc)) {
                         model.for_each_arc(vertex, visit);
                         { model.is_terminal(vertex) } -> std::same_as<bool>;
                         { Model::counts_copies } -> std::convertible_to<bool>;
                       };

}  // namespace mokp::labeling
