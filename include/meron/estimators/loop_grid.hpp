/// @file
/// Where a grid of times meets the loops, and what a c† and a c weigh at any two of its points.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <span>
#include <vector>

#include "meron/clusters/loop_walk.hpp"
#include "meron/description/fermion_loop.hpp"
#include "meron/description/first_layer.hpp"
#include "meron/estimators/near_pairs.hpp"
#include "meron/estimators/worm_share.hpp"
#include "meron/support/branchless.hpp"

namespace meron::detail {

/// A c† at y and a c at x must lie on one loop. In each branch of FirstLayer they multiply its
/// factor by ±σ t(x) t(y) e^{P(y) - P(x)}, with + if y is on an even site. Here t is the product of
/// the signs and P the integral of the slope, both from the loop's start. If x comes before y, the
/// arc passes the start, which brings in the t and the P of the whole loop.
///
/// One walk along each loop therefore serves all sources and all origins of time. The same
/// holds for the WormShare, whose tangent is a sum of one part for x and one for y.
class LoopGrid {
  /// mantissa × 2^exponent: on a large lattice e^P is far beyond a double.
  struct Binary {
    double mantissa = 0;
    std::int64_t exponent = 0;

    Binary() = default;
    /// value × e^log.
    Binary(double value, double log) {
      const double bits = log * std::numbers::log2e;
      exponent = static_cast<std::int64_t>(bits);
      mantissa = bits == 0 ? value : value * std::exp2(bits - static_cast<double>(exponent));
    }
  };

 public:
  using Pairs = std::span<const NearPairs::Pair>;

  LoopGrid() = default;
  LoopGrid(const Graph& graph, std::size_t times)
      : times_(times), sublattice_(graph.description().sublattice) {
    for (const Link& link : graph.links()) negative_.push_back(link.sign < 0);
  }

  void add(const FermionLoop& loop, const FirstLayer& layer) {
    const std::size_t points = sublattice_.size() * times_;
    branches_ = layer.branches();
    order_.resize(points);
    loop_of_.resize(points);
    targets_.resize(branches_ * points);
    tangents_.resize(points);
    visitors_.resize(sublattice_.size());
    integrals_.assign(branches_, 0);
    worm_action_ = 0;

    const std::uint32_t first = visited_;
    Walker walker{this, &loop, &layer};
    walk_loop(*loop.lines, loop.start, walker, [&](VertexId id) {
      const bool mark = loop.marks != nullptr && loop.marks->is_pair(id, (*loop.lines)[id]);
      if (mark) walker.sign = -walker.sign;
      return mark;
    });
    if (visited_ == first) {
      weight_elsewhere_ *= loop.weight;
      return;
    }
    if (loop.worms_shown != worms_shown_) share_ = WormShare(worms_shown_ = loop.worms_shown);
    const double log_closed = std::log(loop.sampled.value) + loop.sampled.log_scale;
    loops_.push_back({loop.weight,
                      {share_.tangent(-(worm_action_ / 2) - log_closed),
                       share_.tangent((worm_action_ / 2) - log_closed)}});
    layer.weigh(loop.whole.words, loop.whole.sign, loop.sampled, factors_);
    for (std::size_t branch = 0; branch < branches_; ++branch) {
      const auto [value, log_scale] = factors_[branch];
      const double sigma = -walker.sign;
      arcs_.push_back(
          {Binary(sigma * value, log_scale), Binary(-value, log_scale - integrals_[branch])});
    }
  }

  [[nodiscard]] bool empty() const { return loops_.empty(); }
  [[nodiscard]] std::size_t branches() const { return branches_; }

  /// Gives each loop the product of `factor` and the weights of all the others, which may be 0.
  void weigh(double factor) {
    double before = factor * weight_elsewhere_;
    for (Loop& loop : loops_) {
      loop.others = before;
      before *= loop.weight;
    }
    double after = 1;
    for (std::size_t k = loops_.size(); k-- > 0;) {
      loops_[k].others *= after;
      after *= loops_[k].weight;
    }
  }

  /// For a c† at a point of the grid, in one branch: adds `scale` times the weight with a c on the
  /// target of each pair to the sum of its group and of the difference in time.
  void add_terms(std::size_t branch, Site site, std::size_t time, Pairs pairs, double scale,
                 std::span<double> sums) {
    const std::size_t source = (site * times_) + time;
    const std::uint32_t number = loop_of_[source];
    const Loop& loop = loops_[number];
    const Binary* targets = &targets_[branch * order_.size()];
    // At the same point the c acts just later, which on an odd site is just before the c†.
    const std::uint32_t first_later = order_[source] + sublattice_[site];
    const double own = (sublattice_[site] == 0 ? 1 : -1) * loop.others / targets[source].mantissa;
    std::array<Binary, 2> arcs = arcs_[(number * branches_) + branch];
    for (Binary& arc : arcs) {
      arc.mantissa *= own;
      arc.exponent -= targets[source].exponent;
    }
    const std::array tangents{loop.tangents[0] - tangents_[source],
                              loop.tangents[1] - tangents_[source]};
    const std::array scales{scale, -scale};  // G(τ - β) = -G(τ)
    for (const auto [index, later] : meetings(number, pairs)) {
      const auto [target, group, sign] = pairs[index];
      const std::size_t point = (target * times_) + later;
      const bool before = order_[point] < first_later;
      const bool wraps = later < time;
      sums[(group * times_) + later - time + select<std::size_t>(wraps, times_, 0)] +=
          scales[wraps] * sign * arcs[before].mantissa * targets[point].mantissa *
          power_of_two(arcs[before].exponent + targets[point].exponent) *
          (1 - WormShare::cut_off(tangents[before] + tangents_[point]));
    }
  }

  /// Ends the sweep.
  void clear() {
    loops_.clear();
    arcs_.clear();
    visitors_.clear();
    visited_ = 0;
    weight_elsewhere_ = 1;
  }

 private:
  struct Loop {
    double weight;
    std::array<double, 2> tangents;  // if x is after y, and before
    double others = 0;
  };

  struct Meeting {
    std::uint32_t pair;
    std::uint32_t time;
  };

  /// The signs are those of LoopPoints.
  struct Walker {
    LoopGrid* grid;
    const FermionLoop* loop;
    const FirstLayer* layer;
    double sign = 1;

    void boundary(Site /*site*/, unsigned /*side*/) { sign = -sign; }
    void lower(VertexId bond) { sign *= -eta(bond); }
    void upper(VertexId bond) { sign *= eta(bond); }
    void stretch(VertexId id, unsigned side) const {
      grid->label(*loop->lines, *layer, id, side, sign);
    }

    [[nodiscard]] double eta(VertexId id) const {
      const Vertex& bond = (*loop->lines)[id];
      const bool negative = loop->marks != nullptr ? loop->marks->negative(bond.link(), bond.kind())
                                                   : grid->negative_[bond.link()];
      return negative ? -1 : 1;
    }
  };

  /// Writes the bits of the exponent. The limit keeps sums clear of denormals.
  static double power_of_two(std::int64_t exponent) {
    const std::int64_t biased = std::max<std::int64_t>(exponent, -400) + 1023;
    return std::bit_cast<double>(biased << 52);
  }

  /// The points on the targets of the pairs that lie on a loop. Few do, and at random, so they are
  /// gathered without branches: first the sites, then their points.
  std::span<const Meeting> meetings(std::uint32_t loop, Pairs pairs) {
    if (near_.size() < pairs.size()) {
      near_.resize(pairs.size());
      meetings_.resize(pairs.size() * times_);
    }
    std::size_t sites = 0;
    for (std::uint32_t index = 0; index < pairs.size(); ++index) {
      near_[sites] = index;
      sites += (visitors_[pairs[index].target] >> (loop % 64)) & 1;
    }
    std::size_t count = 0;
    for (const std::uint32_t index : std::span(near_).first(sites)) {
      const std::uint32_t* loops = &loop_of_[pairs[index].target * times_];
      for (std::uint32_t time = 0; time < times_; ++time) {
        meetings_[count] = {index, time};
        count += std::size_t{loops[time] == loop};
      }
    }
    return std::span(meetings_).first(count);
  }

  /// Labels the points of one stretch in the loop's direction.
  void label(const Worldlines& lines, const FirstLayer& layer, VertexId id, unsigned side,
             double sign) {
    const Site site = lines[id].site[side];
    const double per_tick = static_cast<double>(times_) / lines.time().period();
    const double from = lines[id].tick * per_tick;
    const double to = lines.end_tick(id, side) * per_tick;
    const double step = lines.time().beta() / static_cast<double>(times_);
    const auto first = static_cast<std::size_t>(std::ceil(from));
    const auto end = static_cast<std::size_t>(std::ceil(to));
    const double worm_step = layer.worm_slope(site) * step;
    visitors_[site] |= std::uint64_t{first < end} << (loops_.size() % 64);
    for (std::size_t k = first; k < end; ++k) {
      const std::size_t time = side == 0 ? k : first + end - 1 - k;
      const std::size_t point = (site * times_) + time;
      const double along =
          side == 0 ? static_cast<double>(time) - from : to - static_cast<double>(time);
      order_[point] = visited_++;
      loop_of_[point] = static_cast<std::uint32_t>(loops_.size());
      tangents_[point] = WormShare::slope * (worm_action_ + (worm_step * along));
      for (std::size_t branch = 0; branch < branches_; ++branch) {
        const double integral = integrals_[branch] + (layer.slope(branch, site) * step * along);
        targets_[(branch * order_.size()) + point] = Binary(sign, -integral);
      }
    }
    for (std::size_t branch = 0; branch < branches_; ++branch) {
      integrals_[branch] += layer.slope(branch, site) * step * (to - from);
    }
    worm_action_ += worm_step * (to - from);
  }

  std::size_t times_ = 0;
  std::size_t branches_ = 0;
  std::vector<std::uint8_t> sublattice_;
  std::vector<bool> negative_;  // by link

  // By site, then by time.
  std::vector<std::uint32_t> order_;
  std::vector<std::uint32_t> loop_of_;
  std::vector<Binary> targets_;   // t e^{-P}, for one branch after the other
  std::vector<double> tangents_;  // the part of x

  std::vector<std::uint64_t> visitors_;  // by site: a bit for each of its loops, modulo 64
  std::vector<std::uint32_t> near_;
  std::vector<Meeting> meetings_;

  std::vector<Loop> loops_;                  // those that meet the grid
  std::vector<std::array<Binary, 2>> arcs_;  // by loop and branch: if x is after y, and before
  std::vector<double> integrals_;            // P so far, by branch
  double worm_action_ = 0;                   // NΦ* so far
  std::vector<ScaledWeight> factors_;
  double worms_shown_ = 0;
  WormShare share_;
  std::uint32_t visited_ = 0;
  double weight_elsewhere_ = 1;
};

}  // namespace meron::detail
