/// @file
/// Where a worm's head is, and the account of its way: the funnel, the travel and the windings.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "meron/description/observer.hpp"
#include "meron/support/random.hpp"
#include "meron/updates/charge_tracker.hpp"
#include "meron/updates/head_clocks.hpp"
#include "meron/updates/worm_rates.hpp"

namespace meron::detail {

/// It changes neither bonds nor charges; the Worm does. What is rare is kept out of line.
template <class Moves>
class WormHead {
 public:
  /// What holds for one direction of time until the head next reaches the tail.
  struct Way {
    bool occupied = false;  ///< The charge that the head flips.
    bool climbs = false;    ///< Whether that goes against the field on any site.
    bool descends = false;  ///< Whether it goes with the field on any site.
  };

  /// If there is a `watcher`, it sees each move, with `share` as a factor of its weight.
  template <class Chain>
  WormHead(Chain& chain, const WormRates& rates, const Moves& moves, Observer* watcher,
           double share)
      : lines_(&chain.lines),
        points_(&chain.points),
        charges_(&chain.charges),
        random_(&chain.random),
        rates_(&rates),
        moves_(&moves),
        watcher_(watcher),
        share_(share),
        period_(chain.lines.time().period()),
        refusal_(Funnel::level_step, chain.random) {}

  [[nodiscard]] Site tail() const { return tail_; }
  [[nodiscard]] VertexId stretch() const { return stretch_; }
  [[nodiscard]] unsigned side() const { return side_; }
  [[nodiscard]] Tick tick() const { return tick_; }
  [[nodiscard]] const Way& way(bool up) const { return ways_[up]; }
  /// The imaginary time that it has travelled, reweighted and multiplied by `share`.
  [[nodiscard]] double travel() const { return travel_ * lines_->time().tick_length() * share_; }

  /// The charge beyond the tail decides whether the head is a Δ or a Δ†.
  void leave_tail(Site tail, bool up) {
    tail_ = tail;
    levels_ = rates_->funnel.around(tail);
    level_ = 0;
    side_ = lines_->graph().sublattice(tail);
    place_at_boundary(tail, up);
    const bool occupied = (*lines_)[stretch_].occupied(side_);
    charges_->flip_at_boundary(occupied);
    const auto& climbs = rates_->climbs;
    ways_[up] = {occupied, climbs[occupied], climbs[!occupied]};
    ways_[!up] = {!occupied, climbs[!occupied], climbs[occupied]};
  }
  void reach_tail(bool up) {
    charges_->flip_at_boundary(ways_[up].occupied);
    settle_travel();
  }
  /// On any other site.
  [[gnu::always_inline]] void pass_boundary(Site site, bool up) {
    charges_->flip_at_boundary(ways_[up].occupied);
    place_at_boundary(site, up);
    charges_->flip_at_boundary(ways_[up].occupied);
  }

  /// The tick at which a stretch ends, if `vertex` is at its upper end.
  [[nodiscard]] Tick tick_below(const Vertex& vertex) const {
    return std::min(wrapped_predecessor(vertex.tick), period_ - 1) + 1;
  }

  /// Moves along its stretch.
  [[gnu::always_inline]] void move(Tick to, Tick distance) {
    if (watcher_ != nullptr) [[unlikely]] {
      report(to);
    }
    unsettled_ += rates_->funnel.inverse_weight(level_) * distance;
    tick_ = to;
  }
  void enter(VertexId stretch) { stretch_ = stretch; }

  [[nodiscard]] int level_of(Site site) const { return levels_[site]; }
  /// True with the probability min(1, w'/w) of a move to this level of the funnel.
  [[gnu::always_inline]] bool may_climb(int level) {
    const auto climbed = static_cast<std::uint32_t>(std::max(level - level_, 0));
    return !refusal_.ends_within(climbed) || refuse_climb();
  }
  /// Changes to the other site of a link, which is on this level.
  [[gnu::always_inline]] void cross(std::uint32_t link, int level) {
    side_ ^= 1;
    level_ = level;
    if (points_->crosses(link)) [[unlikely]] {
      wind(link);
    }
  }

  /// Call this before the weight of the unmarked loops may change.
  [[gnu::always_inline]] void settle_travel() {
    travel_ += moves_->unmarked_weight() * std::exchange(unsettled_, 0);
  }

 private:
  /// A head that fills the site behind itself as it goes up is a Δ.
  [[nodiscard]] bool annihilates() const { return !way(true).occupied; }

  [[gnu::always_inline]] void place_at_boundary(Site site, bool up) {
    stretch_ = up ? site : (*lines_)[site].below[side_];
    tick_ = up ? 0 : period_;
  }

  [[gnu::noinline]] bool refuse_climb() {
    refusal_.restart(*random_);
    return false;
  }

  /// After it has crossed the link.
  [[gnu::noinline]] void wind(std::uint32_t link) {
    charges_->carry(lines_->graph().links()[link], annihilates() == (side_ == 1) ? 2 : -2);
  }

  [[gnu::noinline, gnu::cold]] void report(Tick to) {
    const auto time = [&](Tick tick) {
      return lines_->time().beta() * (static_cast<double>(tick) / period_);
    };
    const Site site = (*lines_)[stretch_].site[side_];
    const double weight =
        rates_->funnel.inverse_weight(level_) * share_ * moves_->unmarked_weight();
    watcher_->head({tail_, site, time(tick_), time(to), annihilates(), weight});
  }

  const Worldlines* lines_;
  const LoopPoints* points_;
  ChargeTracker* charges_;
  Random* random_;
  const WormRates* rates_;
  const Moves* moves_;
  Observer* watcher_;
  double share_;
  Tick period_;
  VertexId stretch_ = 0;
  Countdown refusal_;  // of the funnel: each level that the head climbs is a trial
  Site tail_ = 0;
  unsigned side_ = 0;
  Funnel::Levels levels_{};
  Tick tick_ = 0;
  std::array<Way, 2> ways_{};  // down and up
  int level_ = 0;
  double unsettled_ = 0;  // travel in ticks, without the weight of the unmarked loops
  double travel_ = 0;
};

}  // namespace meron::detail
