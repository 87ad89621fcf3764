// The processes of this run: one, or those that mpirun or srun started.
#pragma once

#include <iostream>
#include <optional>
#include <string>

#include "meron/run/communicator.hpp"
#include "meron/run/launch.hpp"
#include "meron/support/error.hpp"

#ifdef MERON_WITH_MPI
#include "meron/run/mpi.hpp"
#endif

namespace driver {

// For a process that is alone, though its launcher may have started several.
inline void check_single_task(const meron::Launch& launch, const char* cause, const char* remedy) {
  if (launch.tasks <= 1) return;
  const std::string message = meron::input::concat(
      "this is one of ", launch.tasks, " tasks, but ", cause, ", so each would do the same work; ",
      remedy,
      ", or start one task with --threads, or set MERON_SEPARATE_TASKS=1 if each has its own run");
  if (!launch.through_script) meron::input::refuse(message);
  std::cerr << "meron: warning: " + message + "\n";
}

#ifdef MERON_WITH_MPI

class Ranks {
 public:
  // Without a launcher MPI is not started: that takes time, and fails on some login nodes.
  Ranks() {
    const meron::Launch launch = meron::read_launch();
    if (launch.offers_mpi) world_.emplace();
    if (world_ && world_->size() > 1) return;
    check_single_task(launch, "MPI does not connect them",
                      "use srun --mpi=pmix or the mpirun that meron was built with");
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
    check_single_task(meron::read_launch(), "this program was built without MPI",
                      "build it where MPI is installed");
  }

  [[nodiscard]] static int own() { return 0; }
  [[nodiscard]] static meron::Communicator* communicator() { return nullptr; }
  [[nodiscard]] static std::optional<int> first_where(bool condition) {
    return condition ? std::optional(0) : std::nullopt;
  }
};

#endif

}  // namespace driver
