/// @file
/// Equal-time correlations of all pairs of sites, for lattices that are not uniform.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "meron/estimators/correlations.hpp"

namespace meron {

/// The most sites of a correlation matrix, whose table has their square as rows.
inline constexpr Site max_matrix_sites = 1024;

namespace detail {

/// As SitePairs, with a class for each pair {i, j}.
struct AllPairs {
  Site sites = 0;

  [[nodiscard]] std::size_t classes() const { return class_of(sites, 0); }
  [[nodiscard]] static std::size_t class_of(std::size_t i, std::size_t j) {
    return (std::max(i, j) * (std::max(i, j) + 1) / 2) + std::min(i, j);
  }
  void add_products(std::span<const double> f, std::span<const double> g,
                    std::span<double> sums) const {
    for (Site i = 0; i < sites; ++i) {
      const std::span<double> row = sums.subspan(class_of(i, 0), i + 1);
      for (Site j = 0; j < i; ++j) row[j] += (f[i] * g[j]) + (f[j] * g[i]);
      row[i] += f[i] * g[i];
    }
  }

  [[nodiscard]] std::vector<Column> columns() const {
    std::vector<Column> columns{{"i", {}}, {"j", {}}};
    for (Site i = 0; i < sites; ++i) {
      for (Site j = 0; j < sites; ++j) {
        columns[0].values.push_back(i);
        columns[1].values.push_back(j);
      }
    }
    return columns;
  }

  /// ⟨(A_i - a)(A_j - a)⟩ from `product(i, j)` = ⟨A_i A_j⟩, where a is the mean of `local` = ⟨A_i⟩.
  template <class Product>
  [[nodiscard]] std::vector<double> centred(const Product& product,
                                            const std::vector<double>& local) const {
    const double a = std::accumulate(local.begin(), local.end(), 0.0) / sites;
    std::vector<double> values;
    values.reserve(std::size_t{sites} * sites);
    for (Site i = 0; i < sites; ++i) {
      for (Site j = 0; j < sites; ++j) {
        values.push_back(product(i, j) + (a * (a - (local[i] + local[j]))));
      }
    }
    return values;
  }
};

/// The channels hold the sums of ⟨A_i A_j⟩ for each pair, in both orders, and then ⟨A_i⟩.
template <Diagonal Operator>
class DiagonalMatrix {
 public:
  static constexpr std::string_view key =
      Operator == Diagonal::spin ? "spin_correlation_matrix" : "correlation_matrix";
  static constexpr std::array aliases{
      Operator == Diagonal::spin ? key : std::string_view("density_correlation_matrix")};

  std::size_t prepare(const System& system) {
    require_equal_time_slice(key, system);
    operator_ = DiagonalOperator(Operator, system, key);
    pairs_ = {system.graph.sites()};
    beta_ = system.beta();
    if (pairs_.sites > max_matrix_sites) {
      refuse(key, " is limited to ", max_matrix_sites, " sites, not ", pairs_.sites, "; measure ",
             DiagonalCorrelation<Operator>::key, " against the displacement");
    }
    return pairs_.classes() + pairs_.sites;
  }

  void cluster(const Cluster& cluster) { operator_.add(at_time_zero(cluster, beta_), slice_); }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    slice_.add_correlations(snapshot, pairs_, pairs_.sites, sums.first(pairs_.classes()));
    if (operator_.has_means()) slice_.add_means(snapshot, sums.subspan(pairs_.classes()));
    slice_.clear();
  }

  void report(const System& system, Report& report) const {
    report.add_table(std::string(key), pairs_.columns(), [pairs = pairs_](Averages mean) {
      std::vector<double> local(pairs.sites);
      for (Site i = 0; i < pairs.sites; ++i) local[i] = mean[pairs.classes() + i];
      return pairs.centred(
          [&](Site i, Site j) { return mean[AllPairs::class_of(i, j)] / (i == j ? 1 : 2); }, local);
    });
    DiagonalTerms(Operator, system).set_matrix(report, std::string(key));
  }

  void exact(auto& exact) const {
    const auto& solver = exact.solver();
    constexpr bool spin = Operator == Diagonal::spin;
    const auto products = spin ? solver.spin_correlation() : solver.density_correlation();
    const auto local = spin ? solver.local_spin() : solver.local_density();
    const AllPairs pairs{exact.system().graph.sites()};
    exact.add_table(std::string(key), pairs.columns(),
                    pairs.centred(products, std::vector<double>(local.begin(), local.end())));
  }

 private:
  AllPairs pairs_;
  double beta_ = 0;
  DiagonalOperator operator_;
  EqualTimeSums slice_;
};

}  // namespace detail

/// The table `correlation_matrix` against the sites `i` and `j`: the C_ij of DensityCorrelation.
using CorrelationMatrix = detail::DiagonalMatrix<detail::Diagonal::density>;

/// The table `spin_correlation_matrix`: the same for the C_ij of SpinCorrelation.
using SpinCorrelationMatrix = detail::DiagonalMatrix<detail::Diagonal::spin>;

}  // namespace meron
