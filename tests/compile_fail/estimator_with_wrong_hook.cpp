// expect: an estimator's `cluster` must take
#include "meron/meron.hpp"

struct Sizes : meron::Energy {
  void cluster(meron::Cluster& cluster);
};

int main() { meron::EstimatorList(Sizes{}).cluster({}); }
