/// @file
/// What mpirun or srun tells a process about its fellows, before MPI is started.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <optional>
#include <string_view>

namespace meron {

struct Launch {
  /// The launcher's variables are there, so an MpiWorld can start. Without them that may abort.
  bool offers_mpi = false;
  /// At least so many processes were started together. If they do not all meet in one MpiWorld,
  /// each does the whole scan.
  int tasks = 1;
  /// Slurm started a script, which started this process and may have given it work of its own.
  bool through_script = false;
};

namespace detail {

inline std::optional<int> environment_number(const char* variable) {
  const char* value = std::getenv(variable);
  if (value == nullptr) return std::nullopt;
  const std::string_view text = value;
  int number = 0;
  const auto end = std::from_chars(text.data(), text.data() + text.size(), number);
  return end.ec == std::errc{} ? std::optional(number) : std::nullopt;
}

}  // namespace detail

/// Reads the variables of Open MPI, PMI, PMIx and Slurm. With MERON_SEPARATE_TASKS=1 every process
/// counts as started alone.
inline Launch read_launch() {
  const auto number = detail::environment_number;
  if (number("MERON_SEPARATE_TASKS") == 1) return {};
  const auto fewest_tasks = [](std::optional<int> rank) {
    return std::clamp(rank.value_or(0), 0, 1 << 30) + 1;
  };
  // mpirun starts its own daemons through Slurm, so its count comes first.
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const auto size = number(variable)) return {.offers_mpi = true, .tasks = *size};
  }
  Launch launch;
  for (const char* variable : {"PMI_RANK", "PMIX_RANK"}) {
    launch.offers_mpi = launch.offers_mpi || number(variable);
    launch.tasks = std::max(launch.tasks, fewest_tasks(number(variable)));
  }
  // SLURM_NTASKS will not do: a batch script has it too, and runs once.
  launch.tasks = std::max({launch.tasks, number("SLURM_STEP_NUM_TASKS").value_or(1),
                           fewest_tasks(number("SLURM_PROCID"))});
  launch.through_script = number("SLURM_TASK_PID").value_or(::getpid()) != ::getpid();
  return launch;
}

}  // namespace meron
