/// @file
/// The contract of an estimator, and the list in which a Simulator takes them.
#pragma once

#include <concepts>
#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/estimators/any_estimator.hpp"

namespace meron {

/// An estimator measures in three stages: per cluster, per configuration, and the final value.
///
/// - `prepare(system)` is called once and returns the number of sums (channels) per sweep.
/// - `cluster(cluster)` is optional, and sees each Cluster of a sweep.
/// - `head(step)` is optional, and sees each HeadStep of the sweep's worms.
/// - `configuration(snapshot, sums)` ends the sweep and sets the sums, which start at 0.
/// - `report(system, report)` names the observables and gives their formulas.
/// - `exact(exact)` is optional, and adds the same observables to an ExactReport.
/// - `needs` is optional; see Needs. `System::require` refuses a sampler that shows too little.
/// - `key` is optional: a `static constexpr std::string_view` by which lists know it.
///
/// It keeps nothing from one sweep to the next, since checkpoints do not store it.
template <class T>
concept Estimator = std::copy_constructible<T> &&
                    requires(T estimator, const System system, const Snapshot snapshot,
                             std::span<double> sums, Report report) {
                      { estimator.prepare(system) } -> std::convertible_to<std::size_t>;
                      estimator.configuration(snapshot, sums);
                      std::as_const(estimator).report(system, report);
                    };

/// A member of a model's standard list. It gives way where the sampler does not meet its needs, and
/// where the user adds the same estimator.
template <Estimator T>
struct IfApplicable : std::optional<T> {
  explicit IfApplicable(bool applies = true) {
    if (applies) this->emplace();
  }
};

namespace detail {

inline void require_two_spins(std::string_view observable, const System& system) {
  if (system.layers == 2) return;
  refuse(observable, " needs a model with two spins, not ", system.layers, "; leave it out");
}

/// Some of these estimators, chosen at run time. They stand in a list as one optional member.
template <class... Types>
struct Selection {
  std::vector<ListEntry> entries;
};

template <class T>
inline constexpr bool is_optional_estimator = false;
template <class T>
inline constexpr bool is_optional_estimator<IfApplicable<T>> = true;
template <Estimator T>
inline constexpr bool is_optional_estimator<std::optional<T>> = true;
template <class... Types>
inline constexpr bool is_optional_estimator<Selection<Types...>> = true;

/// Calls `visit` with the entry's estimator, if that came from a member of this type.
template <class T, class Visit>
bool visit_as(const T* /*member*/, const ListEntry& entry, Visit& visit) {
  if constexpr (!Estimator<T>) {
    return visit_as(static_cast<const typename T::value_type*>(nullptr), entry, visit);
  } else {
    T* estimator = entry.as<T>();
    if (estimator != nullptr) visit(*estimator);
    return estimator != nullptr;
  }
}
template <class... Types, class Visit>
bool visit_as(const Selection<Types...>* /*member*/, const ListEntry& entry, Visit& visit) {
  return (visit_as(static_cast<const Types*>(nullptr), entry, visit) || ...);
}

}  // namespace detail

/// An estimator, or for a choice at run time a `std::optional` of one or
/// NamedObservables::estimators.
template <class T>
concept ListedEstimator = Estimator<T> || detail::is_optional_estimator<T>;

/// Estimators that measure together.
template <ListedEstimator... Members>
class EstimatorList : public detail::Estimators {
 public:
  explicit EstimatorList(Members... members) { (add(std::move(members)), ...); }

  /// The list with more estimators. An optional one whose `key` the list already has is left out.
  template <ListedEstimator... More>
  [[nodiscard]] EstimatorList<Members..., More...> with(More... more) const {
    EstimatorList own = *this;
    (own.make_room(more), ...);
    (own.add(std::move(more)), ...);
    return EstimatorList<Members..., More...>(std::move(own.entries), 0);
  }

  /// Calls `visit` with each estimator that is present.
  template <class Visit>
  void each(Visit visit) {
    for (const detail::ListEntry& entry : entries) visit_entry(entry, visit);
  }

 private:
  template <ListedEstimator...>
  friend class EstimatorList;

  EstimatorList(std::vector<detail::ListEntry> given, int /*erased*/) {
    entries = std::move(given);
  }

  template <class Visit>
  static bool visit_entry([[maybe_unused]] const detail::ListEntry& entry,
                          [[maybe_unused]] Visit& visit) {
    return (detail::visit_as(static_cast<const Members*>(nullptr), entry, visit) || ...);
  }

  template <class T>
  void add(T member) {
    if constexpr (Estimator<T>) {
      entries.push_back(detail::ListEntry(std::move(member), false));
    } else if constexpr (requires { member.entries; }) {
      for (detail::ListEntry& entry : member.entries) entries.push_back(std::move(entry));
    } else if (member) {
      const bool gives_way = std::same_as<T, IfApplicable<typename T::value_type>>;
      entries.push_back(detail::ListEntry(std::move(*member), gives_way));
    }
  }

  /// A type derived from a member inherits its key, but may report other observables.
  template <class Extra>
  void make_room([[maybe_unused]] Extra& extra) {
    if constexpr (Estimator<Extra>) {
      std::erase_if(entries, [](const detail::ListEntry& entry) {
        bool replaced = false;
        auto compare = [&]<class T>(T&) { replaced = std::derived_from<T, Extra>; };
        return entry.gives_way && visit_entry(entry, compare) && replaced;
      });
    } else if constexpr (requires { extra.entries; }) {
      for (const detail::ListEntry& own : entries) {
        std::erase_if(extra.entries, [&](const detail::ListEntry& entry) {
          return entry.traits.key == own.traits.key;
        });
      }
    } else {
      using Wanted = typename Extra::value_type;
      constexpr std::string_view key = detail::key_of<Wanted>();
      each([&]<class T>(T&) {
        const bool changes = std::derived_from<Wanted, T> && !std::same_as<Wanted, T>;
        if (!key.empty() && detail::key_of<T>() == key && !changes) extra.reset();
      });
    }
  }
};

}  // namespace meron
