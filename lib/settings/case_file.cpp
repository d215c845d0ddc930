#include "settings/case_file.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <utility>

#include "base/text.hpp"
#include "settings/characters.hpp"

namespace binodal {
namespace {

/// Splits what follows '=' into the value and its comment.
void read_value(const std::string& text, Assignment& assignment) {
  std::size_t end = 0;
  bool after_space = true;
  while (end < text.size() && text[end] != '#' && text[end] != ';') {
    // A quote inside a word is an apostrophe.
    const bool starts_word = after_space || text[end - 1] == ',' || text[end - 1] == '|';
    const std::size_t next = starts_word ? end_of_quotation(text, end) : end;
    if (next == std::string::npos) throw InputError("a quote is not closed");
    after_space = is_space_at(text, end);
    assignment.touches_comment = !after_space && next == end;
    end = next > end ? next : end + step_size(text, end);
  }
  assignment.text = trimmed(text.substr(0, end));
  if (end == text.size()) assignment.touches_comment = false;
  if (assignment.touches_comment && text[end] == ';' && is_digit(text[end - 1]) &&
      is_digit(text[end + 1])) {
    throw InputError("';' starts a comment. Separate the numbers of a list by spaces or commas");
  }
}

/// Turns lines into a Source.
class Reader {
 public:
  explicit Reader(Source& source) : source_(source) {}

  void read(const std::string& line, const std::string& origin) {
    const std::string above = std::exchange(previous_line_, line);
    if (line.empty() || line == kDefaultsMark) among_defaults_ = !line.empty();
    if (line.empty() || line[0] == '#' || line[0] == ';') return;

    const std::size_t end = line.find_first_of("=#;");
    const std::string head = lower_case(plain(line.substr(0, end)));
    const bool assigns = end != std::string::npos && line[end] == '=';
    if (head.starts_with('[')) {
      if (assigns || !head.ends_with(']')) {
        throw InputError("a section's heading must be [name], alone on its line, not " +
                         quoted_text(line));
      }
      section_ = trimmed(head.substr(1, head.size() - 2));
      among_defaults_ = false;
      source_.sections.push_back({section_, "", origin});
      return;
    }
    if (!assigns || head.empty()) {
      throw InputError("expected 'key = value', '[section]' or a comment after #, not " +
                       quoted_text(line));
    }
    Assignment assignment{section_.empty() ? head : section_ + "." + head, "", origin};
    read_value(line.substr(end + 1), assignment);
    assignment.listed_as_default = among_defaults_;
    assignment.listed_as_computed = above == kComputedMark + assignment.text;
    source_.assignments.push_back(std::move(assignment));
  }

 private:
  Source& source_;
  std::string section_;
  std::string previous_line_;
  bool among_defaults_ = false;
};

}  // namespace

std::string read_case_file(const std::filesystem::path& file) {
  constexpr std::size_t kLargest = 1'000'000;
  const std::string subject = "the case file " + quoted_text(file.string());
  std::string bytes(kLargest + 1, '\0');
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(std::fopen(file.c_str(), "rb"),
                                                               std::fclose);
  if (stream) bytes.resize(std::fread(bytes.data(), 1, bytes.size(), stream.get()));
  if (!stream || std::ferror(stream.get()) != 0) {
    const std::string reason = std::strerror(errno);
    throw InputError("cannot read " + subject + ": " + reason);
  }
  if (bytes.size() > kLargest)
    throw InputError(subject + " is larger than 1 MB. Is it the right file?");
  bytes.shrink_to_fit();  // a sweep keeps the text of every point
  return bytes;
}

Source parse_case_file(const std::string& bytes, const std::string& name,
                       const std::filesystem::path& directory) {
  Source source{directory};
  std::string origin = name;
  try {
    const std::string text = decoded(bytes);
    Reader reader(source);
    for (std::size_t begin = 0, number = 1; begin < text.size(); ++number) {
      const std::size_t end = std::min(text.find_first_of("\r\n", begin), text.size());
      origin = name + ":" + std::to_string(number);
      reader.read(trimmed(text.substr(begin, end - begin)), origin);
      begin = end + (text.compare(end, 2, "\r\n") == 0 ? 2 : 1);
    }
  } catch (const InputError& error) {
    throw InputError(origin + ": " + error.what());
  }
  return source;
}

}  // namespace binodal
