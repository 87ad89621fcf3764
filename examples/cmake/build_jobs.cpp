// Prints how many compilers may run at once: the argument, or fewer if the memory is short.

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "meron/run/memory.hpp"

int main(int argc, char** argv) {
  constexpr double bytes_per_job = 1.9e9;
  const double wanted = argc > 1 ? std::strtod(argv[1], nullptr) : 1;
  const double fitting = meron::detail::node_memory() / bytes_per_job;
  std::printf("%d\n", static_cast<int>(std::max(1.0, std::min(wanted, fitting))));
}
