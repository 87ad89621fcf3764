// expect: meron: a bond set needs `std::vector<meron::Bond> bonds() const`
#include "meron/merons/conditions.hpp"

struct NotConst {
  static constexpr bool fermionic = true;
  std::vector<meron::Bond> bonds() { return {meron::horizontal_bond()}; }
};

int main() { meron::check_meron_conditions(NotConst{}); }
