/// @file
/// Where a worm's head is, and the account of its way: the funnel, the travel and the windings.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "meron/description/observer.hpp"
#include "meron/updates/charge_tracker.hpp"
#include "meron/updates/funnel.hpp"
#include "meron/updates/move_sample.hpp"

namespace meron::detail {

/// It changes neither bonds nor charges; the Worm or the DirectedLoop does. `Moves` knows the
/// `unmarked_weight()` of the other loops. What is rare is kept out of line.
template <class Moves, Sides S = Sides::fixed>
class WormHead {
 public:
  /// What holds for one direction of time until the head next reaches the tail.
  struct Way {
    bool occupied = false;  ///< The charge that the head flips.
    bool climbs = false;    ///< Whether that goes against the field on any site.
    bool descends = false;  ///< Whether it goes with the field on any site.
  };

  /// If there is a `watcher`, it sees each move, with `share` as a factor of its weight.
  /// `climbs` is Way::climbs for each charge.
  WormHead(const Worldlines& lines, ChargeTracker& charges, const Funnel& funnel,
           const Moves& moves, Observer* watcher, double share, std::array<bool, 2> climbs = {})
      : lines_(&lines),
        charges_(&charges),
        funnel_(&funnel),
        moves_(&moves),
        watcher_(watcher),
        share_(share),
        period_(lines.time().period()),
        climbs_(climbs) {}

  /// Beside the watcher. It may be null.
  void show_moves_to(MoveSample* sample) {
    sample_ = sample;
    watched_ = watcher_ != nullptr || sample != nullptr;
  }

  [[nodiscard]] Site tail() const { return tail_; }
  [[nodiscard]] VertexId stretch() const { return stretch_; }
  [[nodiscard]] unsigned side() const { return side_; }
  [[nodiscard]] Tick tick() const { return tick_; }
  [[nodiscard]] const Way& way(bool up) const { return ways_[up]; }
  /// A head that fills the site behind itself as it goes up is a Δ.
  [[nodiscard]] bool annihilates() const { return !way(true).occupied; }
  /// The imaginary time that it has travelled, reweighted and multiplied by `share`.
  [[nodiscard]] double travel() const { return travel_ * lines_->time().tick_length() * share_; }

  /// The charge beyond the tail decides whether the head is a Δ or a Δ†.
  void leave_tail(Site tail, bool up) {
    tail_ = tail;
    levels_ = funnel_->around(tail);
    level_ = 0;
    side_ = lines_->graph().side(tail);
    place_at_boundary(tail, up);
    const bool occupied = (*lines_)[stretch_].occupied(side_);
    charges_->flip_at_boundary(occupied);
    ways_[up] = {occupied, climbs_[occupied], climbs_[!occupied]};
    ways_[!up] = {!occupied, climbs_[!occupied], climbs_[occupied]};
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
    if (watched_) [[unlikely]] {
      watch(to);
    }
    unsettled_ += funnel_->inverse_weight(level_) * distance;
    tick_ = to;
  }
  void enter(VertexId stretch) { stretch_ = stretch; }
  /// Takes the side that its site has at another vertex.
  void set_side(unsigned side) {
    if constexpr (S == Sides::any) side_ = side;
  }

  [[nodiscard]] int level_of(Site site) const { return levels_[site]; }
  /// The levels that it would climb on its way to this one.
  [[nodiscard]] int climb_to(int level) const { return std::max(level - level_, 0); }
  [[nodiscard]] int level() const { return level_; }
  /// If it `crosses`, it changes to the other site of a link, which may cross the boundary.
  [[gnu::always_inline]] void cross(std::uint32_t link, bool winds, int level,
                                    bool crosses = true) {
    side_ ^= unsigned{crosses};
    level_ = level;
    if (winds) [[unlikely]] {
      wind(link, crosses);
    }
  }

  /// Call this before the weight of the unmarked loops may change.
  [[gnu::always_inline]] void settle_travel() {
    travel_ += moves_->unmarked_weight() * std::exchange(unsettled_, 0);
  }

 private:
  [[gnu::always_inline]] void place_at_boundary(Site site, bool up) {
    set_side(lines_->graph().side(site));
    stretch_ = up ? site : (*lines_)[site].below[side_];
    set_side(lines_->side_at<S>(stretch_, site, side_));
    tick_ = up ? 0 : period_;
  }

  /// After it has crossed the link, or stayed.
  [[gnu::noinline]] void wind(std::uint32_t link, bool crossed) {
    const int charge = annihilates() == (side_ == 1) ? 2 : -2;
    charges_->carry(lines_->graph().links()[link], int{crossed} * charge);
  }

  [[gnu::noinline]] void watch(Tick to) {
    const bool sampled = sample_ != nullptr && sample_->takes_next();
    if (sampled || watcher_ != nullptr) report(to, sampled);
  }

  [[gnu::noinline]] void report(Tick to, bool sampled) {
    const auto time = [&](Tick tick) {
      return lines_->time().beta() * (static_cast<double>(tick) / period_);
    };
    const Site site = (*lines_)[stretch_].site[side_];
    const double weight = funnel_->inverse_weight(level_) * share_ * moves_->unmarked_weight();
    const HeadStep step{tail_, site, time(tick_), time(to), annihilates(), weight};
    if (watcher_ != nullptr) watcher_->head(step);
    if (sampled) sample_->see(step, stretch_);
  }

  const Worldlines* lines_;
  ChargeTracker* charges_;
  const Funnel* funnel_;
  const Moves* moves_;
  Observer* watcher_;
  MoveSample* sample_ = nullptr;
  bool watched_ = watcher_ != nullptr;
  double share_;
  Tick period_;
  std::array<bool, 2> climbs_;
  VertexId stretch_ = 0;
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
