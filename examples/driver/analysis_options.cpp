#include "analysis_options.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <cmath>
#include <map>

#include "help_text.hpp"
#include "meron/support/text_words.hpp"

namespace driver {
namespace {

using meron::input::refuse;

constexpr const char* fit_introduction = R"(Fits to the files that --output writes.

  power-law    amplitude L^gamma, at each temperature
  stiffness    2 + sqrt(A) coth(sqrt(A) ln(L/L0)), at each temperature
  transition   the critical temperature, where that A changes sign
  crossing     where the curves of pairs of sizes cross, and the limit of that
  collapse     the critical point and exponents that put all sizes on one curve
  gap          the decay of the Green function in imaginary time, at each point)";

constexpr const char* fit_examples = R"(Examples:
  meron fit power-law scan.json --min-size 16
  meron fit transition small.json large.json --json
  meron fit crossing scan.json --observable superfluid_density --size-power 1
  meron fit collapse scan.json --observable staggered_susceptibility --omega 0.8
  meron fit gap run.json --where k_x=pi k_y=0)";

constexpr const char* continuation_introduction =
    R"(Writes a table in imaginary time as the input of ALF's MaxEnt, ana_cont and SmoQyDEAC.)";

constexpr const char* continuation_examples = R"(Examples:
  meron continuation run.json --output local
  meron continuation run.json --table green_function_k --output all
  meron continuation scan.json --table spin_time_correlation --where beta=2 k_x=pi k_y=pi \
      --output peak)";

// Adds the options that all commands have.
class SelectionParser {
 public:
  SelectionParser(CLI::App& app, AnalysisRequest& request) : app_(app), request_(request) {
    ResultSelection& selection = request.selection;
    app.add_option("results", selection.files, "JSON files");
    app.add_option("--where", where_, "only these points or rows, such as mu=1 k_x=pi/2")
        ->type_name("NAME=VALUE");
    app.add_option("--min-size", selection.size.least, "leave out smaller L");
    app.add_option("--max-size", selection.size.most, "leave out larger L");
    app.add_option("--min-temperature", selection.temperature.least, "leave out lower ones");
    app.add_option("--max-temperature", selection.temperature.most, "leave out higher ones");
    app.add_flag("--json", request.json, "print JSON");
  }

  // False after --help.
  bool parse(const std::vector<std::string>& words, const std::vector<std::string>& documents) {
    const std::string advice = "; see " + app_.get_name() + " --help";
    try {
      app_.parse(std::vector<std::string>(words.rbegin(), words.rend()));
    } catch (const CLI::CallForHelp&) {
      request_.help = help_text(app_);
      return false;
    } catch (const CLI::ParseError& error) {
      refuse(error.what(), advice);
    }
    ResultSelection& selection = request_.selection;
    for (const std::string& word : where_) {
      const std::size_t sign = word.find('=');
      if (sign == 0 || sign == std::string::npos) {
        refuse("where = ", meron::input::excerpt(word),
               " is not NAME=VALUE; name the files before --where");
      }
      if (!selection.where.emplace(word.substr(0, sign), word.substr(sign + 1)).second) {
        refuse("where has ", meron::input::excerpt(word.substr(0, sign)), " twice; give it once");
      }
    }
    selection.documents = documents;
    if (selection.files.empty() && documents.empty()) refuse("results is required", advice);
    return true;
  }

 private:
  CLI::App& app_;
  AnalysisRequest& request_;
  std::vector<std::string> where_;
};

// The options that only some forms have. The group of each names those forms.
void add_form_options(CLI::App& app, FitRequest& request, std::string& exponent,
                      std::optional<double>& eta) {
  const auto add = [&](const char* forms, const char* name, auto& value, const char* help) {
    app.add_option(name, value, help)->group(forms);
  };
  const char* both = "For crossing and collapse";
  add(both, "--against", request.against, "the scanned parameter; by default the one that varies");
  add(both, "--min-value", request.values.least, "leave out lower values of it");
  add(both, "--max-value", request.values.most, "leave out higher ones");
  add(both, "--size-power", request.size_power, "multiply the observable by this power of L (0)");

  add("For crossing", "--size-ratio", request.crossing.size_ratio,
      "pair sizes at least in this ratio (neighbours)");
  add("For crossing", "--drift-exponent", request.crossing.drift_exponent,
      "omega + 1/nu (any from 1 to 4)");

  meron::CollapseOptions& collapse = request.collapse;
  add("For collapse", "--critical-point", collapse.critical_point, "fix it");
  add("For collapse", "--nu", collapse.nu, "fix it");
  add("For collapse", "--exponent", exponent,
      "fix the power of L, or 'free' (0 for ratios, else free)");
  add("For collapse", "--eta", eta, "fix the exponent of a susceptibility at 2 - eta");
  app.add_flag("--correction", collapse.correction, "add a term in L^-omega, and fit omega")
      ->group("For collapse");
  add("For collapse", "--omega", collapse.omega, "add that term with this omega");
  add("For collapse", "--order", collapse.order, "of the polynomial (chosen from the data)");

  add("For gap", "--margin", request.gap.margin,
      "share of beta left out at each end (0.25 or less)");
}

void set_exponent(FitRequest& request, const std::string& exponent, std::optional<double> eta) {
  const std::string& name = request.selection.observable;
  meron::CollapseOptions& options = request.collapse;
  options.susceptibility = request.size_power == 0 &&
                           (eta || name.find("susceptibility") != std::string::npos) &&
                           name != "uniform_susceptibility" && name != "spin_susceptibility";
  const bool ratio = name.ends_with("_ratio") || name.starts_with("winding_squared") ||
                     name == "scaled_stiffness" || request.size_power != 0;
  options.exponent = ratio ? std::optional(0.0) : std::nullopt;
  if (eta) {
    meron::input::require_finite("eta", *eta);
    if (!exponent.empty() || !options.susceptibility) {
      refuse("eta = ", *eta, " needs the susceptibility of an order parameter, without exponent ",
             "or size-power; give exponent alone");
    }
    options.exponent = 2 - *eta;
  } else if (!exponent.empty()) {
    options.exponent = meron::input::number_in(exponent);
    if (!options.exponent && exponent != "free") {
      refuse("exponent = ", meron::input::excerpt(exponent), " is no number; give one, or free");
    }
  }
}

}  // namespace

AnalysisRequest read_select_request(const std::vector<std::string>& words,
                                    const std::vector<std::string>& documents) {
  AnalysisRequest request;
  CLI::App app("Prints the chosen points and rows of results as one result.", "meron select");
  SelectionParser(app, request).parse(words, documents);
  return request;
}

MergeRequest read_merge_request(const std::vector<std::string>& words,
                                const std::vector<std::string>& documents) {
  MergeRequest request;
  CLI::App app("Makes one point of all that differ only in their seed and their length.",
               "meron merge");
  app.footer("Example:\n  meron merge job-*.json --output all.json");
  app.add_option("--output", request.output, "write the result as JSON")->type_name("FILE");
  SelectionParser(app, request).parse(words, documents);
  return request;
}

FitRequest read_fit_request(const std::vector<std::string>& words,
                            const std::vector<std::string>& documents) {
  const std::map<std::string, std::string> observables{
      {"power-law", "pair_susceptibility"}, {"stiffness", "scaled_stiffness"},
      {"transition", "scaled_stiffness"},   {"crossing", "binder_ratio"},
      {"collapse", "binder_ratio"},         {"gap", ""}};
  FitRequest request;
  std::string exponent;
  std::optional<double> eta;
  CLI::App app(fit_introduction, "meron fit");
  app.footer(fit_examples);
  app.add_option("form", request.form, "one of the above")->required();
  SelectionParser parser(app, request);
  app.add_option("--observable", request.selection.observable,
                 "by default pair_susceptibility, scaled_stiffness,\nbinder_ratio or "
                 "green_function, by the form");
  add_form_options(app, request, exponent, eta);
  if (!parser.parse(words, documents)) return request;

  if (!observables.contains(request.form)) {
    refuse("the form '", request.form,
           "' is unknown; choose from power-law, stiffness, transition, crossing, collapse, gap");
  }
  for (const CLI::Option* option : app.get_options()) {
    const std::string& forms = option->get_group();
    if (option->count() > 0 && forms.starts_with("For ") &&
        forms.find(request.form) == std::string::npos) {
      refuse(option->get_name(), " does not apply to the form ", request.form, "; leave it out");
    }
  }
  meron::input::require_finite("size-power", request.size_power);
  std::string& observable = request.selection.observable;
  if (observable.empty()) observable = observables.at(request.form);
  set_exponent(request, exponent, eta);
  return request;
}

ContinuationRequest read_continuation_request(const std::vector<std::string>& words,
                                              const std::vector<std::string>& documents) {
  using meron::SpectralChannel;
  const std::map<std::string, SpectralChannel> channels{
      {"particle", SpectralChannel::particle},
      {"particle-hole", SpectralChannel::particle_hole},
      {"particle-particle", SpectralChannel::particle_particle}};
  ContinuationRequest request;
  std::optional<std::string> channel;
  CLI::App app(continuation_introduction, "meron continuation");
  app.footer(continuation_examples);
  app.add_option("--table,--observable", request.selection.observable,
                 "by default green_function, or the only one");
  app.add_option("--output", request.folder, "write the files into this folder");
  SelectionParser parser(app, request);
  app.add_option("--channel", channel,
                 "particle, particle-hole or particle-particle,\nfor a table of your own");
  app.add_option("--error", request.error, "give each value of an exact table this error");
  if (!parser.parse(words, documents)) return request;

  if (channel && !channels.contains(*channel)) {
    refuse("channel = ", meron::input::excerpt(*channel),
           " is unknown; choose from particle, particle-hole, particle-particle");
  }
  if (channel) request.channel = channels.at(*channel);
  if (request.error) meron::input::require_positive("error", *request.error);
  if (request.folder && request.folder->empty()) refuse("output = '' is empty; name a folder");
  return request;
}

}  // namespace driver
