#include "settings/values.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <cstdlib>

#include "base/text.hpp"
#include "settings/characters.hpp"
#include "settings/numbers.hpp"

namespace binodal {
namespace {

using std::filesystem::path;

bool parse_switch(const std::string& text) {
  const std::string word = lower_case(text);
  for (const char* yes : {"true", "yes", "on", "1", ".true."}) {
    if (word == yes) return true;
  }
  for (const char* no : {"false", "no", "off", "0", ".false."}) {
    if (word == no) return false;
  }
  throw InputError("it must be true or false." + suggestion(word, {"true", "false"}));
}

/// As declared, whatever its case.
std::string parse_keyword(const Declared& declared, const std::string& text) {
  for (const std::string& word : declared.words) {
    if (lower_case(word) == lower_case(text)) return word;
  }
  throw InputError("unknown keyword " + quoted_text(text) + "." + suggestion(text, declared.words) +
                   " The choices are " + joined(declared.words, ", ") +
                   (declared.is<NumberOrWord>() ? ", or a number." : "."));
}

/// The name of a module is a keyword too, though no declaration can list those of plug-ins.
std::string module_name_or(const std::string& text) {
  const std::string wanted = lower_case(text);
  for (const auto& kind : declared_modules()) {
    if (kind.second.contains(text)) return text;
    for (const auto& module : kind.second) {
      if (lower_case(module.first) == wanted) return module.first;
    }
  }
  return text;
}

std::string parse_text(const Declared& declared, const std::string& text) {
  if (!declared.words.empty()) return parse_keyword(declared, bare(text));
  const std::string result = plain(unquoted(text));
  if (result.find(kUnreadable) != std::string::npos) {
    throw InputError("it is not in UTF-8. Save the file as that");
  }
  return module_name_or(result);
}

std::vector<std::string> parse_words(const Declared& declared, const std::string& text) {
  if (text.find_first_of("[]()") != std::string::npos) throw InputError("it has a stray bracket");
  std::vector<std::string> words;
  std::size_t end = 0;
  for (std::size_t begin = 0; (begin = text.find_first_not_of(" ,", end)) != std::string::npos;) {
    end = text.find_first_of(" ,", begin);
    words.push_back(parse_text(declared, lower_case(text.substr(begin, end - begin))));
  }
  return words;
}

NumberOrWord parse_number_or_word(const Declared& declared, const std::string& text) {
  const bool is_word = text.find_first_of("+-.0123456789") != 0 && !declared.words.empty();
  if (is_word) return parse_keyword(declared, text);
  return parse_numbers(declared, text, false).front();
}

path parse_path(const std::string& text, const path& directory) {
  const std::string name = unquoted(text);
  if (name.empty()) throw InputError("the path is empty");
  const char* home = std::getenv("HOME");
  if (text.starts_with("~/") && home != nullptr) return path(home) / name.substr(2);
  return directory / name;
}

/// A file's name may hold spaces and commas, so only ".so" or a closing quote ends it.
std::vector<std::string> parse_plugin_files(const std::string& text, const path& directory) {
  std::vector<std::string> files;
  if (unquoted(text).empty()) return files;
  std::size_t end = 0;
  for (std::size_t begin = 0; (begin = text.find_first_not_of(" ,\t", end)) != std::string::npos;) {
    end = end_of_quotation(text, begin);
    if (end == begin) {
      do {
        end = text.find_first_of(" ,\t", end + 1);
      } while (end != std::string::npos && !std::string_view(text).substr(0, end).ends_with(".so"));
    }
    files.push_back(parse_path(text.substr(begin, end - begin), directory));
  }
  return files;
}

struct Formatter {
  std::string operator()(bool value) const { return value ? "true" : "false"; }
  std::string operator()(Count value) const { return std::to_string(value); }
  std::string operator()(double value) const { return exact(value); }
  std::string operator()(const NumberOrWord& value) const { return std::visit(*this, value); }
  std::string operator()(const path& value) const { return (*this)(value.string()); }
  std::string operator()(const std::string& text) const {
    const bool is_safe = !text.empty() && text == plain(text) && text.front() != '~' &&
                         text.find_first_of("#;\"'") == std::string::npos &&
                         lower_case(text) != "default";
    return is_safe ? text : in_quotes(text);
  }
  template <class T>
  std::string operator()(const std::vector<T>& values) const {
    std::vector<std::string> parts(values.size());
    std::transform(values.begin(), values.end(), parts.begin(), *this);
    for (std::string& part : parts) {
      // Only the path of a plug-in can start so.
      const bool is_path = part.front() == '/';
      if (is_path && (part.find_first_of(" ,") != std::string::npos || !part.ends_with(".so"))) {
        part = in_quotes(part);
      }
    }
    return parts.empty() ? in_quotes("") : joined(parts, " ");
  }
};

}  // namespace

Value parse_value(const Declared& declared, const std::string& raw_text, const path& directory) {
  const std::string text = trimmed(raw_text);
  if (text.empty()) throw InputError("the value is missing");
  const auto is_control = [](unsigned char letter) { return letter < ' ' && letter != '\t'; };
  if (std::any_of(text.begin(), text.end(), is_control)) {
    throw InputError("the value holds a control character");
  }

  if (declared.name == kPluginFiles) return parse_plugin_files(text, directory);
  if (declared.is_path()) {
    const path result = parse_path(text, declared.name == kOutputDirectory ? "" : directory);
    return declared.is<path>() ? Value(result) : Value(result.string());
  }
  if (declared.is<std::string>()) return parse_text(declared, text);
  const std::string words = bare(text);
  if (declared.is<bool>()) return parse_switch(words);
  if (declared.is<Count>()) return parse_counts(declared, words, false).front();
  if (declared.is<double>()) return parse_numbers(declared, words, false).front();
  if (declared.is<NumberOrWord>()) return parse_number_or_word(declared, words);
  if (declared.is<std::vector<Count>>()) return parse_counts(declared, words, true);
  if (declared.is<std::vector<double>>()) return parse_numbers(declared, words, true);
  return parse_words(declared, words);
}

std::string format_value(const Value& value) { return std::visit(Formatter(), value); }

bool means_default(const Declared& declared, const std::string& text) {
  return !declared.is_path() && lower_case(trimmed(text)) == "default";
}

}  // namespace binodal
