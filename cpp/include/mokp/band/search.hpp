#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <memory>
#include <new>
#include <span>
#include <utility>
#include <vector>

#include "mokp/band/direction.hpp"
#include "mokp/band/explorer.hpp"
#include "mokp/band/lattice.hpp"
#include "mokp/band/ledger.hpp"
#include "mokp/band/model.hpp"
#include "mokp/band/parts.hpp"
#include "mokp/band/region.hpp"
#include "mokp/band/relaxation.hpp"
#include "mokp/band/whole.hpp"
#include "mokp/options.hpp"
#include "mokp/pareto/boxes.hpp"
#include "mokp/part.hpp"
#include "mokp/support/pinned.hpp"
#include "mokp/support/workers.hpp"

namespace mokp::band {

// Covers the front with bands, round after round, until no box is open or the whole band, which
// runs beside them on a share of the work, gets there first.
template <class Value>
class Search : detail::Pinned {
 public:
  Search(const Model& model, const Options& options, detail::Workers& workers,
         Ledger<Value>& ledger)
      : model_(&model),
        options_(&options),
        workers_(&workers),
        ledger_(&ledger),
        relaxation_(model),
        lattice_(relaxation_, workers.monitor()),
        explorers_(workers.size()) {}

  void run() {
    if (whole_band_wins()) return;
    open(options_->part ? *options_->part : whole_space());
    std::size_t regions_before = 1;
    while (true) {
      run_round();
      const bool spread = now_.empty();
      if (spread) now_.swap(later_);
      if (now_.empty() || whole_band_wins()) return;
      if (options_->parts < 2) continue;
      // Parts overlap less once the search has spread, so it waits for that unless regions abound.
      const std::size_t regions = now_.size() + later_.size();
      const bool no_more_to_come = regions > 1 && 4 * regions < 5 * regions_before;
      if (regions >= (spread ? 4 : 32) * options_->parts || (spread && no_more_to_come)) break;
      if (spread) regions_before = regions;
    }
    divide_the_rest();
  }

 private:
  using Regions = std::map<Lattice::Place, Region<Value>>;

  static constexpr std::size_t most_pieces_for_whole_band = 200;
  static constexpr std::size_t regions_per_worker = 128;
  static constexpr double seconds_to_report_a_point = 4e-7;

  [[nodiscard]] Part whole_space() const {
    const std::size_t p = model_->objectives();
    const double depth = Explorer<Value>::first_depth(*model_);
    Part space{Matrix<Integer>(1, 2 * p), depth, std::numeric_limits<double>::infinity(), {}};
    std::ranges::copy(model_->highest,
                      std::ranges::copy(ledger_->goal.levels, space.boxes.data()).out);
    return space;
  }

  void open(const Part& part) {
    for (std::size_t b = 0; b < part.boxes.size(); ++b) {
      workers_->monitor().check_now_and_then(b);
      pareto::Boxes<Value> box(1, part.boxes.width());
      std::ranges::transform(part.boxes[b], box.data(),
                             [](Integer value) { return static_cast<Value>(value); });
      const Lattice::Site& site = Explorer<Value>::site_for(
          box.data(), part.depth, options_->part ? 0 : std::numeric_limits<double>::infinity(),
          lattice_);
      now_[site.place].absorb({&site, {}, {part.depth, 0}, part.excess, std::move(box)});
    }
  }

  // Boxes multiply with every objective, so the whole band's head start and share do too.
  bool whole_band_wins() {
    if (whole_failed_ || model_->size() > most_pieces_for_whole_band) return false;
    if (!whole_) {
      central_ = lattice_.central();
      whole_ = std::make_unique<WholeBand<Value>>(relaxation_, central_, options_->all_solutions,
                                                  *workers_);
    }
    // Many copies of a few items make a thin front, which suits boxes even less.
    const std::size_t dimensions = model_->objectives() + (model_->splits.empty() ? 0 : 2);
    const auto p = static_cast<double>(std::min<std::size_t>(dimensions, 11));
    const double head_start =
        options_->part || options_->tolerance >= 0.02 ? 0 : std::min(4 * std::pow(6, p), 3e7);
    const double share = std::exp2(std::max(p, 4.0) - 6.5);
    try {
      if (!whole_->advance(head_start + (share * ledger_->counters.work()))) return false;
    } catch (const std::bad_alloc&) {
      whole_.reset();  // The rounds may yet need less memory.
      whole_failed_ = true;
      return false;
    }

    Finds<Value> finds = whole_->finds(ledger_->goal.levels.data());
    if (options_->tolerance > 0) {
      if (!options_->part) ledger_->archive.note_range(finds.points);
      widen_tolerance();
      ledger_->goal.thin(finds, central_, workers_->monitor());
    }
    ledger_->archive.add(finds);
    ledger_->counters += whole_->counters();
    ledger_->excess = 0;
    return true;
  }

  // All parts of a search keep the tolerance that they were given.
  void widen_tolerance() {
    if (!options_->part) ledger_->widen_tolerance(options_->tolerance);
  }

  void run_round() {
    widen_tolerance();
    // In a scattered order, so that a round that is cut short has still touched the whole front.
    std::multimap<std::uint32_t, Region<Value>*> scattered;
    Regions regions = std::exchange(now_, {});
    for (auto& [place, region] : regions)
      scattered.emplace(static_cast<std::uint32_t>(scattered.size()) * 0x9E3779B9U, &region);
    std::vector<Region<Value>*> waiting;
    for (const auto& [key, region] : scattered) waiting.push_back(region);

    for (std::span<Region<Value>*> rest = waiting; !rest.empty();) {
      const auto batch = rest.first(std::min(rest.size(), regions_per_worker * workers_->size()));
      rest = rest.subspan(batch.size());
      run_batch(batch);
      take_stock(rest);
    }
  }

  void run_batch(std::span<Region<Value>*> batch) {
    std::vector<Outcome<Value>> outcomes(batch.size());
    const Status status = detail::until_stopped([&] {
      workers_->for_each(batch.size(), [&](std::size_t r, std::size_t worker) {
        auto& explorer = explorers_[worker];
        if (!explorer)
          explorer = std::make_unique<Explorer<Value>>(
              relaxation_, lattice_, ledger_->goal, options_->all_solutions, workers_->monitor());
        explorer->explore(std::exchange(*batch[r], {}), outcomes[r]);
      });
    });
    if (status != Status::complete) explorers_.clear();  // Their memory may be needed now.
    for (const Outcome<Value>& outcome : outcomes) {
      ledger_->archive.add(outcome.finds);
      ledger_->counters += outcome.counters;
    }
    if (status != Status::complete) throw detail::Stopped(status);
    for (Outcome<Value>& outcome : outcomes) {
      workers_->monitor().check();
      pool(std::move(outcome.elsewhere), now_);
      pool(std::move(outcome.deeper), later_);
    }
  }

  static void pool(detail::Buffer<Region<Value>> regions, Regions& into) {
    for (Region<Value>& region : regions) {
      Region<Value>& pooled = into[region.site->place];
      pooled.absorb(std::move(region));
    }
  }

  void take_stock(std::span<Region<Value>*> waiting) {
    detail::Monitor& monitor = workers_->monitor();
    ledger_->excess = 0;
    monitor.progress.open_boxes = 0;
    const auto count = [&](const Region<Value>& region) {
      ledger_->excess = std::max(ledger_->excess, region.excess);
      monitor.progress.open_boxes += region.boxes.size();
    };
    for (const Region<Value>* region : waiting) count(*region);
    for (const auto& [place, region] : now_) count(region);
    for (const auto& [place, region] : later_) count(region);
    ledger_->describe(monitor.progress);
    monitor.set_aside(seconds_to_report_a_point * static_cast<double>(ledger_->archive.size()));
  }

  void divide_the_rest() {
    widen_tolerance();
    for (auto& [place, region] : std::exchange(later_, {})) now_[place].absorb(std::move(region));
    std::vector<const Region<Value>*> regions;
    for (const auto& [place, region] : now_) regions.push_back(&region);
    std::vector<Part> parts;
    divide(std::span(regions), options_->parts, parts);
    for (Part& part : parts)
      part.tolerance.assign(ledger_->goal.tolerance.begin(), ledger_->goal.tolerance.end());
    ledger_->parts = std::move(parts);
  }

  const Model* model_;
  const Options* options_;
  detail::Workers* workers_;
  Ledger<Value>* ledger_;
  Relaxation relaxation_;
  Lattice lattice_;
  std::vector<std::unique_ptr<Explorer<Value>>> explorers_;
  Regions now_;
  Regions later_;  // held back until the search has spread over the whole front at this depth
  Direction central_;
  std::unique_ptr<WholeBand<Value>> whole_;
  bool whole_failed_ = false;
};

}  // namespace mokp::band
