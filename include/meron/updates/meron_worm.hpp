/// @file
/// The meron worm: two marks, a head and a tail, in a configuration that has no meron with them.
///
/// Without the head exactly one loop is a meron. The head runs along it, always up on even sites
/// and down on odd ones, so a link's plaquette has two ways in and two ways out.
///
/// Balance: as much flux enters each way out as leaves along it.
/// - The head adds a horizontal bond at q times its rate, and removes one that it meets with the
///   probability q. Either turns one loop into two or two into one. Two loops weigh twice as much
///   as one, and only one of their two ways lies on the meron. So after a split the head leaves on
///   the meron, and after a join by the toss of a coin.
/// - It adds and removes pairs of marks likewise, and always goes on along the pair's other site.
///   No weight of a loop changes.
/// - At a constant rate, the head and the tail change places. The weight is symmetric in them.
/// - The head starts from the tail and ends there, where the two marks cancel.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "meron/clusters/marked_forest.hpp"
#include "meron/description/observer.hpp"
#include "meron/support/branchless.hpp"
#include "meron/support/random.hpp"
#include "meron/updates/meron_worm_rates.hpp"

namespace meron::detail {

struct MarkPosition {
  Site site = 0;
  Tick tick = 0;

  void serialize(Archive& archive) { archive(site, tick); }
};

/// Who sees the head's steps, if anybody does.
struct MarkWatcher {
  Observer* observer = nullptr;
  bool all_times = false;  ///< If not, it sees only the steps that touch the tail's time.
  double weight = 0;
};

/// Runs one worm at a time. The tail is the forest's single mark; the head is in no forest.
class MeronWorm {
 public:
  /// Why the head has stopped.
  enum class Stop : std::uint8_t {
    closed,
    one_loop,    ///< After a swap of marks on one loop: without them there is no meron.
    two_merons,  ///< After any other swap.
  };

  MeronWorm(Worldlines& lines, const MarkedBonds& bonds, MarkedForest& forest,
            const MeronWormRates& rates, Random& random, const MarkWatcher& watcher)
      : lines_(&lines),
        bonds_(&bonds),
        forest_(&forest),
        rates_(&rates),
        random_(&random),
        watcher_(watcher),
        sites_(lines.graph().sites()),
        period_(lines.time().period()) {}

  /// Puts both marks at a random free point.
  void open() {
    for (;;) {
      const MarkPosition point{random_->below(sites_), random_->below(period_)};
      const unsigned side = lines_->graph().sublattice(point.site);
      const VertexId below = lines_->find(point.site, side, point.tick);
      if ((*lines_)[below].tick == point.tick) continue;
      put_tail(point, below);
      head_ = {side == 0 ? forest_->single_mark() : below, side, point.tick, head_.steps};
      ++changes_;
      return;
    }
  }

  /// Takes the marks of an open worm out of the configuration, and returns the tail and the head.
  std::array<MarkPosition, 2> suspend() {
    const MarkPosition head = head_position();
    forest_->take_mark();
    return {tail_, head};
  }
  void resume(const std::array<MarkPosition, 2>& marks) {
    put_tail(marks[0], stretch_at(marks[0]));
    put_head(marks[1]);
  }

  /// Moves the head up to the next swap, or to the tail.
  Stop run() {
    Head head = head_;
    double clock = random_->exponential();  // the hazard that is left until the next event
    for (;;) {
      Event event = head.side == 0 ? step<0>(head, clock) : Event::corner;
      if (event == Event::corner) event = step<1>(head, clock);
      if (event == Event::corner) continue;
      head_ = head;
      if (event == Event::tail) {
        forest_->take_mark();
        return Stop::closed;
      }
      if (event == Event::removal) {
        remove();
      } else if (event == Event::candidate && !try_insert()) {
        return swap();
      }
      head = head_;
      clock = random_->exponential();
    }
  }

  /// The length of the head's loop.
  [[nodiscard]] double loop_length() const {
    return static_cast<double>(forest_->length(forest_->leaf_of(head_.stretch, head_.side))) *
           lines_->time().tick_length();
  }
  /// The work done so far, in plain steps.
  [[nodiscard]] double work() const {
    return static_cast<double>(head_.steps + (steps_per_change * changes_));
  }

 private:
  static constexpr std::uint64_t steps_per_change = 20;

  /// A `candidate` is for a bond or a swap. If its tick is taken, `nothing` happens.
  enum class Event : std::uint8_t { corner, tail, removal, candidate, nothing };

  struct Head {
    VertexId stretch = 0;
    unsigned side = 0;
    Tick tick = 0;
    std::uint64_t steps = 0;
  };

  /// Follows one site. Before a removal, `head.stretch` is the bond.
  template <unsigned Side>
  [[gnu::always_inline]] Event step(Head& head, double& clock) {
    constexpr bool up = Side == 0;
    const Worldlines& lines = *lines_;
    const Site site = lines[head.stretch].site[Side];
    const double rate = rates_->per_tick[site];
    for (;;) {
      ++head.steps;
      const VertexId end = up ? lines[head.stretch].above[0] : head.stretch;
      const Vertex& vertex = lines[end];
      const Tick distance = up ? lines.end_tick(head.stretch, 0) - head.tick  //
                               : head.tick - vertex.tick;
      const double hazard = rate * distance;
      if (clock < hazard) [[unlikely]] {
        const auto ticks = static_cast<Tick>(clock / rate);
        if (ticks == 0 || ticks >= distance) return Event::nothing;
        move<Side>(head, site, ticks);
        return Event::candidate;
      }
      clock -= hazard;
      move<Side>(head, site, distance);
      if (end < sites_) {
        head.tick = up ? 0 : period_;
      } else {
        if (end == forest_->single_mark()) [[unlikely]] {
          return Event::tail;
        }
        const bool pair = bonds_->is_pair(vertex.kind());
        clock -= rates_->removal_hazard[pair ? 1 : 0];
        if (clock < 0) [[unlikely]] {
          head.stretch = end;
          return Event::removal;
        }
        if (!pair) {
          head.stretch = up ? vertex.below[1] : end;
          head.side = Side ^ 1;
          return Event::corner;
        }
      }
      head.stretch = up ? end : vertex.below[1];
    }
  }

  template <unsigned Side>
  [[gnu::always_inline]] void move(Head& head, Site site, Tick ticks) {
    if (Side == 1) head.tick -= ticks;
    if (watcher_.observer != nullptr) [[unlikely]] {
      const Tick first = head.tick + (head.tick < tail_.tick ? period_ : 0) - tail_.tick;
      if (any_of(watcher_.all_times, first == 0, first + ticks >= period_)) {
        report(site, first, ticks);
      }
    }
    if (Side == 0) head.tick += ticks;
  }

  /// Shows a move over the ticks from `first` after the tail's time, in two parts if it passes
  /// that.
  [[gnu::noinline]] void report(Site site, Tick first, Tick ticks) const {
    const auto show = [&](Tick from, Tick to) {
      const auto time = [&](Tick tick) {
        return lines_->time().beta() * (static_cast<double>(tick) / period_);
      };
      if (from == to) return;
      watcher_.observer->mark_step({tail_.site, site, time(from), time(to), watcher_.weight});
    };
    const Tick before_tail = std::min(ticks, period_ - first);
    show(first, first + before_tail);
    show(0, ticks - before_tail);
  }

  /// The side on which the head leaves after a change.
  [[gnu::always_inline]] unsigned way_out(const MarkedForest::Change& change) {
    const unsigned toss = random_->coin() ? 1 : 0;
    return select(change.splits, select(change.meron, change.side, 1 - change.side), toss);
  }

  /// False if the event is a swap.
  bool try_insert() {
    Worldlines& lines = *lines_;
    const Site site = lines[head_.stretch].site[head_.side];
    const auto neighbours = lines.graph().neighbours(site);
    const auto links = static_cast<std::uint32_t>(neighbours.size());
    const double largest = rates_->per_link[site];
    if (random_->uniform() * (rates_->swaps + (largest * links)) <= rates_->swaps) return false;
    const auto [neighbour, link] = neighbours[random_->below(links)];
    const MarkedKind* kind =
        bonds_->kind_at(link, random_->uniform() * largest, MeronWormRates::bond_chance,
                        MeronWormRates::pair_chance);
    if (kind == nullptr) return true;
    const VertexId beside = lines.find(neighbour, head_.side ^ 1, head_.tick);
    if (lines[beside].tick == head_.tick) return true;
    Gap gap{link, head_.tick, {beside, beside}};
    gap.below[head_.side] = head_.stretch;
    ++changes_;
    if (kind->frozen) {
      forest_->insert_pair(gap, kind->kind);
      head_.side ^= 1;
    } else {
      forest_->insert_bond(gap, kind->kind, [this](const MarkedForest::Change& change) {
        head_.side = way_out(change);
        return true;
      });
    }
    head_.stretch = head_.side == 0 ? lines[gap.below[0]].above[0] : gap.below[1];
    return true;
  }

  void remove() {
    const Vertex bond = (*lines_)[head_.stretch];
    ++changes_;
    if (bonds_->is_pair(bond.kind())) {
      forest_->erase_pair(head_.stretch);
      head_.side ^= 1;
    } else {
      forest_->erase_bond(head_.stretch, [this](const MarkedForest::Change& change) {
        head_.side = way_out(change);
        return true;
      });
    }
    head_.stretch = bond.below[head_.side];
  }

  [[gnu::noinline]] Stop swap() {
    const unsigned tail_side = lines_->graph().sublattice(tail_.site);
    const bool one_loop = forest_->on_one_loop(forest_->leaf_of(forest_->single_mark(), tail_side),
                                               forest_->leaf_of(head_.stretch, head_.side));
    const auto [tail, head] = suspend();
    resume({head, tail});
    ++changes_;
    return one_loop ? Stop::one_loop : Stop::two_merons;
  }

  [[nodiscard]] MarkPosition head_position() const {
    return {(*lines_)[head_.stretch].site[head_.side], head_.tick};
  }
  [[nodiscard]] VertexId stretch_at(MarkPosition point) const {
    return lines_->find(point.site, lines_->graph().sublattice(point.site), point.tick);
  }
  void put_tail(MarkPosition point, VertexId below) {
    tail_ = point;
    forest_->put_mark(point.site, point.tick, below);
  }
  void put_head(MarkPosition point) {
    head_ = {stretch_at(point), lines_->graph().sublattice(point.site), point.tick, head_.steps};
  }

  Worldlines* lines_;
  const MarkedBonds* bonds_;
  MarkedForest* forest_;
  const MeronWormRates* rates_;
  Random* random_;
  MarkWatcher watcher_;
  Site sites_;
  Tick period_;
  MarkPosition tail_;
  Head head_;
  std::uint64_t changes_ = 0;
};

}  // namespace meron::detail
