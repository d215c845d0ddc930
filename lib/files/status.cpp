#include "files/status.hpp"

#include <algorithm>
#include <array>
#include <sstream>

#include "base/text.hpp"
#include "files/csv.hpp"
#include "files/format.hpp"
#include "files/layout.hpp"

namespace binodal {
namespace {

// In the order of RunState.
constexpr std::array<const char*, 5> kStateNames = {"running", "finished", "event", "interrupted",
                                                    "failed"};

std::string one_line(std::string text) {
  std::ranges::replace_if(
      text, [](char c) { return c == '\n' || c == '\r'; }, ' ');
  return text;
}

}  // namespace

const char* state_name(RunState state) { return kStateNames.at(static_cast<std::size_t>(state)); }

void write_status(const std::filesystem::path& directory, const Status& status) {
  const std::string reason = one_line(status.reason);
  std::string text = "[run]\nformat_version = " + std::to_string(kFormatVersion) +
                     "\nstate = " + state_name(status.state) +
                     "\nstep = " + std::to_string(status.step) + "\ntime = " + exact(status.time) +
                     "\nreason =" + (reason.empty() ? "" : " " + reason) + "\n\n[results]\n";
  for (const auto& [name, value] : status.results) text += name + " = " + exact(value) + '\n';
  if (!status.warnings.empty()) text += "\n[warnings]\n";
  for (const auto& [kind, warning] : status.warnings)
    text += kind + " = " + one_line(warning) + '\n';
  replace_file(directory / layout::kStatus, text);
}

std::optional<Status> read_status(const std::filesystem::path& directory) {
  const std::filesystem::path path = directory / layout::kStatus;
  if (!std::filesystem::exists(path)) return std::nullopt;
  Status status;
  std::string section;
  std::istringstream lines(read_file(path));
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with('[')) section = line;
    const std::size_t equals = line.find(" = ");
    if (equals == std::string::npos) continue;
    const std::string key = line.substr(0, equals);
    const std::string value = line.substr(equals + 3);
    const double number = number_in(value).value_or(0);
    if (section == "[results]") {
      status.results[key] = number;
    } else if (section == "[warnings]") {
      status.warnings[key] = value;
    } else if (key == "format_version") {
      refuse_newer_format(path, static_cast<std::int64_t>(number));
    } else if (key == "state") {
      const auto* const name = std::ranges::find(kStateNames, value);
      if (name != kStateNames.end()) status.state = RunState(name - kStateNames.begin());
    } else if (key == "step") {
      status.step = static_cast<std::int64_t>(number);
    } else if (key == "time") {
      status.time = number;
    } else if (key == "reason") {
      status.reason = value;
    }
  }
  return status;
}

}  // namespace binodal
