/// @file
/// From a two-point function C_ij to its tables: against distance, and against the wave vector.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <numbers>
#include <numeric>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "meron/estimators/site_pairs.hpp"
#include "meron/estimators/winding.hpp"
#include "meron/statistics/report.hpp"

namespace meron::detail {

/// The column `tau` = 0, β/intervals, ..., β.
inline Column time_column(int intervals, double beta) {
  constexpr int most = 1 << 16;
  if (intervals < 1 || intervals > most) {
    refuse("intervals = ", intervals, " of imaginary time is not allowed; give 1 to ", most);
  }
  Column column{"tau", {}};
  for (int k = 0; k <= intervals; ++k) column.values.push_back(beta * (1.0 * k / intervals));
  return column;
}

/// The columns of a table that has all rows of `places` at one time, then at the next.
inline std::vector<Column> repeated_in_time(const std::vector<Column>& places,
                                            const Column& times) {
  std::vector<Column> result;
  for (const Column& column : places) {
    std::vector<double>& values = result.emplace_back(Column{column.name, {}}).values;
    for (std::size_t k = 0; k < times.values.size(); ++k) {
      values.insert(values.end(), column.values.begin(), column.values.end());
    }
  }
  std::vector<double>& values = result.emplace_back(Column{times.name, {}}).values;
  for (const double time : times.values) values.insert(values.end(), places[0].values.size(), time);
  return result;
}

/// The Cartesian length of a displacement, to the nearest image across closed axes.
inline double shortest_distance(const Geometry& geometry, const std::vector<int>& displacement,
                                std::size_t from, std::size_t to) {
  const auto dot = [](const std::vector<double>& x, const std::vector<double>& y) {
    return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
  };
  const std::size_t axes = displacement.size();
  const auto closed = [&](std::size_t axis) { return geometry.boundaries[axis] != Boundary::open; };
  std::size_t images = 1;
  for (std::size_t axis = 0; axis < axes; ++axis) images *= closed(axis) ? 3U : 1U;
  double shortest = std::numeric_limits<double>::infinity();
  std::vector<double> r(geometry.basis[to].size());
  for (std::size_t image = 0; image < images; ++image) {
    for (std::size_t k = 0; k < r.size(); ++k)
      r[k] = geometry.basis[to][k] - geometry.basis[from][k];
    for (std::size_t axis = 0, digits = image; axis < axes; ++axis) {
      int cells = displacement[axis];
      if (closed(axis)) {
        cells += (static_cast<int>(digits % 3) - 1) * geometry.extents[axis];
        digits /= 3;
      }
      for (std::size_t k = 0; k < r.size(); ++k) r[k] += cells * geometry.cell_vectors[axis][k];
    }
    shortest = std::min(shortest, dot(r, r));
    // On a long, oblique lattice the nearest image is many periods away along the short axis.
    for (std::size_t axis = 0; axis < axes; ++axis) {
      const std::vector<double>& a = geometry.cell_vectors[axis];
      if (!closed(axis) || dot(a, a) == 0) continue;
      const double extent = geometry.extents[axis];
      const double shift = extent * std::round(dot(r, a) / (extent * dot(a, a)));
      shortest = std::min(shortest, dot(r, r) - (shift * ((2 * dot(r, a)) - (shift * dot(a, a)))));
    }
  }
  return std::sqrt(std::max(shortest, 0.0));
}

/// Lays out two tables, and fills them from the sums of C_ij over each class of SitePairs.
///
/// - `<name>_correlation` is the mean of C_ij over the pairs of one displacement. Its columns are
///   `dx`, `dy`, ... in cells, `basis_from` and `basis_to` if a cell has several sites, `distance`,
///   and the number of `pairs`. A bare graph has only the last two, and counts distance in links.
/// - `<name>_structure_factor` is Σ_ij cos k·(x_j - x_i) C_ij/V, with x the cell of a site and the
///   columns `k_x`, `k_y`, ... Where no wave vector gives the sign of the sublattice (with a basis,
///   or on a bare graph), the rows repeat with that sign, and a column `staggered` tells them
///   apart.
template <class Real = double>
class CorrelationTables {
 public:
  explicit CorrelationTables(const Graph& graph) : pairs_(graph), sites_(graph.sites()) {
    const std::vector<Real> ones(sites_, 1);
    std::vector<Real> signs;
    signs.reserve(sites_);
    for (Site site = 0; site < sites_; ++site) signs.push_back(graph.side(site) == 0 ? 1 : -1);
    counts_ = products(ones, ones);
    stagger_ = products(signs, signs);
    bool staggers = graph.bipartite() && (graph.geometry().basis.size() != 1 || !pairs_.on_grid());
    for (std::size_t k = 0; k < counts_.size(); ++k) {
      counts_[k] = std::round(counts_[k]);
      staggers = staggers && std::abs(std::round(stagger_[k])) == counts_[k];
      stagger_[k] = stagger_[k] < 0 ? -1 : 1;
    }
    if (!staggers) stagger_.clear();
    if (pairs_.on_grid()) {
      lay_out_grid(graph.geometry());
    } else {
      lay_out_links();
    }
    lay_out_wave_vectors();
  }

  [[nodiscard]] const SitePairs<Real>& pairs() const { return pairs_; }

  /// The sums of `matrix(i, j)` over each class.
  template <class Matrix>
  [[nodiscard]] std::vector<Real> sums_of(const Matrix& matrix) const {
    std::vector<Real> sums(pairs_.classes());
    for (Site i = 0; i < sites_; ++i) {
      for (Site j = 0; j < sites_; ++j) sums[pairs_.class_of(i, j)] += matrix(i, j);
    }
    return sums;
  }

  /// Turns the sums of ⟨A_i A_j⟩ into those of ⟨(A_i - a)(A_j - a)⟩, where a is the mean of
  /// `local` = ⟨A_i⟩ over the sites.
  [[nodiscard]] std::vector<Real> centred(std::vector<Real> sums, std::vector<Real> local) const {
    const Real mean =
        std::accumulate(local.begin(), local.end(), Real{}) / static_cast<Real>(sites_);
    for (Real& value : local) value = mean - (2 * value);
    pairs_.add_products(std::vector<Real>(sites_, mean), local, sums);
    return sums;
  }

  [[nodiscard]] const std::vector<Column>& correlation_columns() const { return separations_; }
  [[nodiscard]] std::vector<Real> correlation(std::span<const Real> sums) const {
    std::vector<Real> values;
    values.reserve(rows_.size());
    for (std::size_t row = 0; row < separations_.front().values.size(); ++row) {
      values.push_back(sums[rows_[row].pair_class] / counts_[rows_[row].pair_class]);
    }
    return values;
  }

  [[nodiscard]] const std::vector<Column>& structure_columns() const { return wave_vectors_; }
  [[nodiscard]] std::vector<Real> structure_factor(std::span<const Real> sums) const {
    std::vector<Real> values;
    for (const bool staggered : {false, true}) {
      if (staggered && stagger_.empty()) break;
      std::vector<std::complex<Real>> folded(cells_.size());
      for (const Row& row : rows_) {
        folded[row.cell] +=
            sums[row.pair_class] * row.share * (staggered ? stagger_[row.pair_class] : 1);
      }
      cells_.transform(std::span(folded));
      for (const auto& value : folded) values.push_back(value.real() / static_cast<Real>(sites_));
    }
    return values;
  }

  /// Adds both tables to a report. `sums(Averages)` gives the sums over each class.
  template <class Sums>
  static void report(const std::shared_ptr<const CorrelationTables>& tables,
                     const std::string& name, Report& report, const Sums& sums) {
    report.add_table(name + "_correlation", tables->correlation_columns(),
                     [tables, sums](Averages mean) { return tables->correlation(sums(mean)); });
    report.add_table(
        name + "_structure_factor", tables->structure_columns(),
        [tables, sums](Averages mean) { return tables->structure_factor(sums(mean)); });
  }

 private:
  struct Row {
    std::size_t pair_class;
    std::size_t cell;  // the displacement modulo the extents
    Real share;        // of the class's pairs: ½ if the reverse displacement is another row
  };

  [[nodiscard]] std::vector<Real> products(const std::vector<Real>& f,
                                           const std::vector<Real>& g) const {
    std::vector<Real> sums(pairs_.classes());
    pairs_.add_products(f, g, sums);
    return sums;
  }

  void lay_out_links() {
    separations_ = {{"distance", {}}, {"pairs", {}}};
    for (std::size_t links = 0; links < pairs_.classes(); ++links) {
      rows_.push_back({links, 0, 1});
      if (links + 2 >= pairs_.classes()) continue;  // pairs that no path joins have no distance
      separations_[0].values.push_back(static_cast<double>(links));
      separations_[1].values.push_back(counts_[links]);
    }
  }

  /// Displacements run 0, 1, ... and then through the negative ones up to -1.
  void lay_out_grid(const Geometry& geometry) {
    cells_ = CellGrid(geometry.extents);
    const std::size_t axes = geometry.extents.size();
    const std::size_t basis = geometry.basis.size();
    std::vector<int> spans = geometry.extents;
    for (std::size_t axis = 0; axis < axes; ++axis) {
      if (geometry.boundaries[axis] == Boundary::open) spans[axis] = (2 * spans[axis]) - 1;
      separations_.push_back({"d" + axis_name(axis), {}});
    }
    if (basis > 1) separations_.insert(separations_.end(), {{"basis_from", {}}, {"basis_to", {}}});
    separations_.insert(separations_.end(), {{"distance", {}}, {"pairs", {}}});

    const CellGrid displacements(spans);
    for (std::size_t row = 0; row < basis * basis * displacements.size(); ++row) {
      const std::size_t point = row % displacements.size();
      const std::size_t from = row / displacements.size() / basis;
      const std::size_t to = row / displacements.size() % basis;
      std::vector<int> d = displacements.coordinates(point);
      for (std::size_t axis = 0; axis < axes; ++axis) {
        if (2 * d[axis] > spans[axis]) d[axis] -= spans[axis];
      }
      const std::size_t pair_class = pairs_.class_of(d, from, to);
      if (counts_[pair_class] == 0) continue;
      const Real share = from == to && displacements.point(d, -1) == point ? 1 : 0.5;
      rows_.push_back({pair_class, cells_.point(d), share});
      auto column = separations_.begin();
      const auto append = [&](auto value) {
        column++->values.push_back(static_cast<double>(value));
      };
      for (const int cells : d) append(cells);
      if (basis > 1) {
        append(from);
        append(to);
      }
      append(shortest_distance(geometry, d, from, to));
      append(share * counts_[pair_class]);
    }
  }

  void lay_out_wave_vectors() {
    const std::size_t axes = cells_.extents().size();
    for (std::size_t axis = 0; axis < axes; ++axis)
      wave_vectors_.push_back({"k_" + axis_name(axis), {}});
    const bool tells_sign = !stagger_.empty() || axes == 0;  // a table needs a column
    if (tells_sign) wave_vectors_.push_back({"staggered", {}});
    for (std::size_t row = 0; row < cells_.size() * (stagger_.empty() ? 1 : 2); ++row) {
      const std::vector<int> mode = cells_.coordinates(row % cells_.size());
      for (std::size_t axis = 0; axis < axes; ++axis) {
        wave_vectors_[axis].values.push_back(std::numbers::pi *
                                             (2.0 * mode[axis] / cells_.extents()[axis]));
      }
      if (tells_sign) wave_vectors_.back().values.push_back(row < cells_.size() ? 0 : 1);
    }
  }

  SitePairs<Real> pairs_;
  std::size_t sites_;
  CellGrid cells_;
  std::vector<Real> counts_;  // of the pairs of each class
  std::vector<Real>
      stagger_;  // the product of the sublattice signs in each class, if it is reported
  std::vector<Row> rows_;
  std::vector<Column> separations_;
  std::vector<Column> wave_vectors_;
};

/// Adds the tables of the exact `matrix` = ⟨A_i A_j⟩, about the mean of `local` = ⟨A_i⟩.
template <class Real, class Exact, class Matrix, class Vector>
void add_exact_correlation(Exact& exact, const std::string& name, const Matrix& matrix,
                           const Vector& local) {
  const CorrelationTables<Real> tables(exact.system().graph);
  const std::vector<Real> sums =
      tables.centred(tables.sums_of(matrix), std::vector<Real>(local.begin(), local.end()));
  exact.add_table(name + "_correlation", tables.correlation_columns(), tables.correlation(sums));
  exact.add_table(name + "_structure_factor", tables.structure_columns(),
                  tables.structure_factor(sums));
}

}  // namespace meron::detail
