/// @file
/// The observables that can be asked for by name, as the driver's `--measure` does.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/estimators/correlation_matrix.hpp"
#include "meron/estimators/correlations.hpp"
#include "meron/estimators/density.hpp"
#include "meron/estimators/dimers.hpp"
#include "meron/estimators/green_function.hpp"
#include "meron/estimators/local_density.hpp"
#include "meron/estimators/order.hpp"
#include "meron/estimators/order_parameter.hpp"
#include "meron/estimators/pair_correlation.hpp"
#include "meron/estimators/specific_heat.hpp"
#include "meron/estimators/spin.hpp"
#include "meron/estimators/superfluid_density.hpp"
#include "meron/estimators/time_correlations.hpp"

namespace meron {
namespace detail {

/// A new observable is one more type here, at the end: checkpoints store the sums in this order.
/// Its `key` is its name, and any `aliases` are other names. If it has `default_intervals`, it is
/// constructed from the intervals.
template <template <class...> class List>
using Catalogue =
    List<Compressibility, SpecificHeat, StaggeredStructureFactor, LocalDensity, DensityCorrelation,
         SpinCorrelation, PairCorrelation, PairTimeCorrelation, StaggeredDensity, SpinMagnetization,
         DensityTimeCorrelation, SpinTimeCorrelation, GreenFunction, BinderRatio, CorrelationLength,
         DimerSusceptibility, SuperfluidDensity, CorrelationMatrix, SpinCorrelationMatrix,
         OrderParameter>;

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

  /// The key for an alias, and any other name as it is.
  static std::string_view resolve(std::string_view name) {
    ((name = has_alias<Types>(name) ? Types::key : name), ...);
    return name;
  }

  static Selection<Types...> make(std::span<const std::string> names, std::optional<int> intervals,
                                  std::optional<int> range, const OrderPattern& order,
                                  const WaveVectors& waves) {
    Selection<Types...> chosen;
    ((std::ranges::find(names, Types::key) == names.end()
          ? void()
          : chosen.entries.push_back(
                ListEntry(make_one<Types>(intervals, range, order, waves), false))),
     ...);
    return chosen;
  }

 private:
  template <class T>
  static bool has_alias([[maybe_unused]] std::string_view name) {
    if constexpr (requires { T::aliases; }) return std::ranges::count(T::aliases, name) > 0;
    return false;
  }

  template <class T>
  static T make_one([[maybe_unused]] std::optional<int> intervals,
                    [[maybe_unused]] std::optional<int> range,
                    [[maybe_unused]] const OrderPattern& order,
                    [[maybe_unused]] const WaveVectors& waves) {
    if constexpr (std::same_as<T, GreenFunction>) {
      return T(intervals.value_or(T::default_intervals), range, waves);
    } else if constexpr (MeasuredInTime<T>) {
      return T(intervals.value_or(T::default_intervals));
    } else if constexpr (std::derived_from<T, OfOrder>) {
      return T(order);
    } else {
      return T{};
    }
  }
};

}  // namespace detail

/// Observables that are chosen at run time. One Simulator type serves every choice.
class NamedObservables {
 public:
  NamedObservables() = default;

  /// `time_intervals` is the number of steps of the tables in imaginary time. `green_range` and
  /// `waves` are those of the GreenFunction, and `order` is that of BinderRatio,
  /// CorrelationLength and OrderParameter.
  /// @throws InputError for an unknown name, or for a value that no observable uses.
  explicit NamedObservables(std::span<const std::string> names,
                            std::optional<int> time_intervals = {},
                            std::optional<int> green_range = {},
                            std::optional<OrderPattern> order = {}, WaveVectors waves = {})
      : intervals_(time_intervals),
        range_(green_range),
        order_(order.value_or(OrderPattern{})),
        waves_(std::move(waves)) {
    const std::vector<std::string_view> known = available();
    for (const std::string& name : names) {
      if (std::ranges::find(known, key_for(name)) != known.end()) continue;
      detail::refuse("measure = '", name.substr(0, 60),
                     "' is unknown; use one of: ", joined(known));
    }
    for (const std::string_view key : known) {
      if (std::ranges::find(names, key, key_for) != names.end()) names_.emplace_back(key);
    }
    const bool green = std::ranges::find(names_, GreenFunction::key) != names_.end();
    if (range_ && !green) {
      detail::refuse("green-range = ", *range_, " has no use; add --measure ", GreenFunction::key);
    }
    if (!waves_.points.empty() && !green) {
      detail::refuse(detail::option_name(waves_), " has no use; add --measure ", GreenFunction::key,
                     ". The other tables have all wave vectors");
    }
    if (order && std::ranges::none_of(names_, is_of_order)) {
      detail::refuse("order = ", detail::clipped(order->name()), " has no use; add --measure ",
                     joined(of_order()));
    }
    const std::vector<std::string_view> in_time = All::keys(true);
    if (intervals_ && std::ranges::find_first_of(names_, in_time) == names_.end()) {
      detail::refuse("time-intervals = ", *intervals_, " has no use; add --measure ",
                     joined(in_time));
    }
  }

  [[nodiscard]] static std::vector<std::string_view> available() { return All::keys(false); }
  /// The one of `available` that gives an observable such as `correlation_ratio`; else the name.
  [[nodiscard]] static std::string_view key_for(std::string_view name) {
    return All::resolve(name);
  }
  /// Whether this observable depends on the OrderPattern.
  [[nodiscard]] static bool is_of_order(std::string_view name) {
    return std::ranges::count(of_order(), key_for(name)) > 0;
  }
  /// The chosen ones, each once and in the order of `available`.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// They go where a Simulator, `exact` or `make_point` takes an extra estimator. Those that the
  /// model reports anyway are left out.
  template <class Types = detail::Catalogue<detail::CatalogueOf>>  // compiled only on use
  [[nodiscard]] auto estimators() const {
    return Types::make(names_, intervals_, range_, order_, waves_);
  }

 private:
  using All = detail::Catalogue<detail::CatalogueOf>;

  static std::vector<std::string_view> of_order() {
    return {BinderRatio::key, CorrelationLength::key, OrderParameter::key};
  }

  static std::string joined(const std::vector<std::string_view>& names) {
    std::string text;
    for (const std::string_view name : names)
      text += detail::concat(text.empty() ? "" : ", ", name);
    return text;
  }

  std::vector<std::string> names_;
  std::optional<int> intervals_;
  std::optional<int> range_;
  OrderPattern order_;
  WaveVectors waves_;
};

}  // namespace meron
