#include "recorded_sweep.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "meron/estimators/equal_time.hpp"
#include "meron/estimators/local_density.hpp"
#include "meron/estimators/moments.hpp"
#include "meron/support/random.hpp"
#include "meron/worldlines/vertex.hpp"

namespace driver {
namespace {

using meron::input::refuse;

constexpr int most_drawn_layers = 4;  // FlipSums has the moments of o up to the fourth

// The flip sums of the powers of o x + s y, where s = o↑ - o↓. One of o and s is 0, and s² = 4 or
// 0.
meron::FlipSums powers_of(const meron::FlipSums& flips, double x, double y) {
  return {.weight = flips.weight,
          .mean = (flips.mean * x) + (flips.spin_mean * y),
          .square = (flips.square * x * x) + (flips.spin_square * y * y),
          .cube = (flips.cube * x * x * x) + (4 * flips.spin_mean * y * y * y),
          .fourth = (flips.fourth * x * x * x * x) + (4 * flips.spin_square * y * y * y * y)};
}

// The weight of the flips with Σ o_f = total: the flip sum of the polynomial in o that is 1 there,
// and 0 at the other totals.
double weight_of_total(const meron::FlipSums& flips, int layers, int total) {
  std::array sums{flips.weight, flips.mean, flips.square, flips.cube, flips.fourth};
  for (int other = -layers; other <= layers; other += 2) {
    for (std::size_t k = 0; other != total && k + 1 < sums.size(); ++k) {
      sums[k] = (sums[k + 1] - (other * sums[k])) / (total - other);
    }
  }
  return sums[0];
}

// Σ o_f and, for two layers, o↑ - o↓.
std::pair<int, int> draw_flips(const meron::FlipSums& flips, int layers, meron::Random& random) {
  double left = random.uniform() * flips.weight;
  int total = -layers;
  for (; total < layers; total += 2) {
    left -= weight_of_total(flips, layers, total);
    if (left < 0) break;
  }
  if (layers != 2 || total != 0) return {total, 0};
  const double up = (flips.spin_square + (2 * flips.spin_mean)) / 2;
  return {0, random.uniform() * flips.spin_square < up ? 2 : -2};
}

}  // namespace

SweptSystem::SweptSystem(meron::System given) : system(std::move(given)) {
  for (const meron::Column& column : meron::detail::site_columns(system.graph)) {
    if (column.name == "site") continue;
    positions.insert(positions.end(), column.values.begin(), column.values.end());
  }
}

RecordedSweep RecordedSweep::trial(std::shared_ptr<const SweptSystem> system) {
  RecordedSweep sweep(std::move(system));
  const double layers = sweep.system().layers;
  for (meron::Site site = 0; site < sweep.system().graph.sites(); ++site) {
    sweep.add_site(site, {.square = layers,
                          .spin_square = layers == 2 ? 2.0 : 0.0,
                          .fourth = layers * ((3 * layers) - 2)});
  }
  sweep.finish({.needs = sweep.system().needs});
  return sweep;
}

RecordedSweep RecordedSweep::of_state(std::shared_ptr<const SweptSystem> system, std::size_t state,
                                      double probability) {
  RecordedSweep sweep(std::move(system));
  const meron::Site sites = sweep.system().graph.sites();
  const auto layers = static_cast<meron::Site>(sweep.system().layers);
  for (meron::Site site = 0; site < sites; ++site) {
    const auto flip = [&](meron::Site layer) {
      return ((state >> ((layer * sites) + site)) & 1) != 0 ? 1.0 : -1.0;
    };
    double o = 0;
    for (meron::Site layer = 0; layer < layers; ++layer) o += flip(layer);
    const double s = layers == 2 ? flip(0) - flip(1) : 0;
    sweep.add_site(site, {.mean = o,
                          .square = o * o,
                          .spin_square = s * s,
                          .spin_mean = s,
                          .cube = o * o * o,
                          .fourth = o * o * o * o});
  }
  sweep.finish({.weight = probability, .factor = probability, .needs = sweep.system().needs});
  return sweep;
}

void RecordedSweep::add_site(meron::Site site, const meron::FlipSums& flips) {
  pieces_.push_back(
      {{.length = system().beta(), .charge = 1, .flips = flips}, flips, {{site, 1}}, {{site, 1}}});
}

void RecordedSweep::add(const meron::Cluster& cluster) {
  const double beta = system().beta();
  Piece& piece = pieces_.emplace_back(Piece{cluster, meron::at_time_zero(cluster, beta).flips});
  piece.cluster.slice = {};
  piece.cluster.segments = {};
  piece.at_zero.reserve(cluster.slice.size());
  piece.over_time.reserve(cluster.segments.size());
  for (const auto [site, q] : cluster.slice) piece.at_zero.push_back({site, 1.0 * q});
  for (const auto [site, q, from, to] : cluster.segments) {
    piece.over_time.push_back({site, q * (to - from) / beta});
  }
}

void RecordedSweep::finish(const meron::Snapshot& snapshot) {
  snapshot_ = snapshot;
  snapshot_.bonds = {};
  snapshot_.bond_places = {};
  bonds_.assign(snapshot.bonds.begin(), snapshot.bonds.end());
  bonds_.resize(meron::max_bond_kinds);
  places_.assign(snapshot.bond_places.begin(), snapshot.bond_places.end());
}

void RecordedSweep::require_time(const LinearForm& form, const char* name) const {
  if (!form.over_time) return meron::detail::require_continuous_time(name, system());
  if (system().needs.segments) return;
  refuse("a moment over time needs the segments of the clusters; pass the function as ",
         "meron.Observable(function, over_time=True)");
}

std::array<double, 4> RecordedSweep::moments(const LinearForm& form) const {
  require_time(form, "a moment at equal times");
  meron::Moments two;
  meron::FourthMoments four;
  const bool has_four = snapshot_.needs.merons >= 4 && !(form.over_time && is_exact());
  for (const Piece& piece : pieces_) {
    double x = 0;
    double y = 0;
    for (const auto [site, q] : form.over_time ? piece.over_time : piece.at_zero) {
      x += form.nu[site] * q;
      if (!form.spin.empty()) y += form.spin[site] * q / 2;  // S = s q/4, and ν = o q/2
    }
    const meron::Cluster cluster{
        .role = piece.cluster.role,
        .flips = powers_of(form.over_time ? piece.cluster.flips : piece.flips_at_zero, x, y)};
    two.add(cluster, 1);
    if (has_four) four.add(cluster, 1);
  }
  auto [first, second] = two.take(snapshot_);
  if (form.over_time && is_exact()) second = weight() * shared_->exact_square(form);
  const double c = form.constant;
  const double unknown = std::numeric_limits<double>::quiet_NaN();
  const auto [m1, m2, m3, m4] =
      has_four ? four.take(snapshot_) : meron::FourthMoments::Values{0, 0, unknown, unknown};
  return {first + (c * weight()), second + (c * ((2 * first) + (c * weight()))),
          m3 + (c * ((3 * m2) + (c * ((3 * m1) + (c * weight()))))),
          m4 + (c * ((4 * m3) + (c * ((6 * m2) + (c * ((4 * m1) + (c * weight())))))))};
}

std::vector<double> RecordedSweep::occupations() const {
  const char* name = "a snapshot of the occupations";
  require_time({}, name);
  const int layers = system().layers;
  if (!is_exact() && !system().invariants.no_merons) {
    refuse(name, " needs a model whose configurations are all positive. On this lattice some are ",
           "negative, and only a sum over the flips of the clusters cancels them; use ",
           "sweep.moments, which does that sum");
  }
  if (!is_exact() && layers > most_drawn_layers) {
    refuse(name, " is limited to ", most_drawn_layers, " layers or flavours, not ", layers,
           "; use sweep.moments");
  }
  const meron::Settings& settings = system().settings;
  meron::Random random(meron::detail::scramble(~settings.seed) + snapshot_.sweep, settings.stream);
  const std::size_t sites = system().graph.sites();
  std::vector<double> values(2 * sites);
  for (const Piece& piece : pieces_) {
    if (piece.cluster.role == meron::Cluster::Role::marked || piece.at_zero.empty()) continue;
    const meron::FlipSums& flips = piece.cluster.flips;
    std::pair<double, double> drawn{flips.mean, flips.spin_mean};
    if (!is_exact()) drawn = draw_flips(flips, layers, random);
    for (const auto [site, q] : piece.at_zero) {
      values[site] = (layers + (drawn.first * q)) / 2;
      values[sites + site] = drawn.second * q / 2;
    }
  }
  return values;
}

std::vector<double> RecordedSweep::sublattice() const {
  const meron::Graph& graph = system().graph;
  graph.require_bipartite("sweep.sublattice");
  std::vector<double> signs(graph.sites());
  for (meron::Site i = 0; i < graph.sites(); ++i) signs[i] = graph.sublattice(i) == 0 ? 1 : -1;
  return signs;
}

std::vector<double> RecordedSweep::links() const {
  std::vector<double> ends;
  for (const meron::Link& link : system().graph.links()) {
    ends.insert(ends.end(), {1.0 * link.a, 1.0 * link.b});
  }
  return ends;
}

void RecordedSweep::require_bonds(const char* name) const {
  if (!is_exact()) return;
  refuse("method = exact has no bonds and no clusters, and so no sweep.", name,
         "; leave that observable out");
}

std::vector<double> RecordedSweep::bonds() const {
  require_bonds("bonds");
  return {bonds_.begin(), bonds_.end()};
}

std::vector<double> RecordedSweep::bond_places() const {
  require_bonds("bond_places");
  if (!system().needs.bond_places) {
    refuse("sweep.bond_places must be asked for; pass the function as ",
           "meron.Observable(function, bond_places=True)");
  }
  std::vector<double> values;
  for (const auto [link, site, kind, time] : places_) {
    values.insert(values.end(),
                  {link == meron::BondPlace::no_link ? -1.0 : link, 1.0 * site, 1.0 * kind, time});
  }
  return values;
}

std::vector<double> RecordedSweep::clusters() const {
  require_bonds("clusters");
  std::vector<double> values;
  for (const Piece& piece : pieces_) {
    const meron::Cluster& cluster = piece.cluster;
    if (cluster.role == meron::Cluster::Role::marked) continue;
    values.insert(values.end(), {cluster.length, 1.0 * cluster.sign, cluster.charge});
    values.insert(values.end(), cluster.winding.begin(), cluster.winding.end());
  }
  return values;
}

std::vector<double> RecordedSweep::cluster_of_site() const {
  require_bonds("cluster_of_site");
  std::vector<double> numbers(system().graph.sites());
  double number = 0;
  for (const Piece& piece : pieces_) {
    if (piece.cluster.role == meron::Cluster::Role::marked) continue;
    for (const Charge& point : piece.at_zero) numbers[point.site] = number;
    ++number;
  }
  return numbers;
}

}  // namespace driver
