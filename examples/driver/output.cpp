#include "output.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <exception>
#include <filesystem>
#include <iostream>
#include <map>
#include <set>
#include <string>

#include "meron/run/csv.hpp"
#include "meron/run/files.hpp"
#include "meron/run/json.hpp"

namespace driver {
namespace {

namespace fs = std::filesystem;

// Whether one reader sees both standard output and standard error, as on a terminal.
bool streams_are_merged() {
  struct stat out{};
  struct stat error{};
  return ::fstat(STDOUT_FILENO, &out) == 0 && ::fstat(STDERR_FILENO, &error) == 0 &&
         out.st_dev == error.st_dev && out.st_ino == error.st_ino;
}

bool write_or_complain(const fs::path& path, const std::string& text) {
  try {
    meron::write_file(path, text);
    return true;
  } catch (const std::exception& error) {
    std::cerr << "meron: " << error.what() << '\n';
    return false;
  }
}

// Each table goes to a file of its own: scan.csv gets scan.pair_correlation.csv beside it.
bool write_csv(const fs::path& path, const meron::ScanResult& scan) {
  bool written = write_or_complain(path, meron::to_csv(scan));
  std::set<std::string> names;
  for (const meron::PointResult& point : scan.points) {
    for (const meron::Table& table : point.result.tables) names.insert(table.name);
  }
  for (const std::string& name : names) {
    fs::path own = path;
    if (!meron::detail::is_stream(path)) own.replace_extension(name + path.extension().string());
    written = write_or_complain(own, meron::table_to_csv(scan, name)) && written;
  }
  return written;
}

void print_for_people(const meron::ScanResult& scan, bool tables_are_saved) {
  for (const meron::PointResult& point : scan.points) {
    meron::PointResult shown{.parameters = point.parameters, .result = point.result};
    if (tables_are_saved) shown.result.tables.clear();
    std::cout << (&point == scan.points.data() ? "" : "\n") << shown;
  }
}

void print_warnings(const meron::ScanResult& scan) {
  for (const meron::PointResult& point : scan.points) {
    if (scan.points.size() > 1 && !point.result.warnings.empty()) {
      std::cerr << "meron: " << to_string(point.parameters) << '\n';
    }
    for (const std::string& warning : point.result.warnings) {
      if (warning != scan.failure) std::cerr << "meron: warning: " << warning << '\n';
    }
  }
}

}  // namespace

void check_outputs(const Arguments& arguments) {
  using meron::detail::resolved;
  std::map<fs::path, std::string> roles;
  for (const char* option : {"config", "links", "site-mu-file", "checkpoint"}) {
    if (const auto path = arguments.text(option)) roles.emplace(resolved(*path), option);
  }
  for (const char* option : {"output", "csv", "bins"}) {
    const auto path = arguments.text(option);
    if (!path) continue;
    const fs::path full = resolved(*path);
    if (const auto [other, fresh] = roles.emplace(full, option);
        !fresh && !meron::detail::is_stream(*path)) {
      meron::input::refuse(option, " = '", *path, "' is also given as ", other->second,
                           "; name another file");
    }
    if (const auto folder = arguments.text("checkpoint");
        folder && resolved(fs::path(*folder) / full.filename()) == full) {
      std::error_code reported_below;
      fs::create_directories(*folder, reported_below);
    }
    meron::check_writable(*path, option);
  }
}

bool write_outputs(const Arguments& arguments, const meron::ScanResult& scan) {
  bool written = true;
  if (const auto path = arguments.text("output"))
    written = write_or_complain(*path, meron::to_json(scan));
  if (const auto path = arguments.text("csv")) written = write_csv(*path, scan) && written;
  if (const auto path = arguments.text("bins")) {
    written = write_or_complain(*path, meron::bins_to_csv(scan)) && written;
  }

  if (arguments.flag("json")) {
    std::cout << meron::to_json(scan);
  } else {
    print_for_people(scan, written && (arguments.has("output") || arguments.has("csv")));
  }
  if (!std::cout.flush()) {
    std::cerr << "meron: standard output cannot be written; make room on the disk\n";
    written = false;
  }
  if (arguments.flag("json") || !streams_are_merged()) print_warnings(scan);
  if (!scan.failure.empty()) std::cerr << "meron: " << scan.failure << '\n';
  return written;
}

}  // namespace driver
