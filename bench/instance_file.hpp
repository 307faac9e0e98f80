#pragma once

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <fstream>
#include <sstream>
#include <string>
#include <system_error>
#include <vector>

#include "mokp/matrix.hpp"
#include "mokp/problem.hpp"

namespace mokp::bench {

// Reads the mobkp-instances and voptlib formats, with whole numbers.
class InstanceFile {
 public:
  explicit InstanceFile(const std::string& path) : path_(path) {
    std::ifstream file(path);
    if (!file) throw InputError("cannot read " + path);
    for (std::string line; std::getline(file, line);) {
      ++lines_;
      // Some voptlib files have the number of items only inside a comment, as in "# N50".
      if (numbers_.empty() && line.starts_with("# N") && line.find_first_of("0123456789") == 3)
        line.erase(0, 3);
      std::istringstream words(line.substr(0, line.find('#')));
      for (std::string word; words >> word;) numbers_.push_back({parse(word), lines_});
    }
  }

  Problem problem() {
    const bool by_item = numbers_.size() > 1 && numbers_[0].line == numbers_[1].line;
    const std::size_t n = count(max_items, "items");
    const std::size_t p = count(max_objectives, "objectives");
    if (n * (p + 1) > numbers_.size()) fail(lines_, "the file ends too early");
    Problem problem{Matrix<Integer>(n, p), Matrix<Integer>(n, 1), {0}};
    if (by_item) {
      problem.capacity[0] = next();
      for (std::size_t item = 0; item < n; ++item) {
        problem.weights[item][0] = next();
        for (Integer& profit : problem.profits[item]) profit = next();
      }
      return problem;
    }
    count(1, "constraints");
    for (std::size_t i = 0; i < p; ++i) {
      for (std::size_t item = 0; item < n; ++item) problem.profits[item][i] = next();
    }
    for (std::size_t item = 0; item < n; ++item) problem.weights[item][0] = next();
    problem.capacity[0] = next();
    return problem;
  }

 private:
  struct Number {
    Integer value;
    std::size_t line;
  };

  [[noreturn]] void fail(std::size_t line, const std::string& message) const {
    throw InputError(path_ + ", line " + std::to_string(line) + ": " + message);
  }

  [[nodiscard]] Integer parse(const std::string& word) const {
    Integer value = 0;
    const char* end = word.data() + word.size();
    const auto [stop, error] = std::from_chars(word.data(), end, value);
    if (error != std::errc() || stop != end)
      fail(lines_, "expected a whole number, found '" + word.substr(0, 30) + "'");
    return value;
  }

  Integer next() {
    if (taken_ == numbers_.size()) fail(lines_, "the file ends too early");
    return numbers_[taken_++].value;
  }

  std::size_t count(std::size_t most, const std::string& what) {
    const auto value = static_cast<std::size_t>(next());
    if (value > most)
      fail(numbers_[taken_ - 1].line,
           "at most " + std::to_string(most) + " " + what + " are allowed");
    return value;
  }

  std::string path_;
  std::vector<Number> numbers_;
  std::size_t lines_ = 0;
  std::size_t taken_ = 0;
};

}  // namespace mokp::bench
