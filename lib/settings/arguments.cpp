#include "settings/arguments.hpp"

#include <binodal/error.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include "base/text.hpp"

namespace binodal {
namespace {

namespace po = boost::program_options;

/// A dash before anything but a letter belongs to a negative number.
bool is_option(const std::string& word) {
  const std::size_t dashes = word.find_first_not_of('-');
  if (dashes != 1 && dashes != 2) return false;
  const char first = lower_case(word.substr(dashes, 1)).front();
  return first >= 'a' && first <= 'z';
}

/// Boost's own styles need each option's type, and those of a plug-in are not known yet.
std::vector<po::option> take_option(std::vector<std::string>& words) {
  if (!is_option(words.front())) return {};
  const std::size_t equals = words.front().find('=');
  po::option option(words.front().substr(0, equals), {});
  if (equals != std::string::npos) option.value.push_back(words.front().substr(equals + 1));
  auto next = words.begin() + 1;
  for (; next != words.end() && !is_option(*next) && *next != "--"; ++next) {
    option.value.push_back(*next);
  }
  option.original_tokens.assign(words.begin(), next);
  words.erase(words.begin(), next);
  return {option};
}

}  // namespace

Arguments split_arguments(const std::vector<std::string>& words) {
  const po::options_description none;
  std::vector<po::option> parsed;
  try {
    parsed =
        po::command_line_parser(words)
            .options(none)
            .style(po::command_line_style::allow_long | po::command_line_style::long_allow_adjacent)
            .extra_style_parser(take_option)
            .allow_unregistered()
            .run()
            .options;
  } catch (const po::error& error) {
    throw InputError(error.what());
  }

  Arguments arguments;
  for (const po::option& option : parsed) {
    const std::string& first = option.original_tokens.front();
    if (option.position_key >= 0 || !is_option(first)) {
      arguments.operands.push_back(first);
      continue;
    }
    const std::size_t dashes = first.find_first_not_of('-');
    arguments.options.push_back({.name = lower_case(option.string_key.substr(dashes)),
                                 .words = option.value,
                                 .petsc_style = dashes == 1,
                                 .attached = first != option.string_key});
  }
  return arguments;
}

Arguments split_argument_line(const std::string& line) {
  return split_arguments(po::split_unix(line, " \t\n", "\"'", ""));
}

std::vector<std::string> words_of(const std::vector<Option>& options) {
  std::vector<std::string> words;
  for (const Option& option : options) {
    const bool attached = option.attached && !option.words.empty();
    words.push_back(option.spelling() + (attached ? "=" + option.words.front() : ""));
    words.insert(words.end(), option.words.begin() + (attached ? 1 : 0), option.words.end());
  }
  return words;
}

}  // namespace binodal
