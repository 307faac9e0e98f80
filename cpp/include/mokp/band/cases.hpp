#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "mokp/band/direction.hpp"
#include "mokp/band/lattice.hpp"
#include "mokp/band/model.hpp"
#include "mokp/band/relaxation.hpp"
#include "mokp/problem.hpp"
#include "mokp/support/monitor.hpp"

// The continuous bound may take a fraction of a piece far heavier than the rest, and then lies far
// from the front. With the piece fixed, in one case taken and in another left, it is close again.
namespace mokp::band {

// The singles worth fixing, heaviest first. A piece of several copies is not, since a fraction of
// it can be had.
inline std::vector<std::size_t> outsized_pieces(const Model& model) {
  constexpr double times_the_median = 6;
  std::vector<double> sizes(model.singles);
  for (std::size_t c = 0; c < model.constraints(); ++c) {
    const auto weights = model.weights[c].first(model.singles);
    std::vector<Integer> positive;
    std::ranges::copy_if(weights, std::back_inserter(positive), [](Integer w) { return w > 0; });
    if (positive.empty()) continue;
    const auto median = positive.begin() + (std::ssize(positive) / 2);
    std::ranges::nth_element(positive, median);
    for (std::size_t j = 0; j < sizes.size(); ++j)
      sizes[j] = std::max(sizes[j], static_cast<double>(weights[j]) / static_cast<double>(*median));
  }
  std::vector<std::size_t> pieces;
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    if (sizes[j] > times_the_median && model.pieces[j].copies == 1) pieces.push_back(j);
  }
  std::ranges::sort(pieces, {}, [&](std::size_t j) { return std::pair(-sizes[j], j); });
  return pieces;
}

// Each case has a lattice of its own, for as long as some region uses it.
class Cases {
 public:
  Cases(const Relaxation& relaxation, detail::Monitor& monitor)
      : relaxation_(&relaxation), monitor_(&monitor) {}

  // Null if what the case takes cannot fit.
  std::shared_ptr<Lattice> lattice_of(Fixings fixings) {
    if (!fits(fixings)) return nullptr;
    std::ranges::sort(fixings);
    std::weak_ptr<Lattice>& known = lattices_[fixings];
    std::shared_ptr<Lattice> lattice = known.lock();
    if (!lattice) known = lattice = std::make_shared<Lattice>(*relaxation_, fixings, *monitor_);
    return lattice;
  }

  void forget_finished() {
    std::erase_if(lattices_, [](const auto& entry) { return entry.second.expired(); });
  }

 private:
  [[nodiscard]] bool fits(const Fixings& fixings) const {
    const Model& model = relaxation_->model();
    for (std::size_t c = 0; c < model.constraints(); ++c) {
      Integer slack = model.capacity[c];
      for (const auto [piece, taken] : fixings) slack -= taken ? model.weights[c][piece] : 0;
      if (slack < 0) return false;
    }
    return true;
  }

  const Relaxation* relaxation_;
  detail::Monitor* monitor_;
  std::map<Fixings, std::weak_ptr<Lattice>> lattices_;
};

}  // namespace mokp::band
