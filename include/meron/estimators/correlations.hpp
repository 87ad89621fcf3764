/// @file
/// Equal-time correlations of the density and the spin, and their structure factors.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/estimators/correlation_tables.hpp"
#include "meron/estimators/equal_time.hpp"
#include "meron/estimators/estimator.hpp"
#include "meron/estimators/marks.hpp"
#include "meron/estimators/moments.hpp"
#include "meron/estimators/term_sizes.hpp"

namespace meron {
namespace detail {

/// The A_i of a correlation: n_i - N/2, or the spin. For one layer they are the same.
class DiagonalOperator {
 public:
  DiagonalOperator() = default;
  DiagonalOperator(Diagonal which, const System& system, std::string_view observable)
      : of_difference_(which == Diagonal::spin && system.layers == 2),
        has_means_(!of_difference_ || system.polarized) {
    if (which == Diagonal::density || system.layers <= 2) return;
    refuse(observable, " is not defined for flavours = ", system.layers, "; measure density",
           observable.substr(observable.find('_')));
  }

  /// If not, a symmetry makes ⟨A_i⟩ = 0.
  [[nodiscard]] bool has_means() const { return has_means_; }

  void add(const Cluster& cluster, EqualTimeSums& sums) const {
    const FlipSums& flips = cluster.flips;
    if (of_difference_) {
      sums.add(cluster, flips.spin_mean / 4, flips.spin_square / 16);  // S³ = (o↑ - o↓) q/4
    } else {
      sums.add(cluster, flips.mean / 2, flips.square / 4);
    }
  }

 private:
  bool of_difference_ = false;
  bool has_means_ = true;
};

/// The channels hold the sums of ⟨A_i A_j⟩ over each class of pairs, then ⟨A_i⟩ unless it is 0.
/// Meron worms add their share of the same sums, and their norm.
template <Diagonal Operator, class Real = double>
class DiagonalCorrelation {
 public:
  static constexpr std::string_view key =
      Operator == Diagonal::spin ? "spin_correlation" : "density_correlation";

  std::size_t prepare(const System& system) {
    require_equal_time_slice(key, system);
    operator_ = DiagonalOperator(Operator, system, key);
    tables_ = std::make_shared<const Tables>(system.graph);
    sites_ = system.graph.sites();
    beta_ = system.beta();
    sublattice_ = system.graph.description().sublattice;
    if (!system.shows(Feature::marks)) return first_of_worms();
    visits_.assign(tables_->pairs().classes(), 0);
    return first_of_worms() + visits_.size() + MarkNorm::channels;
  }

  void mark_step(const MarkStep& step) {
    const double sign = sublattice_[step.site] == sublattice_[step.tail] ? 1 : -1;
    visits_[tables_->pairs().class_of(step.tail, step.site)] +=
        sign * equal_time_weight(step, beta_);
  }

  void cluster(const Cluster& cluster) { operator_.add(at_time_zero(cluster, beta_), slice_); }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    const std::size_t classes = tables_->pairs().classes();
    if (snapshot.marks.share < 1) {
      slice_.add_correlations(snapshot, tables_->pairs(), sites_, sums.first(classes));
    }
    if (operator_.has_means()) slice_.add_means(snapshot, sums.subspan(classes, sites_));
    slice_.clear();
    if (!visits_.empty()) mix_in_worms(snapshot, sums);
  }

  void report(const System& system, Report& report) const {
    Tables::report(tables_, name(), report,
                   [tables = tables_, means = operator_.has_means() ? sites_ : 0,
                    first = first_of_worms(), has_worms = !visits_.empty()](Averages mean) {
                     std::vector<Real> sums(tables->pairs().classes());
                     std::vector<Real> local(means);
                     for (std::size_t k = 0; k < sums.size(); ++k) sums[k] = mean[k];
                     const MarkNorm norm(first + sums.size());
                     for (std::size_t k = 0; has_worms && k < sums.size(); ++k) {
                       sums[k] += norm.value(mean, first + k);
                     }
                     for (std::size_t k = 0; k < means; ++k) local[k] = mean[sums.size() + k];
                     return means == 0 ? sums : tables->centred(std::move(sums), std::move(local));
                   });
    for (const char* table : {"_correlation", "_structure_factor"}) {
      DiagonalTerms(Operator, system).set_correlation(report, name() + table);
    }
  }

  void exact(auto& exact) const {
    const auto& solver = exact.solver();
    if constexpr (Operator == Diagonal::spin) {
      add_exact_correlation<Real>(exact, name(), solver.spin_correlation(), solver.local_spin());
    } else {
      add_exact_correlation<Real>(exact, name(), solver.density_correlation(),
                                  solver.local_density());
    }
  }

 private:
  using Tables = CorrelationTables<Real>;

  static std::string name() { return Operator == Diagonal::spin ? "spin" : "density"; }

  [[nodiscard]] std::size_t first_of_worms() const {
    return tables_->pairs().classes() + (operator_.has_means() ? sites_ : 0);
  }

  /// The worms leave out ν² = ¼ on one site.
  void mix_in_worms(const Snapshot& snapshot, std::span<double> sums) {
    const double share = snapshot.marks.share;
    for (std::size_t k = 0; k < visits_.size(); ++k) {
      sums[k] *= 1 - share;
      sums[first_of_worms() + k] =
          share * static_cast<double>(sites_) * std::exchange(visits_[k], 0);
    }
    for (Site site = 0; site < sites_; ++site) {
      sums[tables_->pairs().class_of(site, site)] += share * snapshot.weight / 4;
    }
    MarkNorm(first_of_worms() + visits_.size()).set(snapshot, sums);
  }

  std::shared_ptr<const Tables> tables_;
  std::size_t sites_ = 0;
  double beta_ = 0;
  DiagonalOperator operator_;
  EqualTimeSums slice_;
  std::vector<std::uint8_t> sublattice_;
  std::vector<double> visits_;  // by meron worms
};

}  // namespace detail

/// The tables `density_correlation` and `density_structure_factor` of ⟨(n_i - n)(n_j - n)⟩, where n
/// is the mean density of the whole lattice.
using DensityCorrelation = detail::DiagonalCorrelation<detail::Diagonal::density>;

/// The tables `spin_correlation` and `spin_structure_factor` of ⟨(S_i - m)(S_j - m)⟩, where m is
/// the mean spin. S is (n↑ - n↓)/2 for two layers, and n - ½ for one: the component along the
/// field.
using SpinCorrelation = detail::DiagonalCorrelation<detail::Diagonal::spin>;

/// `staggered_structure_factor` = ⟨O²⟩/V at equal times, with O = Σ ±ν_i summed over the layers.
class StaggeredStructureFactor {
 public:
  static constexpr std::string_view key = "staggered_structure_factor";

  std::size_t prepare(const System& system) {
    system.graph.require_bipartite(key);
    detail::require_equal_time_slice(key, system);
    sublattice_ = system.graph.description().sublattice;
    beta_ = system.beta();
    return detail::MixedScalar::channels(system);
  }

  void mark_step(const detail::MarkStep& step) {
    visits_ += detail::equal_time_weight(step, beta_);
  }

  void cluster(const Cluster& cluster) {
    order_.add(at_time_zero(cluster, beta_), detail::staggered_charge(cluster, sublattice_));
  }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    const double on_site = static_cast<double>(sublattice_.size()) / 4;
    detail::MixedScalar::set(snapshot, sums, order_.take(snapshot).second,
                             std::exchange(visits_, 0), on_site);
  }

  static void report(const System& system, Report& report) {
    report.add("staggered_structure_factor", [system](Averages mean) {
      return detail::MixedScalar::value(system, mean, system.volume());
    });
  }

  void exact(auto& exact) const {
    exact.system().graph.require_bipartite(key);
    exact.add("staggered_structure_factor", exact.solver().staggered_structure_factor());
  }

 private:
  std::vector<std::uint8_t> sublattice_;
  double beta_ = 0;
  Moments order_;
  double visits_ = 0;  // by meron worms
};

}  // namespace meron
