#include "plans.hpp"

#include <cstddef>
#include <map>
#include <sstream>
#include <string>
#include <utility>

namespace driver {
namespace {

// Empty if there is nothing to tell. The bonds of terms change along a scan, and are not in it.
std::string plan_text(const Problem& problem, meron::SamplingPlan plan) {
  if (!problem.model_file && !plan.sign_problem) return "";
  plan.warnings.clear();  // they come with the result
  plan.translation.clear();
  std::stringstream lines;
  lines << plan;
  std::string text;
  for (std::string line; std::getline(lines, line);) text += "meron: " + line + "\n";
  return text;
}

}  // namespace

void print_plans(const std::vector<Problem>& problems, const std::vector<meron::ScanPoint>& points,
                 std::ostream& log) {
  std::vector<std::string> texts;
  std::map<std::string, std::size_t> counts;
  bool bonds_vary = false;
  for (std::size_t k = 0; k < problems.size(); ++k) {
    ++counts[texts.emplace_back(plan_text(problems[k], points.at(k).plan))];
    bonds_vary = bonds_vary || points[k].plan.translation != points[0].plan.translation;
  }
  for (std::size_t k = 0; k < texts.size(); ++k) {
    const std::size_t count = std::exchange(counts[texts[k]], 0);
    if (count == 0 || texts[k].empty()) continue;
    if (count < texts.size() || bonds_vary) {
      log << "meron: " << (count == 1 ? "at" : meron::input::concat(count, " points, from")) << ' '
          << to_string(points.at(k).parameters) << ":\n";
    }
    const std::string& bonds = points[k].plan.translation;
    log << (bonds.empty() ? "" : "meron: bonds: " + bonds + "\n") << texts[k];
  }
}

}  // namespace driver
