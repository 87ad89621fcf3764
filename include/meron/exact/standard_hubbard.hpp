/// @file
/// The standard Hubbard model, to compare the paper's variant with.
#pragma once

namespace meron {

/// H = -t Σ_links J η Σ_σ (c†c + h.c.) + Σ_i (U ν↑ν↓ - μ n_i). Only exact() solves it.
struct StandardHubbard {
  double U = 0;
  double mu = 0;
  double t = 1;
};

}  // namespace meron
