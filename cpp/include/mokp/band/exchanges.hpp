#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <limits>
#include <span>
#include <vector>

#include "mokp/band/core.hpp"
#include "mokp/band/labels.hpp"
#include "mokp/band/layout.hpp"
#include "mokp/matrix.hpp"
#include "mokp/pareto/points.hpp"
#include "mokp/pareto/sieve.hpp"
#include "mokp/support/bit_column.hpp"
#include "mokp/support/bits.hpp"
#include "mokp/support/buffer.hpp"
#include "mokp/support/random.hpp"
#include "mokp/support/simd.hpp"
#include "mokp/support/workers.hpp"

namespace mokp::band {

// Finds most dominated labels at a tenth of the cost of finding them all. A label and one that
// dominates it differ in a few flips, and that exchange improves every label that allows it. So
// exchanges are learnt from a sample, and then tested on all labels, thousands at a time.
// Each stage must be a single flip.
template <class Value>
class Exchanges {
 public:
  Exchanges(const Core<Value>& core, detail::Workers& workers)
      : core_(&core),
        workers_(&workers),
        slack_columns_(core.layout().slack_columns()),
        made_(1, detail::words_for(core.size())) {}

  // Slack beyond `can_use`, which has a value for each slack column, is free to be exchanged.
  void run(const Labels<Value>& labels, std::span<const Value> can_use) {
    labels_ = &labels;
    can_use_ = can_use;
    labels.trail().extend_sets(made_);
    learn();
    improvable_.resize((labels.size() + Column::rows - 1) / Column::rows);
    workers_->for_each(improvable_.size(), [&](std::size_t block, std::size_t /*worker*/) {
      workers_->monitor().check();
      detail::vectorised([&](auto /*kernels*/) { test(block); });
    });
  }

  [[nodiscard]] std::size_t size() const { return exchanges_.size(); }
  [[nodiscard]] bool keeps(std::size_t label) const {
    return !improvable_[label / Column::rows].has(label % Column::rows);
  }

 private:
  using Column = detail::BitColumn;

  static constexpr double samples = 512;
  static constexpr double labels_per_slice_squared = 1000;

  struct Exchange {
    std::size_t size;
    std::vector<std::uint16_t> decisions;  // 2f + 1 if a label must have made flip f, else 2f
    std::vector<Value> freed;              // of each slack column

    friend auto operator<=>(const Exchange&, const Exchange&) = default;
  };

  [[nodiscard]] std::span<const std::uint64_t> flips_of(std::size_t label) const {
    return made_[static_cast<std::size_t>((*labels_)[label][column::trace])];
  }

  void learn() {
    const std::size_t count = labels_->size();
    const auto slices = static_cast<std::size_t>(
        std::ceil(std::sqrt(static_cast<double>(count) / labels_per_slice_squared)));
    std::vector<std::vector<Exchange>> learnt(slices);
    workers_->for_each(slices, [&](std::size_t s, std::size_t /*worker*/) {
      workers_->monitor().check();
      learnt[s] = learn_from(count * s / slices, count * (s + 1) / slices);
    });
    exchanges_.clear();
    for (auto& some : learnt) std::ranges::move(some, std::back_inserter(exchanges_));
    std::ranges::sort(exchanges_);
    exchanges_.erase(std::ranges::unique(exchanges_).begin(), exchanges_.end());
  }

  // Labels that those of [begin, end) may dominate: most have only a little less slack, but among
  // labels with slack to spare, any will do.
  [[nodiscard]] std::vector<std::size_t> sample_for(std::size_t begin, std::size_t end) const {
    std::size_t ample = 0;
    for (std::size_t step = std::bit_floor(labels_->size()); step > 0; step /= 2) {
      if (ample + step <= labels_->size() &&
          (*labels_)[ample + step - 1][column::slack] >= can_use_[0])
        ample += step;
    }
    detail::Random random(begin);
    const auto up_to = [&](std::size_t most) {
      return static_cast<std::size_t>(random.between(0, static_cast<std::int64_t>(most)));
    };
    std::vector<std::size_t> sample(static_cast<std::size_t>(samples));
    for (std::size_t k = 0; k < sample.size(); ++k) {
      const std::size_t beyond = up_to(up_to(up_to(labels_->size() - end)));
      sample[k] =
          begin < ample && k % 2 == 0 ? up_to(ample - 1) : begin + up_to(end - begin - 1) + beyond;
    }
    return sample;
  }

  // For each of a sample, the shortest exchange that leads to a label of [begin, end).
  [[nodiscard]] std::vector<Exchange> learn_from(std::size_t begin, std::size_t end) const {
    const Labels<Value>& labels = *labels_;
    const std::size_t p = core_->layout().objectives;
    const std::size_t dimensions = core_->layout().end() - column::slack;
    const std::vector<std::size_t> sample = sample_for(begin, end);
    // Negated, since a sieve finds what lies above a query.
    Matrix<Value> negated(sample.size(), dimensions);
    for (std::size_t k = 0; k < sample.size(); ++k) {
      std::transform(labels[sample[k]] + column::slack,
                     labels[sample[k]] + column::slack + dimensions, negated[k].begin(),
                     std::negate{});
      for (std::size_t c = 0; c < slack_columns_.size(); ++c) {
        Value& slack = negated[k][slack_columns_[c] - column::slack];
        slack = std::max<Value>(slack, -can_use_[c]);
      }
    }
    pareto::Sieve<Value> sieve;
    sieve.build(pareto::points_of(negated, dimensions), 7);

    struct Better {
      int distance = std::numeric_limits<int>::max();
      std::size_t label = 0;
    };
    std::vector<Better> nearest(sample.size());
    detail::vectorised([&](auto kernels) {
      std::array<Value, pareto::max_dimensions> query;
      for (std::size_t label = begin; label < end; ++label) {
        for (std::size_t i = 0; i < dimensions; ++i) query[i] = -labels[label][column::slack + i];
        sieve.find(kernels, query.data(), dimensions, [&](std::size_t k) {
          if (pareto::covers(labels[sample[k]] + column::profit, labels[label] + column::profit, p))
            return false;
          const int apart = distance(label, sample[k]);
          if (apart < nearest[k].distance) nearest[k] = {apart, label};
          return false;
        });
      }
    });
    std::vector<Exchange> learnt;
    for (std::size_t k = 0; k < sample.size(); ++k) {
      if (nearest[k].distance < Better{}.distance)
        learnt.push_back(exchange(sample[k], nearest[k].label));
    }
    return learnt;
  }

  [[nodiscard]] int distance(std::size_t one, std::size_t other) const {
    int flips = 0;
    for (std::size_t w = 0; w < made_.width(); ++w)
      flips += std::popcount(flips_of(one)[w] ^ flips_of(other)[w]);
    return flips;
  }

  [[nodiscard]] Exchange exchange(std::size_t from, std::size_t to) const {
    Exchange exchange{0, {}, std::vector<Value>(slack_columns_.size())};
    for (std::size_t f = 0; f < core_->size(); ++f) {
      const bool made = detail::has_bit(flips_of(from), f);
      if (made == detail::has_bit(flips_of(to), f)) continue;
      exchange.decisions.push_back(static_cast<std::uint16_t>((2 * f) + (made ? 1 : 0)));
      for (std::size_t c = 0; c < slack_columns_.size(); ++c)
        exchange.freed[c] += (made ? -1 : 1) * core_->flip(f)[slack_columns_[c]];
    }
    exchange.size = exchange.decisions.size();
    return exchange;
  }

  void test(std::size_t block) {
    const std::size_t first = block * Column::rows;
    const std::size_t last = std::min(first + Column::rows, labels_->size()) - 1;
    std::vector<Column> decided(2 * 64 * made_.width());
    std::array<Column, 64> made;
    for (std::size_t w = 0; w < made_.width(); ++w) {
      Column::slice([&](std::size_t row) { return flips_of(std::min(first + row, last))[w]; },
                    made);
      for (std::size_t b = 0; b < 64; ++b) {
        decided[2 * (64 * w + b)] = decided[2 * (64 * w + b) + 1] = made[b];
        decided[2 * (64 * w + b)].invert();
      }
    }
    std::vector<Value> least(slack_columns_.size(), std::numeric_limits<Value>::max());
    for (std::size_t label = first; label <= last; ++label) {
      for (std::size_t c = 0; c < least.size(); ++c)
        least[c] = std::min(least[c], (*labels_)[label][slack_columns_[c]]);
    }

    Column improvable;
    for (const Exchange& exchange : exchanges_) {
      if (!leaves_room(exchange, least)) continue;
      Column allowing = decided[exchange.decisions[0]];
      for (const std::uint16_t decision : std::span(exchange.decisions).subspan(1))
        allowing &= decided[decision];
      improvable |= allowing;
    }
    improvable_[block] = improvable;
  }

  [[nodiscard]] bool leaves_room(const Exchange& exchange, std::span<const Value> slack) const {
    for (std::size_t c = 0; c < slack.size(); ++c) {
      if (exchange.freed[c] < 0 && slack[c] + exchange.freed[c] < can_use_[c]) return false;
    }
    return true;
  }

  const Core<Value>* core_;
  detail::Workers* workers_;
  const Labels<Value>* labels_ = nullptr;
  std::span<const Value> can_use_;
  std::vector<std::size_t> slack_columns_;
  Matrix<std::uint64_t> made_;       // the flips of each step of the trail, as a bit set
  std::vector<Exchange> exchanges_;  // shortest first, which makes the test's loops predictable
  detail::Buffer<Column> improvable_;
};

}  // namespace mokp::band
