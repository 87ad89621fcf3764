// Hamiltonians as dense matrices on all states, which know nothing of the library's terms or bonds.
#pragma once

#include <Eigen/Dense>
#include <bit>
#include <cmath>
#include <complex>
#include <string>

#include "meron/lattice/graph.hpp"

class Dense {
 public:
  using Matrix = Eigen::MatrixXcd;

  Dense(meron::Site sites, bool fermionic)
      : h(Matrix::Zero(1 << sites, 1 << sites)), sites_(sites), fermionic_(fermionic) {}

  // By its name in a model file.
  [[nodiscard]] Matrix on(const std::string& name, meron::Site site) const {
    Matrix one = Matrix::Identity(h.rows(), h.cols());
    Matrix down = 0 * one;
    for (unsigned state = 0; state < 1U << sites_; ++state) {
      if (((state >> site) & 1) == 0) continue;
      const bool odd = fermionic_ && std::popcount(state >> (site + 1)) % 2 != 0;
      down(state ^ (1U << site), state) = odd ? -1 : 1;
    }
    Matrix up = down.adjoint();
    if (name == "1") return one;
    if (name == "c" || name == "S-") return down;
    if (name == "c+" || name == "S+") return up;
    if (name == "n") return up.lazyProduct(down);
    if (name == "nu" || name == "Sz") return on("n", site) - (one / 2);
    if (name == "Sx") return (up + down) / 2;
    if (name == "Sy") return (up - down) / std::complex<double>(0, 2);
    return 2 * on(name == "X" ? "Sx" : name == "Y" ? "Sy" : "Sz", site);
  }

  // `term` acts on the link's two sites.
  void add(const meron::Link& link, const Matrix& term) {
    const unsigned both = (1U << link.a) | (1U << link.b);
    for (unsigned row = 0; row < h.rows(); ++row) {
      for (unsigned column = 0; column < h.cols(); ++column) {
        const bool hop = (row ^ column) == both && std::popcount(row & both) == 1;
        h(row, column) += link.coupling * (hop ? link.sign : 1) * term(row, column);
      }
    }
  }

  void solve(double beta) {
    const Eigen::SelfAdjointEigenSolver<Matrix> solver(h);
    states_ = solver.eigenvectors();
    levels_ = solver.eigenvalues().array() - solver.eigenvalues()[0];
    beta_ = beta;
    partition_ = (-beta * levels_).exp().sum();
  }

  // ⟨left(τ) right(0)⟩.
  [[nodiscard]] double correlation(const Matrix& left, const Matrix& right, double tau = 0) const {
    return sum(left, right, [&](double outer, double inner) {
      return std::exp((-(beta_ - tau) * outer) - (tau * inner));
    });
  }
  [[nodiscard]] double mean(const Matrix& observable) const {
    return correlation(observable, on("1", 0));
  }
  // ∫dτ ⟨O†(τ) O(0)⟩/V.
  [[nodiscard]] double susceptibility(const Matrix& observable) const {
    return sum(observable.adjoint(), observable,
               [&](double outer, double inner) {
                 if (std::abs(outer - inner) < 1e-7) return beta_ * std::exp(-beta_ * outer);
                 return (std::exp(-beta_ * inner) - std::exp(-beta_ * outer)) / (outer - inner);
               }) /
           sites_;
  }

  Matrix h;

 private:
  template <class Weight>
  [[nodiscard]] double sum(const Matrix& left, const Matrix& right, Weight weight) const {
    Matrix one = in_eigenstates(left);
    const Matrix other = in_eigenstates(right);
    double total = 0;
    for (int m = 0; m < h.rows(); ++m) {
      for (int k = 0; k < h.rows(); ++k) {
        total += (one(m, k) * other(k, m)).real() * weight(levels_[m], levels_[k]);
      }
    }
    return total / partition_;
  }
  [[nodiscard]] Matrix in_eigenstates(const Matrix& given) const {
    const Matrix half = given.lazyProduct(states_);
    return states_.adjoint().lazyProduct(half);
  }

  meron::Site sites_;
  bool fermionic_;
  Matrix states_;
  Eigen::ArrayXd levels_;
  double beta_ = 0;
  double partition_ = 1;
};
