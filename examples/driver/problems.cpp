#include "problems.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <set>
#include <string>

#include "entropy_options.hpp"
#include "expression.hpp"
#include "meron/lattice/site_file.hpp"
#include "methods.hpp"
#include "observables.hpp"
#include "options.hpp"
#include "order_option.hpp"
#include "scans.hpp"

namespace driver {
namespace {

using meron::input::concat;
using meron::input::refuse;

constexpr std::uint64_t most_sweeps = 1'000'000'000'000'000;

// `others` is the number of points that the scan has so far.
std::vector<Arguments> combinations(const Arguments& arguments, std::size_t others) {
  std::vector<Arguments> points{arguments};
  for (const std::string& key : arguments.scanned()) {
    const Arguments::Words words = arguments.words(key);
    if (words.size() < 2) continue;
    if (others + (points.size() * words.size()) > most_points) {
      refuse("with the ", words.size(), " values of ", key, " the scan has over ", most_points,
             " points; split it");
    }
    std::vector<Arguments> more;
    for (Arguments& point : points) {
      for (const std::string& word : words) {
        point.set(key, {word});
        more.push_back(point);
      }
    }
    points = std::move(more);
  }
  return points;
}

// A lattice with the values on its sites.
struct Sites {
  DescribedLattice lattice;
  std::vector<double> mu{};
  std::optional<meron::OrderPattern> order{};
};

// `mu_text` is that of site-mu-file. A value of site-mu that has lines is read as such a file.
Sites sites_of(const Arguments& arguments, const std::string& mu_text) {
  Sites sites{lattice_of(arguments)};
  sites.order = order_of(arguments, sites.lattice);
  const int first_site = first_site_of(arguments);
  const auto format = arguments.text("site-mu-format");
  const std::string table = arguments.text("site-mu").value_or("");
  const bool in_place = table.find('\n') != std::string::npos;
  const auto path = in_place ? "site-mu" : arguments.text("site-mu-file");
  if (!path) {
    sites.mu = arguments.numbers("site-mu");
    if (!format) return sites;
    refuse("site-mu-format = ", meron::input::clipped(*format), " has no use; add --site-mu-file");
  }
  constexpr auto formats = std::to_array<std::string_view>(
      {"auto", "values", "transposed", "pairs"});  // as in meron::SiteFormat
  const meron::SiteFile file = meron::parse_site_file(
      in_place ? table : mu_text, *path, sites.lattice.lattice,
      {static_cast<meron::SiteFormat>(choose("site-mu-format", format.value_or("auto"), formats)),
       first_site, sites.lattice.labels});
  sites.mu = file.values;
  FileRemarks& remarks = sites.lattice.remarks;
  const auto [least, most] = std::ranges::minmax(sites.mu);
  remarks.summaries.push_back(
      concat(*path, ": mu for ", sites.mu.size(), " sites, from ", least, " to ", most));
  remarks.warnings.insert(remarks.warnings.end(), file.warnings.begin(), file.warnings.end());
  return sites;
}

std::optional<ModelFile> given_model_file(const Arguments& arguments) {
  if (arguments.text("model") != "custom") return std::nullopt;
  const auto word = arguments.text("model-file");
  if (!word) refuse("the model custom has no file; add --model-file FILE");
  return read_model_file(*word);
}

// β and the temperature may be written with L, the first extent.
void put_in_size(Arguments& arguments) {
  for (const char* name : {"beta", "temperature"}) {
    const std::string word = arguments.text(name).value_or("");
    if (word.find('L') == std::string::npos) continue;
    const auto refuse_form = [&](const char* why) {
      refuse(name, " = ", meron::input::excerpt(word), why);
    };
    const std::vector<int> extents = extents_of(arguments).value_or(std::vector<int>{});
    if (extents.empty()) refuse_form(" needs a lattice with a size; give a number");
    constexpr const char* forms = " is not understood; write it like L, 2L, L/2 or 1/L";
    const auto value = evaluate(word, [&](std::string_view letter) -> double {
      if (letter != "L") refuse_form(forms);
      return extents.front();
    });
    if (!value) refuse_form(forms);
    arguments.set(name, {concat(value.value_or(0))});
  }
}

double beta_of(const Arguments& arguments) {
  if (const auto beta = arguments.number("beta")) return *beta;
  const auto temperature = arguments.number("temperature");
  if (!temperature) refuse("the temperature is missing; give --temperature or --beta");
  meron::input::require_positive("temperature", *temperature);
  if (!std::isfinite(1 / *temperature)) {
    refuse("temperature = ", *temperature, " has no finite inverse; give a higher one");
  }
  return 1 / *temperature;
}

meron::Settings settings_of(const Arguments& arguments) {
  meron::Settings settings{.beta = beta_of(arguments)};
  const std::size_t method =
      choose("method", arguments.text("method").value_or("auto"), method_choices());
  if (!is_exact(arguments)) settings.method = static_cast<meron::Method>(method);
  settings.seed =
      arguments.count("seed", 0, std::numeric_limits<std::uint64_t>::max()).value_or(settings.seed);
  settings.time_steps = arguments.small_count("time-steps", 1).value_or(0);
  settings.warmup = arguments.count("warmup", 0, most_sweeps);
  settings.max_merons = arguments.text("max-merons") == "all"
                            ? meron::all_merons
                            : arguments.small_count("max-merons", 0).value_or(settings.max_merons);
  settings.meron_weight = arguments.number("meron-weight");
  settings.max_memory = arguments.bytes("max-memory").value_or(settings.max_memory);
  meron::input::check(settings);
  return settings;
}

meron::Disorder disorder_of(const Arguments& arguments) {
  const int realizations = arguments.small_count("realizations", 1).value_or(1);
  if (realizations > 1 && !arguments.has("disorder") && !arguments.has("dilution") &&
      !arguments.has("link-dilution")) {
    refuse("realizations = ", realizations,
           " has nothing to average over; add disorder or dilution, or use chains");
  }
  return {.width = arguments.number("disorder").value_or(0),
          .dilution = arguments.number("dilution").value_or(0),
          .link_dilution = arguments.number("link-dilution").value_or(0),
          .realizations = static_cast<std::uint32_t>(realizations)};
}

Problem problem_of(const Arguments& arguments, const Sites& sites,
                   const std::shared_ptr<const ModelFile>& file) {
  const auto& [lattice, site_mu, order] = sites;
  Problem problem{.lattice = lattice.lattice,
                  .model = model_of(arguments, site_mu, file.get()),
                  .settings = settings_of(arguments),
                  .disorder = disorder_of(arguments),
                  .model_file = file,
                  .density = arguments.number("density"),
                  .standard_hubbard = arguments.flag("standard-hubbard"),
                  .notes = lattice.notes,
                  .remarks = lattice.remarks};
  if (file) {
    problem.notes.set("model_file", file->content);
    problem.remarks.summaries.push_back(file->summary());
    for (const std::string& warning : file->warnings(problem.lattice.links())) {
      problem.remarks.warnings.push_back(warning);
    }
  }
  add_observables(arguments, order, problem);
  add_entropy(arguments, lattice, problem);
  if (problem.standard_hubbard) {
    if (!is_exact(arguments)) refuse("standard-hubbard has a sign problem; add --method exact");
    if (!site_mu.empty() || problem.disorder.width != 0) {
      refuse("standard-hubbard has a uniform mu; leave out site-mu and disorder");
    }
    if (const double field = arguments.number("field").value_or(0); field != 0) {
      refuse("field = ", field, " does not apply to standard-hubbard; leave one of them out");
    }
    problem.notes.set("standard_hubbard", true);
  }
  return problem;
}

// Even the graph of a huge lattice takes a gigabyte, so its chain's memory is first judged from a
// small piece. The library's own check follows and has the last word near the limit.
void refuse_huge(const Arguments& arguments, const std::shared_ptr<const ModelFile>& file) {
  std::string piece_size;
  double pieces = 1;
  for (const int extent : extents_of(arguments).value_or(std::vector<int>{})) {
    constexpr int longest = 64;
    pieces *= extent > longest ? static_cast<double>(extent) / longest : 1;
    piece_size += concat(piece_size.empty() ? "" : "x", std::min(extent, longest));
  }
  if (pieces < 16) return;
  Arguments small = arguments;
  small.set("size", {piece_size});
  double bytes = 0;
  try {
    bytes = pieces * bytes_per_chain(problem_of(small, {lattice_of(small)}, file));
  } catch (const meron::InputError&) {
    return;  // it comes again, with the true size
  }
  const meron::Settings settings = settings_of(arguments);
  if (bytes < 1.1 * settings.max_memory) return;
  refuse("size = ", meron::input::clipped(arguments.text("size").value_or("")),
         " at beta = ", settings.beta, " would need ", std::ceil(bytes / 1e6),
         " MB per chain, above the limit of ", std::floor(settings.max_memory / 1e6),
         " MB; use a smaller size or beta, or raise max-memory");
}

std::optional<meron::TargetError> target_error_of(const Arguments& arguments) {
  if (!arguments.has("target-error")) return std::nullopt;
  std::string given;
  for (const std::string& word : arguments.words("target-error"))
    given += (given.empty() ? "" : " ") + word;
  auto parts = meron::input::split(given, "=: ");
  std::erase(parts, "");
  if (parts.size() != 2) {
    refuse("target-error = ", meron::input::excerpt(given),
           " needs an observable and a relative error; write it like energy=0.001");
  }
  if (meron::input::number_in(parts[0])) std::swap(parts[0], parts[1]);
  const bool percent = parts[1].ends_with('%');
  if (percent) parts[1].remove_suffix(1);
  return meron::TargetError{
      meron::input::clipped(parts[0], 100),  // no observable has a longer name
      meron::input::parse_number(parts[1], "target-error") / (percent ? 100 : 1)};
}

}  // namespace

std::vector<Problem> problems_of(const Arguments& arguments) {
  std::vector<std::pair<Arguments, std::shared_ptr<const ModelFile>>> points;
  for (const Arguments& own : per_model(arguments)) {
    const std::optional<ModelFile> file = given_model_file(own);
    for (Arguments& point : combinations(own, points.size())) {
      put_in_size(point);
      auto at_point =
          file ? std::make_shared<const ModelFile>(with_given_values(*file, point)) : nullptr;
      points.emplace_back(std::move(point), std::move(at_point));
    }
  }
  const auto mu_path = arguments.text("site-mu-file");
  const std::string mu_text = mu_path ? meron::input::read_text_file(*mu_path) : "";
  for (const auto& [point, file] : points) refuse_huge(point, file);
  std::map<std::string, Sites> lattices;  // the points share them
  std::vector<Problem> problems;
  for (const auto& [point, file] : points) {
    std::string key;
    for (const Option& option : all_options) {
      if (option.group != "Lattice" || option.takes != Takes::scan) continue;
      key += point.text(option.name).value_or("") + " ";
    }
    if (!lattices.contains(key)) lattices.emplace(key, sites_of(point, mu_text));
    problems.push_back(problem_of(point, lattices.at(key), file));
  }
  return problems;
}

void add_file_parameters(const Problem& problem, meron::Parameters& parameters) {
  if (!problem.model_file) return;
  for (const auto& [name, value] : problem.model_file->parameters) {
    parameters.set(name, value.value_or(0));
  }
}

void refuse_problem(const Problem& problem, const meron::InputError& error) {
  std::string message = error.what();
  // A list of links may have labels, or start at 1.
  if (problem.lattice.geometry().extents.empty() &&
      message.find("the cycle ") != std::string::npos) {
    message += " (its sites are counted from 0 here, and labelled ones in their order)";
  }
  refuse(problem.model_file ? problem.model_file->located(message) : message);
}

void print_remarks(const std::vector<Problem>& problems, std::ostream& log) {
  std::set<std::string> printed;
  const auto print = [&](std::string_view start, const std::vector<std::string>& lines) {
    for (const std::string& line : lines) {
      if (printed.insert(line).second) log << start << line << '\n';
    }
  };
  for (const Problem& problem : problems) {
    print("meron: read ", problem.remarks.summaries);
    print("meron: warning: ", problem.remarks.warnings);
  }
}

meron::ScanResult with_remarks(meron::ScanResult scan, const std::vector<Problem>& problems) {
  for (std::size_t k = 0; k < scan.points.size(); ++k) {
    const std::vector<std::string>& more = problems.at(k).remarks.warnings;
    std::vector<std::string>& warnings = scan.points[k].result.warnings;
    warnings.insert(warnings.end(), more.begin(), more.end());
  }
  return scan;
}

meron::ScanOptions scan_options_of(const Arguments& arguments) {
  meron::ScanOptions options{.sweeps = arguments.count("sweeps", 1, most_sweeps),
                             .target_error = target_error_of(arguments),
                             .max_time = arguments.seconds("max-time"),
                             .checkpoint = arguments.text("checkpoint").value_or(""),
                             .threads = arguments.small_count("threads", 1),
                             .max_total_memory = arguments.bytes("max-total-memory")};
  if (const auto chains = arguments.small_count("chains", 1))
    options.chains = static_cast<std::uint32_t>(*chains);
  if (const auto interval = arguments.seconds("checkpoint-interval")) {
    if (options.checkpoint.empty()) {
      refuse("checkpoint-interval = ", *interval, " has nowhere to save; add --checkpoint DIR");
    }
    options.checkpoint_interval = *interval;
  }
  meron::input::check(options);
  return options;
}

}  // namespace driver
