/// @file
/// The observables that can be asked for by name, as the driver's `--measure` does.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/estimators/correlations.hpp"
#include "meron/estimators/density.hpp"
#include "meron/estimators/density_time_correlation.hpp"
#include "meron/estimators/local_density.hpp"
#include "meron/estimators/pair_correlation.hpp"
#include "meron/estimators/specific_heat.hpp"
#include "meron/estimators/spin.hpp"

namespace meron {
namespace detail {

/// A new observable is one more type here, at the end: checkpoints store the sums in this order.
/// Its `key` is its name. If it has `default_intervals`, it is constructed from the intervals.
template <template <class...> class List>
using Catalogue = List<Compressibility, SpecificHeat, StaggeredStructureFactor, LocalDensity,
                       DensityCorrelation, SpinCorrelation, PairCorrelation, PairTimeCorrelation,
                       StaggeredDensity, SpinMagnetization, DensityTimeCorrelation>;

template <class T>
concept MeasuredInTime = requires { T::default_intervals; };

template <class... Types>
struct CatalogueOf {
  static std::vector<std::string_view> keys(bool only_in_time) {
    std::vector<std::string_view> names;
    for (const auto& [key, in_time] : {std::pair(Types::key, MeasuredInTime<Types>)...}) {
      if (in_time || !only_in_time) names.push_back(key);
    }
    return names;
  }

  static OptionalGroup<Types...> make(std::span<const std::string> names,
                                      std::optional<int> intervals) {
    return {{make_one<Types>(names, intervals)...}};
  }

 private:
  template <class T>
  static std::optional<T> make_one(std::span<const std::string> names,
                                   [[maybe_unused]] std::optional<int> intervals) {
    if (std::ranges::find(names, T::key) == names.end()) return {};
    if constexpr (MeasuredInTime<T>) return T(intervals.value_or(T::default_intervals));
    return T{};
  }
};

}  // namespace detail

/// Observables that are chosen at run time. One Simulator type serves every choice.
class NamedObservables {
 public:
  NamedObservables() = default;

  /// `time_intervals` is the number of steps of the tables in imaginary time.
  /// @throws InputError for an unknown name, or for intervals without such a table.
  explicit NamedObservables(std::span<const std::string> names,
                            std::optional<int> time_intervals = {})
      : intervals_(time_intervals) {
    const std::vector<std::string_view> known = available();
    for (const std::string& name : names) {
      if (std::ranges::find(known, name) != known.end()) continue;
      detail::refuse("measure = '", name.substr(0, 60),
                     "' is unknown; use one of: ", joined(known));
    }
    for (const std::string_view key : known) {
      if (std::ranges::find(names, key) != names.end()) names_.emplace_back(key);
    }
    const std::vector<std::string_view> in_time = All::keys(true);
    if (intervals_ && std::ranges::find_first_of(names_, in_time) == names_.end()) {
      detail::refuse("time-intervals = ", *intervals_, " has no use; add --measure ",
                     joined(in_time));
    }
  }

  [[nodiscard]] static std::vector<std::string_view> available() { return All::keys(false); }
  /// The chosen ones, each once and in the order of `available`.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// They go where a Simulator, `exact` or `make_point` takes an extra estimator. Those that the
  /// model reports anyway are left out.
  template <class Types = detail::Catalogue<detail::CatalogueOf>>  // compiled only on use
  [[nodiscard]] auto estimators() const {
    return Types::make(names_, intervals_);
  }

 private:
  using All = detail::Catalogue<detail::CatalogueOf>;

  static std::string joined(const std::vector<std::string_view>& names) {
    std::string text;
    for (const std::string_view name : names)
      text += detail::concat(text.empty() ? "" : ", ", name);
    return text;
  }

  std::vector<std::string> names_;
  std::optional<int> intervals_;
};

}  // namespace meron
