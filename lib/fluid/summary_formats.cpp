#include <algorithm>
#include <binodal/data_file.hpp>
#include <cmath>

#include "base/text.hpp"
#include "fluid/summary.hpp"

namespace binodal {
namespace {

std::string json_of(double number) { return std::isfinite(number) ? exact(number) : "null"; }

std::string json_of(const std::string& text) {
  std::string result = "\"";
  for (const char character : text) {
    if (character == '"' || character == '\\') result += '\\';
    result += static_cast<unsigned char>(character) < ' ' ? ' ' : character;
  }
  return result + '"';
}

std::string json_of(const std::vector<double>& numbers) {
  std::vector<std::string> parts(numbers.size());
  std::ranges::transform(numbers, parts.begin(), [](double number) { return json_of(number); });
  return "[" + joined(parts, ", ") + "]";
}

std::string line_of(const FluidSummary::Entry& entry) {
  constexpr std::size_t kLabelWidth = 26;
  std::string line = "  " + entry.key;
  std::ranges::replace(line, '_', ' ');
  line.resize(std::max(kLabelWidth, line.size() + 1), ' ');
  if (const auto* word = std::get_if<std::string>(&entry.value)) return line + *word;
  const double number = std::get<double>(entry.value);
  if (std::isnan(number)) return line + "none";
  line += rounded(number, 7) + (entry.unit.empty() ? "" : " " + entry.unit);
  if (entry.remark.empty()) return line;
  line.resize(std::max(2 * kLabelWidth + 2, line.size() + 1), ' ');
  return line + entry.remark;
}

}  // namespace

std::string FluidSummary::text() const {
  std::string result;
  for (const Section& section : sections) {
    if (section.title.empty()) continue;
    result += section.title + "\n";
    for (const Entry& entry : section.entries) result += line_of(entry) + "\n";
  }
  return result;
}

std::string FluidSummary::json() const {
  std::vector<std::string> members = {" \"format_version\": " + std::to_string(kFormatVersion)};
  for (const Section& section : sections) {
    std::vector<std::string> lines;
    lines.reserve(section.entries.size());
    for (const Entry& entry : section.entries) {
      lines.push_back("  " + json_of(entry.key) + ": " +
                      std::visit([](const auto& value) { return json_of(value); }, entry.value));
    }
    members.push_back(" " + json_of(section.key) + ": {\n" + joined(lines, ",\n") + "\n }");
  }
  return "{\n" + joined(members, ",\n") + "\n}\n";
}

}  // namespace binodal
