/// @file
/// Production runs: scans, threads, checkpoints, signals, progress and CSV. They need POSIX.
/// See also run/json.hpp and run/mpi.hpp.
#pragma once

#include "meron/run/csv.hpp"
#include "meron/run/files.hpp"
#include "meron/run/launch.hpp"
#include "meron/run/make_point.hpp"
#include "meron/run/progress.hpp"
#include "meron/run/scan.hpp"
#include "meron/run/scan_table.hpp"
#include "meron/run/signals.hpp"
#include "meron/statistics/merge.hpp"
