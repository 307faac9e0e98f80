#include <cstddef>
#include <exception>
#include <iostream>
#include <mokp/mokp.hpp>

namespace {

// A network for 0-1 items in which every arc takes one: vertex g^k has taken item g last, counting
// from 1, and weighs k. An arc jumps over the items that are left out.
class Jumps {
 public:
  static constexpr bool counts_copies = false;
  explicit Jumps(const mokp::Knapsack& knapsack) : knapsack_(&knapsack) {}

  static bool is_terminal(mokp::Vertex /*vertex*/) { return true; }

  void for_each_arc(mokp::Vertex tail, const auto& visit) const {
    for (auto item = static_cast<std::size_t>(tail.layer); item < knapsack_->items.size(); ++item) {
      const mokp::Vertex head{static_cast<mokp::Integer>(item) + 1,
                              tail.position + knapsack_->items[item].weight};
      if (head.position <= knapsack_->capacity) visit(mokp::Arc{head, item, 1});
    }
  }

 private:
  const mokp::Knapsack* knapsack_;
};

}  // namespace

int main() try {
  const mokp::Problem problem{
      .profits = {{8, 3}, {9, 2}, {3, 10}, {7, 6}, {6, 9}},
      .weights = {{3}, {2}, {2}, {4}, {3}},
      .capacity = {9},
  };
  std::cout << "// " << mokp::solve_network<Jumps>(problem).size() << " points\n"
            << mokp::draw_network<Jumps>(problem);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
