/// @file
/// What turns the sampled weight of a configuration into its true one.
#pragma once

#include <cstdint>

#include "meron/support/archive.hpp"

namespace meron::detail {

/// The product of g over its sampled value, for clusters that come and go. Zeros are counted apart.
class Reweighting {
 public:
  void include(double ratio) {
    if (ratio == 0) ++zeros_;
    if (ratio != 0) product_ *= ratio;
  }
  void exclude(double ratio) {
    if (ratio == 0) --zeros_;
    if (ratio != 0) product_ /= ratio;
  }
  [[nodiscard]] double value() const { return zeros_ == 0 ? product_ : 0; }
  [[nodiscard]] int zeros() const { return zeros_; }
  void serialize(Archive& archive) { archive(product_, zeros_); }

 private:
  double product_ = 1;
  std::int32_t zeros_ = 0;
};

}  // namespace meron::detail
