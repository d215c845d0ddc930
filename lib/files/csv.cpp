#include "files/csv.hpp"

#include <fcntl.h>

#include <charconv>
#include <fstream>

#include "base/text.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;

/// A spreadsheet would take such a text for a formula of its own.
bool looks_like_formula(const std::string& text) {
  const std::size_t start = text.find_first_not_of(' ');
  return start != std::string::npos && text.find_first_of("+-=@") == start &&
         !number_in(text.substr(start));
}

// A space in front keeps it text there, and means nothing in a setting's value.
std::string csv_field(const std::string& text) {
  const bool needs_space = looks_like_formula(text);
  if (!needs_space && text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string quoted = needs_space ? "\" " : "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

/// Reads a line, unless it is the stump that a kill has left at the end.
bool whole_line(std::istream& stream, std::string& line) {
  return std::getline(stream, line) && !stream.eof();
}

fs::path unused_name_beside(const fs::path& path) {
  for (int number = 1;; ++number) {
    fs::path name = path;
    name.replace_extension("old" + std::to_string(number) + ".csv");
    if (!fs::exists(name)) return name;
  }
}

}  // namespace

std::string csv_line(const std::vector<std::string>& fields) {
  std::vector<std::string> texts;
  texts.reserve(fields.size());
  for (const std::string& field : fields) texts.push_back(csv_field(field));
  return joined(texts, ",") + '\n';
}

std::vector<std::string> csv_fields(std::string_view line) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  char previous = '\0';
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
      if (quoted && previous == '"') fields.back() += c;
    } else if (c == ',' && !quoted) {
      fields.emplace_back();
    } else {
      fields.back() += c;
    }
    previous = c;
  }
  for (std::string& field : fields) {
    if (field.starts_with(' ') && looks_like_formula(field)) field.erase(0, 1);
  }
  return fields;
}

std::optional<double> number_in(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

CsvSeries::CsvSeries(const fs::path& path, std::vector<std::string> columns, std::int64_t last_step,
                     bool writes) {
  if (!writes) return;
  columns.insert(columns.begin(), {"step", "time"});
  const std::string header = csv_line(columns);

  std::int64_t kept = 0;
  std::ifstream old(path, std::ios::binary);
  if (std::string line; whole_line(old, line)) {
    if (line + '\n' == header) {
      kept = std::ssize(header);
      while (whole_line(old, line)) {
        const auto step = number_in(std::string_view(line).substr(0, line.find(',')));
        if (!step || !(*step <= static_cast<double>(last_step))) break;
        last_step_ = static_cast<std::int64_t>(*step);
        kept += std::ssize(line) + 1;
      }
    } else {
      fs::rename(path, unused_name_beside(path));
    }
  }
  if (kept == 0) replace_file(path, header);
  file_.emplace(path, O_WRONLY);
  if (kept > 0) file_->truncate(kept);
}

void CsvSeries::append(const Clock& clock, std::span<const double> values) {
  if (!file_) return;
  pending_ += std::to_string(clock.step) + ',' + exact(clock.time);
  for (const double value : values) pending_.append(",").append(exact(value));
  pending_ += '\n';
  last_step_ = clock.step;
}

void CsvSeries::flush() {
  if (!file_ || pending_.empty()) return;
  file_->append(pending_);
  pending_.clear();
}

void CsvSeries::sync() {
  flush();
  if (file_) file_->sync();
}

}  // namespace binodal
