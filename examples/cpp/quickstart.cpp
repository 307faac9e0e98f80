#include <cstddef>
#include <exception>
#include <iostream>
#include <mokp/mokp.hpp>

int main() try {
  const mokp::Problem problem{
      .profits = {{8, 3}, {9, 2}, {3, 10}, {7, 6}, {6, 9}},
      .weights = {{3}, {2}, {2}, {4}, {3}},
      .capacity = {9},
  };
  const mokp::Front front = mokp::solve(problem);
  for (std::size_t row = 0; row < front.size(); ++row) {
    std::cout << front.points[row][0] << ' ' << front.points[row][1] << " by ";
    for (const mokp::Integer copies : front.solutions[row]) std::cout << copies;
    std::cout << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
