#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "mokp/band/archive.hpp"
#include "mokp/band/counters.hpp"
#include "mokp/band/direction.hpp"
#include "mokp/band/explorer.hpp"
#include "mokp/band/lattice.hpp"
#include "mokp/band/model.hpp"
#include "mokp/band/region.hpp"
#include "mokp/band/relaxation.hpp"
#include "mokp/band/whole.hpp"
#include "mokp/pareto/boxes.hpp"
#include "mokp/support/pinned.hpp"
#include "mokp/support/workers.hpp"

namespace mokp::band {

// Covers the front with bands, round after round, until no box is open or the whole band, which
// runs beside them on a share of the work, gets there first.
template <class Value>
class Search : detail::Pinned {
 public:
  Search(const Model& model, bool keep_ties, detail::Workers& workers, Archive<Value>& archive,
         Counters& counters)
      : model_(&model),
        keep_ties_(keep_ties),
        workers_(&workers),
        archive_(&archive),
        counters_(&counters),
        relaxation_(model),
        lattice_(relaxation_, workers.monitor()),
        explorers_(workers.size()) {}

  // Finds the efficient points that reach `levels`.
  void run(std::span<const Integer> levels) {
    const std::size_t p = model_->objectives();
    pareto::Boxes<Value> space(1, 2 * p);
    for (std::size_t i = 0; i < p; ++i) {
      space[0][i] = static_cast<Value>(levels[i]);
      space[0][p + i] = static_cast<Value>(model_->highest[i]);
    }
    if (whole_band_wins(space.data())) return;
    // A typical flip loses 1, so this depth admits about the same number of flips in any problem.
    const double depth =
        std::min(1.0, first_flips / static_cast<double>(model_->first_adjuster() + 1));
    const Lattice::Site& site = lattice_.facing(space.data(), depth);
    now_[site.place] = {&site, {}, {depth, 0}, space};
    do {
      run_round();
      if (now_.empty()) now_.swap(later_);
    } while (!now_.empty() && !whole_band_wins(space.data()));
  }

 private:
  using Regions = std::map<Lattice::Place, Region<Value>>;

  static constexpr double first_flips = 30;
  static constexpr std::size_t most_pieces_for_whole_band = 200;

  // Boxes multiply with every objective, so the whole band's head start and share do too.
  bool whole_band_wins(const Value* levels) {
    if (model_->size() > most_pieces_for_whole_band) return false;
    if (!whole_) {
      central_ = lattice_.central();
      whole_.emplace(relaxation_, central_, keep_ties_, *workers_);
    }
    // Many copies of a few items make a thin front, which suits boxes even less.
    const std::size_t dimensions = model_->objectives() + (model_->splits.empty() ? 0 : 2);
    const auto p = static_cast<double>(std::min<std::size_t>(dimensions, 11));
    const double share = std::exp2(std::max(p, 4.0) - 6.5);
    if (!whole_->advance((4 * std::pow(6, p)) + (share * counters_->work()))) return false;
    archive_->add(whole_->finds(levels));
    *counters_ += whole_->counters();
    return true;
  }

  void run_round() {
    std::vector<Region<Value>> regions;
    for (auto& [place, region] : std::exchange(now_, {})) regions.push_back(std::move(region));
    std::vector<Outcome<Value>> outcomes(regions.size());
    workers_->for_each(regions.size(), [&](std::size_t r, std::size_t worker) {
      auto& explorer = explorers_[worker];
      if (!explorer)
        explorer = std::make_unique<Explorer<Value>>(relaxation_, lattice_, keep_ties_,
                                                     workers_->monitor());
      outcomes[r] = explorer->explore(std::exchange(regions[r], {}));
    });
    for (Outcome<Value>& outcome : outcomes) absorb(std::move(outcome));
  }

  void absorb(Outcome<Value> outcome) {
    workers_->monitor().check();
    archive_->add(outcome.finds);
    *counters_ += outcome.counters;
    const auto file = [](std::vector<Region<Value>>& regions, Regions& into) {
      for (Region<Value>& region : regions) {
        Region<Value>& pooled = into[region.site->place];
        pooled.absorb(std::move(region));
      }
    };
    file(outcome.elsewhere, now_);
    file(outcome.deeper, later_);
  }

  const Model* model_;
  bool keep_ties_;
  detail::Workers* workers_;
  Archive<Value>* archive_;
  Counters* counters_;
  Relaxation relaxation_;
  Lattice lattice_;
  std::vector<std::unique_ptr<Explorer<Value>>> explorers_;
  Regions now_;
  Regions later_;  // held back until the search has spread over the whole front at this depth
  Direction central_;
  std::optional<WholeBand<Value>> whole_;
};

}  // namespace mokp::band
