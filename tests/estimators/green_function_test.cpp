// The Green function against exact diagonalisation, and its tables against free fermions.
#include "meron/estimators/green_function.hpp"

#include <Eigen/Eigenvalues>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numbers>
#include <string>
#include <vector>

#include "estimators/against_exact.hpp"
#include "meron/clusters/loop_tracer.hpp"
#include "meron/estimators/correlations.hpp"
#include "meron/lattice/bilayer.hpp"
#include "meron/lattice/honeycomb.hpp"
#include "meron/lattice/link_list.hpp"
#include "support/restart.hpp"

namespace green_function_test {

using namespace meron;

CustomModel horizontal(int layers, double mu, double U = 0, double field = 0) {
  CustomModel model(BondList(true, {horizontal_bond()}), layers);
  model.mu = mu;
  model.U = U;
  model.field = field;
  return model;
}

void check_green(const Graph& graph, const CustomModel& model, const Settings& settings,
                 std::uint64_t sweeps = 20'000) {
  check_against_exact(graph, model, settings, {.sweeps = sweeps, .precision = 0.012},
                      EstimatorList(GreenFunction(3)));
}

Graph ring() { return hypercubic({4}); }

TEST_CASE("the Green function of two spins") {
  check_green(ring(), horizontal(2, 1), {.beta = 1.5});
  check_green(ring(), horizontal(2, 0), {.beta = 1});
  check_green(ring(), horizontal(2, 0.01, -0.001), {.beta = 1});
  check_green(ring(), horizontal(2, 0.5, 3), {.beta = 1});
  check_green(ring(), horizontal(2, 1, -2, 1.5), {.beta = 1});
  check_green(ring(), horizontal(2, 1, -1), {.beta = 1, .method = Method::bridge});
}

TEST_CASE("the Green function of one, three and four layers", "[slow]") {
  const Graph twisted_pair = hypercubic({2}, {.boundary = {Boundary::antiperiodic}});
  check_green(ring(), horizontal(1, 0.7), {.beta = 1, .method = Method::worm}, 60'000);
  check_green(ring(), horizontal(3, 0), {.beta = 0.4});
  check_green(twisted_pair, horizontal(4, 1), {.beta = 0.3});
}

TEST_CASE("the Green function with energies that vary from site to site", "[slow]") {
  CustomModel model = horizontal(2, 0, -1, 0.5);
  model.site_mu = {1, -0.5, 0.3, 1.5, 0};
  model.staggered_energy = {0, 0.2, -0.1, 0.3};
  check_green(from_links({{0, 1}, {1, 2, 0.7}, {2, 3}, {3, 0, 1.2}, {0, 4, 0.5}}), model,
              {.beta = 1});
}

TEST_CASE("the Green function of one layer, with signs on the links and frozen bonds", "[slow]") {
  const Graph flux =
      hypercubic({4, 2}, {.boundary = {Boundary::antiperiodic, Boundary::open}, .pi_flux = true});
  const CustomModel frozen(BondList(true, {horizontal_bond(), frozen_bond(0.4)}));
  Bond negative_hops = horizontal_bond(0.3);
  negative_hops.sign = [](Legs legs) { return legs.hop() ? -1 : 1; };
  const CustomModel mixed(BondList(true, {horizontal_bond(), negative_hops}));
  check_green(flux, horizontal(1, 0), {.beta = 1, .method = Method::meron_sectors});
  check_green(flux, frozen, {.beta = 1});
  check_green(honeycomb({2, 2}), horizontal(1, 0), {.beta = 1});
  check_green(bilayer(hypercubic({4}), 0.6), mixed, {.beta = 1});
}

// Every local row is sound and right to within `precision` of its own value, however small that is.
void check_tails(const Graph& graph, const CustomModel& model, const Settings& settings,
                 std::uint64_t sweeps, double precision) {
  const Lattice<> lattice(graph);
  const EstimatorList green(GreenFunction(8));
  const Result result = Simulator(lattice, model, settings, green).run({.sweeps = sweeps});
  const Table expected = exact(lattice, model, settings, green).table("green_function");
  const std::vector<bool> doubtful = result.doubtful_rows("green_function");
  for (std::size_t row = 0; row < doubtful.size(); ++row) {
    CAPTURE(settings.beta, model.mu, model.field, row);
    const bool local = row % (doubtful.size() / 9) == 0;
    const double value = expected.values[row].mean.value();
    if (local) CHECK_FALSE(doubtful[row]);
    if (doubtful[row]) continue;
    check_agrees(result.table("green_function").values[row], value,
                 local ? precision * value : 0.01);
  }
}

TEST_CASE("the worm gives the tails of the Green function in a strong field", "[slow]") {
  check_tails(hypercubic({6}), horizontal(2, 3.5), {.beta = 5}, 40'000, 0.2);
  check_tails(ring(), horizontal(2, -2.5, -1), {.beta = 5}, 5000, 0.06);
  check_tails(ring(), horizontal(2, 0, 2, 5), {.beta = 4}, 5000, 0.06);
  check_tails(hypercubic({2}), horizontal(4, 7.5), {.beta = 1}, 20'000, 0.3);
  CustomModel disordered = horizontal(2, 0, -1);
  disordered.site_mu = {3, 1.5, 2.5, 3.5};
  check_tails(ring(), disordered, {.beta = 4}, 5000, 0.06);
}

TEST_CASE("the worm's part of the Green function makes up for the funnel") {
  // Four sites in the corner of a grid that is large enough to have one.
  GraphDescription corner = hypercubic({2, 2}, {.boundary = {Boundary::open}}).description();
  corner.geometry.extents = {12, 12};
  corner.geometry.positions = {{0}, {1}, {12}, {13}};
  check_tails(Graph(corner), horizontal(2, 2.5), {.beta = 4}, 8000, 0.06);
}

TEST_CASE("the worm's part of the Green function is the same with any loop index") {
  using Green = EstimatorList<GreenFunction>;
  CustomModel model = horizontal(2, 0, GENERATE(0, -1));
  model.site_mu = {3, 1.5, 2.5, 3.5, 2, 3, 1, 2};
  const Lattice<> lattice = hypercubic({4, 2});
  const Settings settings{.beta = 2, .warmup = 20};
  Simulator<any_dimension, CustomModel, Green, LoopTracer> traced(lattice, model, settings,
                                                                  Green({}));
  CHECK(traced.run({.sweeps = 40}) ==
        Simulator(lattice, model, settings, Green({})).run({.sweeps = 40}));
}

TEST_CASE("without a worm the Green function is doubtful in a strong field, and only there") {
  const auto run = [](double beta, double mu, Settings settings) {
    settings.beta = beta;
    return Simulator(Lattice<>(ring()), horizontal(2, mu), settings,
                     EstimatorList(GreenFunction(4)))
        .run({.sweeps = 4000});
  };
  for (const Settings& settings :
       {Settings{.method = Method::bridge}, Settings{.defaults = Defaults::release_1_1}}) {
    const Result strong = run(4, 3, settings);
    CHECK(strong.doubtful_rows("green_function") == std::vector(20, true));
    CHECK_THAT(strong.doubts("green_function").back(), Contains("without a worm"));
    CHECK(run(1.5, 1, settings).warnings.empty());
  }
}

TEST_CASE("the tables of the Green function in a flux are those of free fermions") {
  constexpr double beta = 1.5;
  const Graph graph = hypercubic(
      {6, 6},
      {.boundary = {GENERATE(Boundary::periodic, Boundary::antiperiodic)}, .pi_flux = true});
  Eigen::MatrixXd h = Eigen::MatrixXd::Zero(36, 36);
  for (const Link& link : graph.links()) h(link.a, link.b) = h(link.b, link.a) = -link.sign;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> levels(h);
  const auto decay = [](double energy, double tau) {
    return std::exp(-energy * tau) / (1 + std::exp(-energy * beta));
  };

  const detail::GreenTables tables(graph, beta, 3, {});
  const std::vector<double> sums = tables.sums_of([&](std::size_t k, Site i, Site j) {
    double sum = 0;
    for (Eigen::Index n = 0; n < h.rows(); ++n) {
      sum += levels.eigenvectors()(i, n) * levels.eigenvectors()(j, n) *
             decay(levels.eigenvalues()[n], tables.times()[k]);
    }
    return sum;
  });
  std::map<std::string, std::pair<std::vector<Column>, std::vector<double>>> found;
  tables.for_each_table([&](const char* name, const std::vector<Column>& columns, auto values) {
    found[name] = {columns, (tables.*values)(sums)};
  });

  // The flux mixes k with k + (π, 0).
  const auto& [waves, in_momentum] = found.at("green_function_k");
  REQUIRE(in_momentum.size() == std::size_t{36} * 4);
  for (std::size_t row = 0; row < in_momentum.size(); ++row) {
    const double x = -2 * std::cos(waves[0].values[row]);
    const double energy = std::hypot(x, 2 * std::cos(waves[1].values[row]));
    const double upper = (1 + (energy > 1e-9 ? x / energy : 0)) / 2;
    const double tau = waves[2].values[row];
    CHECK(std::abs(in_momentum[row] - (upper * decay(energy, tau)) -
                   ((1 - upper) * decay(-energy, tau))) < 1e-9);
  }
  // Without the signs of the path, the mean along y would be 0.
  const auto& [places, in_space] = found.at("green_function");
  std::map<std::pair<double, double>, double> at_zero;
  for (std::size_t row = 0; row < in_space.size() / 4; ++row) {
    at_zero[{places[0].values[row], places[1].values[row]}] = in_space[row];
  }
  CHECK(at_zero.at({1, 0}) < -0.1);
  CHECK(std::abs(at_zero.at({0, -1}) - at_zero.at({1, 0})) < 1e-12);
}

TEST_CASE("a displacement leads from basis_from to basis_to") {
  // A ring of 6 sites, in which place 1 of a cell is linked to place 0 of the next.
  const Result result =
      exact(honeycomb({3, 1}, {.boundary = {Boundary::periodic, Boundary::open}}), horizontal(1, 0),
            {.beta = 0.2}, EstimatorList(GreenFunction(1), DensityCorrelation{}));
  for (const char* name : {"green_function", "density_correlation"}) {
    const Table& table = result.table(name);
    std::map<std::vector<double>, double> size;  // by dx, basis_from and basis_to
    for (std::size_t row = 0; row < 12; ++row) {
      size[{table.columns[0].values[row], table.columns[2].values[row],
            table.columns[3].values[row]}] = std::abs(table.values[row].mean.value());
    }
    CHECK(size.at({1, 1, 0}) > 50 * size.at({-1, 1, 0}));
    CHECK(size.at({-1, 0, 1}) > 50 * size.at({1, 0, 1}));
  }
}

TEST_CASE("named wave vectors and a path have the Dirac points of a large honeycomb") {
  constexpr double pi = std::numbers::pi;
  const Graph graph = honeycomb({48, 48});
  // The square of the hopping matrix has |1 + exp(i k_x) + exp(i k_y)|² on each sublattice.
  const auto squared_energies = [&](const WaveVectors& waves) {
    const detail::GreenTables tables(graph, 1, 1, 1, waves);
    const std::vector<double> sums = tables.sums_of([&](std::size_t, Site i, Site j) {
      double paths = 0;
      for (const Neighbour& between : graph.neighbours(i)) {
        for (const Neighbour& end : graph.neighbours(between.site)) paths += end.site == j ? 1 : 0;
      }
      return paths;
    });
    std::vector<Column> found;
    tables.for_each_table([&](std::string_view name, std::vector<Column> columns, auto values) {
      if (name != "momentum_distribution") return;
      found = std::move(columns);
      found.push_back({"value", (tables.*values)(sums)});
    });
    for (std::size_t row = 0; row < found[0].values.size(); ++row) {
      double& value = found.back().values[row];
      value = 1 - value;
      const double x = found[0].values[row];
      const double y = found[1].values[row];
      CHECK(std::abs(value - 3 - (2 * (std::cos(x) + std::cos(y) + std::cos(x - y)))) < 1e-9);
    }
    return found;
  };
  const auto named = squared_energies({.points = {{2.094, -2.094}, {0, 0}, {2 * pi, 0}}});
  REQUIRE(named.back().values.size() == 4);
  CHECK(named[1].values[0] == Approx(4 * pi / 3));
  CHECK(std::abs(named.back().values[0]) < 1e-9);

  const auto path = squared_energies(
      {.points = {{0, 0}, {2 * pi / 3, 4 * pi / 3}, {pi, pi}, {0, 0}}, .path = true});
  REQUIRE(path[2].name == "path");
  REQUIRE(path[2].values.size() == std::size_t{2} * (1 + 16 + 8 + 24));
  CHECK(path[2].values[16] == 1);
  CHECK(path[2].values[20] == 1.5);
  CHECK(std::abs(path.back().values[16]) < 1e-9);
  CHECK(path.back().values[24] == Approx(1));

  const auto lay_out = [](const Graph& on, const WaveVectors& waves) {
    return detail::GreenTables(on, 1, 1, 1, waves);
  };
  const Graph twisted = hypercubic({4}, {.boundary = {Boundary::antiperiodic}});
  CHECK(lay_out(twisted, {.points = {{-pi / 4}}}).chosen_waves() ==
        lay_out(twisted, {.points = {{5.498}}}).chosen_waves());
  CHECK_THROWS_WITH(lay_out(twisted, {.points = {{0.1}}}), Contains("nearest, 1pi/4"));
  CHECK_THROWS_WITH(lay_out(ring(), {.points = {{0, 0}}}), Contains("length 2"));
  CHECK_THROWS_WITH(lay_out(ring(), {.points = {{1e300}}}), Contains("-4pi to 4pi"));
  CHECK_THROWS_WITH(lay_out(ring(), {.points = {{0}}, .path = true}), Contains("two corners"));
  CHECK_THROWS_WITH(lay_out(from_links({{0, 1}}), {.points = {{0}}}), Contains("wave-vectors"));
}

TEST_CASE("the Green function gives the density where a loop's field overflows a double") {
  Simulator simulator(hypercubic({24, 24}), horizontal(2, 4.5), {.beta = 3, .warmup = 30},
                      EstimatorList(GreenFunction(4, 1), Density{}));
  const Result result = simulator.run({.sweeps = 40});
  check_agrees(result.table("green_function").values[0], 1 - (result["density"].mean.value() / 2),
               0.003, result["density"].error.value() / 2);
}

TEST_CASE("a range that cuts the Green function off casts doubt on the tables against k only") {
  const auto run = [](int range) {
    return Simulator(hypercubic({12}), horizontal(2, 1), {.beta = 1},
                     EstimatorList(GreenFunction(4, range)))
        .run({.sweeps = 4000});
  };
  const Result cut = run(1);
  CHECK(cut.doubts("green_function").empty());
  CHECK_THAT(cut.doubts("momentum_distribution").at(0), Contains("green-range = 1"));
  CHECK(run(5).warnings.empty());
}

TEST_CASE("the Green function goes on bit for bit after a restart") {
  check_restart([] {
    return Simulator(hypercubic({6, 4}), horizontal(2, 1, -1), {.beta = 1, .warmup = 20},
                     EstimatorList(GreenFunction(3)));
  });
}

TEST_CASE("the Green function is refused where it cannot be right") {
  const auto start = [](const CustomModel& model, const Settings& settings, int range = 2) {
    return Simulator(Lattice<>(ring()), model, settings, EstimatorList(GreenFunction(3, range)));
  };
  const CustomModel bosons(BondList(false, {horizontal_bond()}));
  const CustomModel frozen(BondList(true, {horizontal_bond(), frozen_bond()}), 2);
  CHECK_THROWS_WITH(start(bosons, {.beta = 1}), Contains("needs fermions"));
  CHECK_THROWS_WITH(start(frozen, {.beta = 1}), Contains("needs loops"));
  CHECK_THROWS_WITH(start(horizontal(2, 0), {.beta = 1, .time_steps = 4}), Contains("time-steps"));
  CHECK_THROWS_WITH(start(horizontal(2, 0), {.beta = 1}, 0), Contains("green-range = 0"));
}

}  // namespace green_function_test
