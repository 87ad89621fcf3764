#include <Eigen/Eigenvalues>
#include <cmath>
#include <cstddef>
#include <vector>

#include "meron/exact.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "support/catch.hpp"

namespace trotter_test {

using namespace meron;
using Matrix = Eigen::MatrixXd;
using Hamiltonian = detail::Hamiltonian<double>;

Matrix exponential(const Matrix& h, double time) {
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(h);
  const Eigen::VectorXd factors = (-time * solver.eigenvalues()).array().exp();
  const Matrix left = solver.eigenvectors() * factors.asDiagonal();
  return left * solver.eigenvectors().transpose();
}

Matrix product(const Matrix& left, const Matrix& right) { return left * right; }

// The definitions, slice by slice, with dense matrices on all states.
class DenseProduct {
 public:
  // `twist` weighs each hop forwards across the boundary of axis 0 by e^twist.
  DenseProduct(const Hamiltonian& h, double beta, int steps, double twist = 0)
      : slices_(steps * h.graph.trotter_layers()), slice_(beta / slices_) {
    const Matrix half = exponential(h.sum(h.on_site), slice_ / 2);
    for (int layer = 0; layer < h.graph.trotter_layers(); ++layer) {
      Matrix matrix = half;
      for (std::size_t k = 0; k < h.links.size(); ++k) {
        const Link& link = h.graph.links()[k];
        if (link.trotter_layer != layer) continue;
        const Matrix arrived = h.space.number(link.b);
        const double field = twist * link.crossing[0];
        const Matrix plaquette =
            product(exponential(arrived, -field), exponential(h.links[k], beta / steps));
        matrix = product(product(plaquette, exponential(arrived, field)), matrix);
      }
      layers_.push_back(product(half, matrix));
    }
  }

  [[nodiscard]] double partition() const { return propagate(0, slices_).trace(); }

  // ⟨left(k) right(0)⟩ at a distance of k slices, averaged over the origins.
  [[nodiscard]] double correlation(const Matrix& left, const Matrix& right, int k) const {
    double sum = 0;
    const auto origins = static_cast<int>(layers_.size());
    for (int origin = 0; origin < origins; ++origin) {
      sum += product(product(propagate(origin + k, slices_ - k), left),
                     product(propagate(origin, k), right))
                 .trace();
    }
    return sum / origins / partition();
  }

  // ∫dτ ⟨O†(τ) O(0)⟩; the same slice counts both orders.
  [[nodiscard]] double susceptibility(const Matrix& O) const {
    double sum = 0;
    for (int k = 0; k <= slices_; ++k) {
      sum += (k % slices_ == 0 ? 0.5 : 1) * correlation(O.transpose(), O, k);
    }
    return slice_ * sum;
  }

 private:
  [[nodiscard]] Matrix propagate(int from, int count) const {
    Matrix matrix = Matrix::Identity(layers_[0].rows(), layers_[0].cols());
    for (int k = from; k < from + count; ++k) {
      matrix = product(layers_[static_cast<std::size_t>(k) % layers_.size()], matrix);
    }
    return matrix;
  }

  int slices_;
  double slice_;
  std::vector<Matrix> layers_;
};

// Three sites and three layers that do not commute, with no symmetry to hide a mistake.
Graph lopsided_graph() {
  return Graph({.sites = 3,
                .links = {{.a = 0, .b = 1, .coupling = 0.8},
                          {.a = 1, .b = 2, .coupling = 1.1},
                          {.a = 1, .b = 0, .coupling = 0.5, .sign = -1, .crossing = {1}}}});
}

Approx close_to(double expected) { return Approx(expected).epsilon(1e-10); }

TEST_CASE("the Trotter product equals the dense product of its slices", "[slow]") {
  const Graph graph = lopsided_graph();
  const Hubbard model{.U = -0.7, .site_mu = {0.9, -0.2, 1.4}};
  const double beta = 0.9;
  const int steps = GENERATE(1, 2, 7);
  CAPTURE(steps);
  const ExactSolver<> solver(graph, model, {.beta = beta, .time_steps = steps});
  const Hamiltonian h = detail::hamiltonian_of<double>(model, graph);
  const DenseProduct dense(h, beta, steps);
  const double Z = dense.partition();
  CHECK(solver.log_partition_function() == close_to(std::log(Z)));

  const Matrix one = h.space.constant(1);
  const Matrix delta = h.space.pair(0) + h.space.pair(1) + h.space.pair(2);
  const Matrix order = Matrix(h.space.number(0) - h.space.number(1) + h.space.number(2)) - one;
  CHECK(solver.local_density()[1] == close_to(dense.correlation(one, h.space.number(1), 0)));
  CHECK(solver.density_correlation()(0, 2) ==
        close_to(dense.correlation(h.space.number(0), h.space.number(2), 0)));
  CHECK(solver.pair_correlation()(2, 1) ==
        close_to(dense.correlation(Matrix(h.space.pair(2)).transpose(), h.space.pair(1), 0)));
  CHECK(solver.pair_susceptibility() == close_to(2 * dense.susceptibility(delta) / 3));
  CHECK(solver.staggered_susceptibility() == close_to(dense.susceptibility(order) / 3));
  for (const int m : {0, steps / 2, steps}) {
    CHECK(solver.pair_correlation(std::vector{m * beta / steps})[0] ==
          close_to(dense.correlation(delta.transpose(), delta, m * graph.trotter_layers()) / 3));
  }

  const double d = 3e-4;
  const double colder = std::log(DenseProduct(h, beta + d, steps).partition() / Z);
  const double warmer = std::log(DenseProduct(h, beta - d, steps).partition() / Z);
  CHECK(solver.energy() == Approx((warmer - colder) / (2 * d) / 3).epsilon(1e-6));
  CHECK(solver.specific_heat() ==
        Approx(beta * beta * (warmer + colder) / (d * d) / 3).epsilon(1e-5));
  const double twisted =
      DenseProduct(h, beta, steps, d).partition() + DenseProduct(h, beta, steps, -d).partition();
  CHECK(solver.winding_squared(0) == Approx(((twisted / Z) - 2) / (d * d)).epsilon(1e-5));
}

TEST_CASE("the Trotter product converges to continuous time as 1/M²") {
  const auto check_model = [](const Lattice<>& lattice, const auto& model) {
    const auto solve = [&](int steps) {
      return exact(lattice, model, {.beta = 1.2, .time_steps = steps}, SpecificHeat{});
    };
    const Result coarse = solve(200);
    const Result fine = solve(400);
    for (const auto& [name, limit] : solve(0).observables) {
      CAPTURE(name);
      const double error = fine[name].mean.value_or(NAN) - limit.mean.value_or(NAN);
      CHECK(std::abs(error) > 1e-9);
      CHECK(std::abs(error) < 1e-3);
      CHECK(coarse[name].mean.value_or(NAN) - limit.mean.value_or(NAN) ==
            Approx(4 * error).epsilon(0.02));
    }
  };
  check_model(hypercubic({4}), Hubbard{.U = 0.6, .mu = 1});
  check_model(hypercubic({6}), Spinless{.V = 3});
  check_model(hypercubic({6}), Heisenberg{.field = 0.7});
}

TEST_CASE("the Trotter product does not overflow at large beta") {
  const auto ring = hypercubic<1>({4}, {.boundary = {Boundary::antiperiodic}});
  const ExactSolver<> limit(ring, Hubbard{.mu = 1}, {.beta = 500});
  const ExactSolver<> product(ring, Hubbard{.mu = 1}, {.beta = 500, .time_steps = 500'000});
  CHECK(product.log_partition_function() > 5000);
  CHECK(limit.winding_squared(0) > 100);
  CHECK(product.energy() == Approx(limit.energy()).epsilon(1e-5));
  CHECK(product.pair_susceptibility() == Approx(limit.pair_susceptibility()).epsilon(1e-4));
  CHECK(product.winding_squared(0) == Approx(limit.winding_squared(0)).epsilon(1e-4));
}

TEST_CASE("the Trotter product refuses a step that underflows, and a time inside a step") {
  const auto ring = hypercubic<1>({4});
  CHECK_THROWS_WITH(ExactSolver<>(ring, Hubbard{.mu = 1}, {.beta = 1e4, .time_steps = 1}),
                    Contains("underflows"));
  const ExactSolver<> solver(ring, Heisenberg{}, {.beta = 1, .time_steps = 4});
  CHECK_THROWS_WITH(solver.pair_correlation(std::vector{0.3}), Contains("multiple of 0.25"));
  CHECK_THROWS_WITH(solver.pair_correlation(std::vector{1.25}), Contains("from 0 to 1"));
}

}  // namespace trotter_test
