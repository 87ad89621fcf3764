#include "output.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iostream>
#include <map>
#include <string>
#include <system_error>
#include <vector>

#include "meron/run/checkpoint.hpp"
#include "meron/run/csv.hpp"
#include "meron/run/files.hpp"
#include "printing.hpp"
#include "result_text.hpp"

namespace driver {
namespace {

namespace fs = std::filesystem;

struct OutputFile {
  std::string role;  // the option, or which table of --csv
  fs::path path;
  std::function<std::string(const meron::ScanResult&)> text;
};

// Each table goes to a file of its own: scan.csv gets scan.pair_correlation.csv beside it.
std::vector<OutputFile> output_files(const Arguments& arguments,
                                     const std::set<std::string>& tables) {
  using Scan = const meron::ScanResult&;
  std::vector<OutputFile> files;
  if (const auto path = arguments.text("output")) {
    files.push_back({"output", *path, json_text});
  }
  if (const auto path = arguments.text("csv")) {
    files.push_back({"csv", *path, [](Scan scan) { return meron::to_csv(scan); }});
    for (const std::string& name : tables) {
      fs::path own = *path;
      if (!meron::is_stream(own)) own.replace_extension(name + own.extension().string());
      files.push_back({"the csv of the table " + name, own,
                       [name](Scan scan) { return meron::table_to_csv(scan, name); }});
    }
  }
  if (const auto path = arguments.text("bins")) {
    files.push_back({"bins", *path, bins_text});
  }
  return files;
}

// Whether the descriptor is open on this file, pipe or terminal.
bool leads_to(int descriptor, const fs::path& path) {
  struct stat opened{};
  struct stat named{};
  return ::fstat(descriptor, &opened) == 0 && ::stat(path.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

// The files of a run, of which none may serve twice.
class FileRoles {
 public:
  explicit FileRoles(const Arguments& arguments) : json_(arguments.flag("json")) {
    for (const char* option : {"config", "links", "site-mu-file", "model-file", "order"}) {
      const Arguments::Words paths = arguments.words(option);
      if (paths.size() > 1 && std::string_view(option) == "order") continue;  // numbers
      for (const std::string& path : paths) {
        roles_.emplace(meron::resolved_path(path), option);
      }
    }
    if (const auto folder = arguments.text("checkpoint")) {
      checkpoint_ = meron::resolved_path(fs::path(*folder) / "index").parent_path();
      roles_.emplace(checkpoint_, "checkpoint");
    }
  }

  [[nodiscard]] bool in_checkpoint(const fs::path& path) const {
    return meron::resolved_path(path).parent_path() == checkpoint_;
  }

  void claim(const OutputFile& file) {
    if (meron::is_stream(file.path)) return;
    const auto refuse = [&](const std::string& reason) {
      meron::input::refuse(file.role, " = '", file.path.string(), "' ", reason,
                           "; name another file");
    };
    const fs::path full = meron::resolved_path(file.path);
    if (const auto [other, fresh] = roles_.emplace(full, file.role); !fresh) {
      refuse("is also given as " + other->second);
    }
    if (in_checkpoint(full) && meron::is_checkpoint_file_name(full.filename().string())) {
      refuse("belongs to the checkpoint");
    }
    if (json_ && file.role != "output" && leads_to(STDOUT_FILENO, full)) {
      refuse("is also where --json prints");
    }
  }

 private:
  bool json_;
  fs::path checkpoint_;
  std::map<fs::path, std::string> roles_;
};

// What becomes of an earlier result in a file that is to be written.
enum class EarlierResult : std::uint8_t { replace, set_aside, keep };

bool holds_earlier_result(const fs::path& path) {
  std::error_code missing;
  return !meron::is_stream(path) && fs::file_size(path, missing) > 0 && !missing;
}

bool holds_unfinished_result(const OutputFile& file) {
  if (!holds_earlier_result(file.path)) return false;
  std::ifstream text(file.path);
  for (std::string line; std::getline(text, line);) {
    if (line.find("the run is unfinished") != std::string::npos) return true;
  }
  return false;
}

EarlierResult fate_of_earlier_result(const meron::ScanResult& scan,
                                     const std::vector<OutputFile>& files) {
  bool any_data = false;
  bool all_finished = true;
  for (const meron::PointResult& point : scan.points) {
    const bool has_data = std::ranges::any_of(point.result.observables, [&](const auto& entry) {
      return entry.estimate.error || (point.complete && entry.estimate.mean);
    });
    any_data = any_data || has_data;
    all_finished = all_finished && has_data && point.complete;
  }
  if (!any_data) return EarlierResult::keep;
  if (all_finished || std::ranges::any_of(files, holds_unfinished_result)) {
    return EarlierResult::replace;
  }
  return EarlierResult::set_aside;
}

// False if the file stays as it was.
bool write_output(const OutputFile& file, const meron::ScanResult& scan, EarlierResult fate,
                  std::ostream& log) {
  if (fate != EarlierResult::replace && holds_earlier_result(file.path)) {
    if (fate == EarlierResult::keep) {
      log << "meron: nothing has been measured yet, so " << file.path.string()
          << " stays as it was\n";
      return false;
    }
    const std::string aside = file.path.string() + ".previous";
    fs::copy_file(file.path, aside, fs::copy_options::overwrite_existing);
    log << "meron: this run is unfinished, so the earlier " << file.path.string() << " is kept as "
        << aside << '\n';
  }
  meron::write_file(file.path, file.text(scan));
  return true;
}

}  // namespace

void check_outputs(const Arguments& arguments, const std::set<std::string>& tables) {
  FileRoles roles(arguments);
  const std::vector<OutputFile> files = output_files(arguments, tables);
  for (const OutputFile& file : files) roles.claim(file);
  for (const OutputFile& file : files) {
    if (roles.in_checkpoint(file.path)) {
      std::error_code reported_below;
      fs::create_directories(arguments.text("checkpoint").value_or(""), reported_below);
    }
    meron::check_writable(file.path, file.role);
  }
}

WrittenFiles write_files(const Arguments& arguments, const meron::ScanResult& scan,
                         std::ostream& log) {
  std::set<std::string> tables;
  for (const meron::PointResult& point : scan.points) {
    for (const meron::Table& table : point.result.tables) tables.insert(table.name);
  }
  const std::vector<OutputFile> files = output_files(arguments, tables);
  const EarlierResult fate = fate_of_earlier_result(scan, files);
  const bool json = arguments.flag("json");
  FileRoles roles(arguments);  // again, since the result may have a table that was not foreseen
  WrittenFiles written{.have_tables = arguments.has("output") || arguments.has("csv")};
  for (const OutputFile& file : files) {
    try {
      roles.claim(file);
      const bool to_output = leads_to(STDOUT_FILENO, file.path);
      if (!write_output(file, scan, fate, log)) written.have_tables = false;
      written.took_the_output |=
          to_output && (json ? file.role == "output" : ::isatty(STDOUT_FILENO) == 0);
    } catch (const std::exception& error) {
      log << "meron: " << error.what() << '\n';
      written.sound = written.have_tables = false;
    }
  }
  return written;
}

std::string bins_text(const meron::ScanResult& scan) { return meron::bins_to_csv(scan); }

bool write_outputs(const Arguments& arguments, const meron::ScanResult& scan) {
  auto [sound, tables_are_saved, output_is_taken] = write_files(arguments, scan, std::cerr);
  const bool json = arguments.flag("json");

  // The files are safe, so a reader that has gone, such as head, may now end this program.
  static_cast<void>(std::signal(SIGPIPE, SIG_DFL));
  if (!output_is_taken && json) std::cout << json_text(scan);
  if (!output_is_taken && !json) print_for_people(arguments, scan, !tables_are_saved);
  if (!std::cout.flush()) {
    std::cerr << "meron: standard output cannot be written; make room on the disk\n";
    sound = false;
  }
  // One reader of both streams, as on a terminal, has seen the warnings under the table.
  if (json || output_is_taken || !leads_to(STDOUT_FILENO, "/dev/stderr")) {
    print_warnings(arguments, scan);
  }
  if (!scan.failure.empty()) std::cerr << "meron: " << scan.failure << '\n';
  return sound;
}

}  // namespace driver
