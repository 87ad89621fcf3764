/// @file
/// The contract of the part that identifies loops while bonds come and go.
#pragma once

#include <concepts>
#include <utility>

#include "meron/clusters/loop_sum.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron {

/// Adding or removing a horizontal bond turns one loop into two, or two into one. The two are
/// numbered 0 and 1: without the bond, those on its even and its odd site; with it, those through
/// its lower and its upper corner. A probe knows the sum of one of them, usually the smaller.
template <class Sum>
struct LoopProbe {
  bool splits;     ///< Whether the move leads from one loop to two.
  unsigned known;  ///< The loop to which `sum` belongs.
  Sum sum;
  VertexId large;  ///< For LoopIndex::other: a vertex on the whole loop, or on the other of two.
};

/// Keeps track of the loops of the Worldlines that it was given, and changes their bonds.
///
/// - `probe(gap)` and `probe(bond)` look at an insertion and a removal; `other(probe)` is the sum
///   of the loop that the probe does not know.
/// - `insert(gap)` and `erase(bond)` carry the move out.
/// - `loop_at(site)` is the sum of the loop through a site's time boundary.
/// - `rebuild()` follows any other change of the bonds or of their ids.
template <class T>
concept LoopIndex = std::constructible_from<T, Worldlines&, const LoopPoints&> &&
                    requires(T index, Gap gap, VertexId bond, LoopProbe<typename T::Sum> probe) {
                      { index.probe(gap) } -> std::same_as<decltype(probe)>;
                      { index.probe(bond) } -> std::same_as<decltype(probe)>;
                      { std::as_const(index).other(probe) } -> std::same_as<typename T::Sum>;
                      { index.loop_at(Site{}) } -> std::same_as<typename T::Sum>;
                      { index.insert(gap) } -> std::same_as<VertexId>;
                      index.erase(bond);
                      index.rebuild();
                    };

namespace detail {

/// Inserts a bond at a Gap, or erases one, if `accepts(splits, sum_of)` holds. `sum_of(k)` is the
/// sum of the loop k of a LoopProbe. LoopForest has a faster overload.
template <class Index, class Place, class Accepts>
bool try_change(Index& index, const Place& place, Accepts accepts) {
  const auto probe = index.probe(place);
  const auto sum_of = [&](unsigned loop) {
    return loop == probe.known ? probe.sum : index.other(probe);
  };
  if (!accepts(probe.splits, sum_of)) return false;
  if constexpr (std::same_as<Place, Gap>) {
    index.insert(place);
  } else {
    index.erase(place);
  }
  return true;
}

}  // namespace detail
}  // namespace meron
