// The processes of this run: one, or those that mpirun or srun started.
#pragma once

#include <cstdlib>
#include <optional>
#include <string_view>

#include "meron/run/communicator.hpp"
#include "meron/support/error.hpp"

#ifdef MERON_WITH_MPI
#include "meron/run/mpi.hpp"
#endif

namespace driver {

// Whether a launcher's variable is set to anything but `except`.
inline bool launcher_sets(const char* variable, std::string_view except = "") {
  const char* value = std::getenv(variable);
  return value != nullptr && value != except;
}

#ifdef MERON_WITH_MPI

class Ranks {
 public:
  // Without a launcher MPI is not started: that takes time, and fails on some login nodes.
  Ranks() {
    for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMI_RANK", "PMIX_RANK"}) {
      if (!world_ && launcher_sets(variable)) world_.emplace();
    }
  }

  [[nodiscard]] int own() const { return world_ ? world_->rank() : 0; }
  [[nodiscard]] meron::Communicator* communicator() { return world_ ? &*world_ : nullptr; }
  [[nodiscard]] std::optional<int> first_where(bool condition) const {
    if (world_) return world_->first_rank_where(condition);
    return condition ? std::optional(0) : std::nullopt;
  }

 private:
  std::optional<meron::MpiWorld> world_;
};

#else

class Ranks {
 public:
  Ranks() {
    if (launcher_sets("OMPI_COMM_WORLD_SIZE", "1") || launcher_sets("PMI_SIZE", "1")) {
      meron::input::refuse(
          "this program was built without MPI, so each rank would do the same "
          "work; build it where MPI is installed, or use --threads");
    }
  }

  [[nodiscard]] static int own() { return 0; }
  [[nodiscard]] static meron::Communicator* communicator() { return nullptr; }
  [[nodiscard]] static std::optional<int> first_where(bool condition) {
    return condition ? std::optional(0) : std::nullopt;
  }
};

#endif

}  // namespace driver
