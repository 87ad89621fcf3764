/// @file
/// The contract of an estimator, and the list in which a Simulator keeps them.
#pragma once

#include <concepts>
#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "meron/description/observer.hpp"
#include "meron/statistics/report.hpp"

namespace meron {

/// An estimator measures in three stages: per cluster, per configuration, and the final value.
///
/// - `prepare(system)` is called once and returns the number of sums (channels) per sweep.
/// - `cluster(cluster)` is optional, and sees each Cluster of a sweep.
/// - `head(step)` is optional, and sees each HeadStep of the sweep's worms.
/// - `configuration(snapshot, sums)` ends the sweep and sets the sums, which start at 0.
/// - `report(system, report)` names the observables and gives their formulas.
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

namespace detail {

inline void require_two_spins(std::string_view observable, const System& system) {
  if (system.layers == 2) return;
  refuse(observable, " needs a model with two spins, not ", system.layers, "; leave it out");
}

inline void require_pairs(std::string_view observable, const System& system) {
  if (system.has_pairs) return;
  refuse(observable, " needs hubbard, heisenberg or an even number of flavours; leave it out");
}

template <class T>
inline constexpr bool is_optional_estimator = false;
template <Estimator T>
inline constexpr bool is_optional_estimator<std::optional<T>> = true;

}  // namespace detail

/// An estimator, or a `std::optional` of one for a choice at run time.
template <class T>
concept ListedEstimator = Estimator<T> || detail::is_optional_estimator<T>;

/// Estimators that measure together. Channel 0 is the weight, and theirs follow in order.
template <ListedEstimator... Members>
class EstimatorList {
 public:
  explicit EstimatorList(Members... members) : members_(std::move(members)...) {}

  template <ListedEstimator... More>
  [[nodiscard]] EstimatorList<Members..., More...> with(More... more) const {
    return std::make_from_tuple<EstimatorList<Members..., More...>>(
        std::tuple_cat(members_, std::tuple<More...>(std::move(more)...)));
  }

  [[nodiscard]] bool follows_head() {
    bool follows = false;
    each([&](auto& member) { follows = follows || requires { member.head(HeadStep{}); }; });
    return follows;
  }

  /// Lays out the channels and returns the observables.
  Report prepare(const System& system) {
    Report report;
    first_.assign(1, 1);
    each([&](auto& member) {
      report.set_first_channel(first_.back());
      first_.push_back(first_.back() + member.prepare(system));
      member.report(system, report);
    });
    if (system.follows_head && system.settings.method != Method::worm) {
      detail::refuse("an estimator has a member `head`, but method = ",
                     name_of(system.settings.method), " runs no worms; use hubbard, heisenberg or ",
                     "flavours, with method = worm in continuous time");
    }
    return report;
  }

  [[nodiscard]] std::size_t channels() const { return first_.back(); }

  void cluster(const Cluster& cluster) {
    each([&]<class T>(T& member) {
      if constexpr (requires { member.cluster(cluster); }) {
        member.cluster(cluster);
      } else {
        static_assert(
            !requires { &T::cluster; },
            "meron: an estimator's `cluster` must take a `const meron::Cluster&`");
      }
    });
  }

  void head(const HeadStep& step) {
    each([&]<class T>(T& member) {
      if constexpr (requires { member.head(step); }) {
        member.head(step);
      } else {
        static_assert(
            !requires { &T::head; },
            "meron: an estimator's `head` must take a `const meron::HeadStep&`");
      }
    });
  }

  void configuration(const Snapshot& snapshot, std::vector<double>& sums) {
    sums.assign(channels(), 0);
    sums[0] = snapshot.weight;
    std::size_t k = 0;
    each([&](auto& member) {
      member.configuration(snapshot, std::span(sums).subspan(first_[k], first_[k + 1] - first_[k]));
      ++k;
    });
  }

  /// Calls `visit` with each estimator that is present.
  template <class Visit>
  void each(Visit visit) {
    const auto present = [&]<class T>(T& member) {
      if constexpr (Estimator<T>) {
        visit(member);
      } else if (member) {
        visit(*member);
      }
    };
    std::apply([&](auto&... members) { (present(members), ...); }, members_);
  }

 private:
  std::tuple<Members...> members_;
  std::vector<std::size_t> first_{1};
};

}  // namespace meron
