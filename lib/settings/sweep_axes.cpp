#include "settings/sweep_axes.hpp"

#include <algorithm>
#include <array>
#include <binodal/error.hpp>
#include <set>

#include "base/text.hpp"
#include "settings/characters.hpp"
#include "settings/editor.hpp"
#include "settings/numbers.hpp"
#include "settings/values.hpp"

namespace binodal {

const Setting<std::string> kCombine(
    {.name = "sweep.combine",
     .help = "A line `NAME = a | b | c` in this section runs the case at each of those values of "
             "the setting NAME. Several such lines make every combination of their values, or with "
             "zip are taken side by side.",
     .fallback = "product",
     .words = {"product", "zip"},
     .passive = true});

namespace {

using Names = std::vector<std::string>;

constexpr const char* kDefault = "default";
constexpr std::size_t kMostPoints = 100'000;
constexpr std::array kOfTheLaunch = {
    kPluginFiles,    kOutputDirectory,        "output.overwrite",      "study.command",
    "sweep.combine", "ensemble.member_ranks", "checkpoint.wall_budget"};

/// At each | that stands alone and outside quotes, for a formula's || means "or".
Names split_at_bars(const std::string& text) {
  Names parts(1);
  for (std::size_t i = 0; i < text.size();) {
    const bool starts_word = i == 0 || std::string_view(" \t,|").find(text[i - 1]) != text.npos;
    std::size_t end = text[i] == '|' ? text.find_first_not_of('|', i)
                      : starts_word  ? end_of_quotation(text, i)
                                     : i;
    end = std::clamp(end, i + 1, text.size());
    const std::string piece = text.substr(i, end - i);
    if (piece == "|") {
      parts.emplace_back();
    } else {
      parts.back() += piece;
    }
    i = end;
  }
  return parts;
}

/// "1, 2, 3" can mean only three values for a setting that takes one number.
Names split_numbers(const Declared& declared, const std::string& text) {
  const bool is_numbers = declared.is<Count>() || declared.is<double>() ||
                          (declared.is<NumberOrWord>() && text.find_first_of("+-.0123456789") == 0);
  if (!is_numbers || text.empty()) return {text};
  Declared list = declared;
  list.prototype = declared.is<Count>() ? Value(std::vector<Count>()) : std::vector<double>();
  const Value values = parse_value(list, text);
  Names parts;
  if (const auto* counts = std::get_if<std::vector<Count>>(&values)) {
    for (const Count count : *counts) parts.push_back(std::to_string(count));
  } else {
    for (const double number : std::get<std::vector<double>>(values))
      parts.push_back(exact(number));
  }
  return parts.empty() ? Names{""} : parts;
}

std::string swept_text(const Value& value) {
  const std::string text = format_value(value);
  return text.find('|') == std::string::npos || text.starts_with('"') ? text : in_quotes(text);
}

Names list_under(const Settings& settings, const std::string& key) {
  const Value* value = SettingsEditor::value(settings, key);
  return value == nullptr ? Names() : std::get<Names>(*value);
}

std::vector<SweptValues> side_by_side(const Settings& settings, const Names& names) {
  std::vector<SweptValues> points(list_under(settings, sweep_key(names.front())).size());
  for (const std::string& name : names) {
    const SweptValues values = list_under(settings, sweep_key(name));
    if (values.size() != points.size()) {
      settings.refuse(kCombine, "the lists must be equally long, but " + names.front() + " has " +
                                    std::to_string(points.size()) + " values and " + name +
                                    " has " + std::to_string(values.size()));
    }
    for (std::size_t i = 0; i < values.size(); ++i) points[i].push_back(values[i]);
  }
  return points;
}

/// The last name changes fastest.
std::vector<SweptValues> product(const Settings& settings, const Names& names) {
  std::vector<SweptValues> points(1);
  for (const std::string& name : names) {
    const SweptValues values = list_under(settings, sweep_key(name));
    if (points.size() * values.size() > kMostPoints) {
      throw InputError("the sweep has more than " + std::to_string(kMostPoints) + " points");
    }
    std::vector<SweptValues> longer;
    for (const SweptValues& point : points) {
      for (const std::string& value : values) longer.emplace_back(point).push_back(value);
    }
    points = std::move(longer);
  }
  return points;
}

std::string given_or_default(const Settings& settings, const std::string& name) {
  return settings.is_given(name) ? swept_text(*SettingsEditor::value(settings, name)) : kDefault;
}

/// Equal for two values that mean the same.
std::string meaning_of(const std::string& name, const std::string& value) {
  const Value* fallback = setting_named(name).default_value();
  return value == kDefault && fallback != nullptr ? swept_text(*fallback) : value;
}

}  // namespace

std::string without_sweep(const std::string& name) {
  const std::string prefix = sweep_key("");
  return name.starts_with(prefix) && find_setting(name) == nullptr ? name.substr(prefix.size())
                                                                   : name;
}

SweptValues parse_swept_values(const Declared& declared, const std::string& text,
                               const std::filesystem::path& directory) {
  if (std::ranges::count(kOfTheLaunch, declared.name) > 0) {
    throw InputError("that setting holds for the whole launch, and cannot be swept");
  }
  const Names written = split_at_bars(text);
  const Names parts = written.size() == 1 ? split_numbers(declared, plain(text)) : written;
  SweptValues values;
  for (const std::string& part : parts) {
    try {
      values.push_back(means_default(declared, part)
                           ? kDefault
                           : swept_text(parse_value(declared, part, directory)));
    } catch (const InputError& error) {
      const bool is_list = parts.size() == 1 && part.find_first_of(" ,") != std::string::npos;
      if (is_list) throw InputError(std::string("separate the values by |, or: ") + error.what());
      throw InputError("value " + std::to_string(values.size() + 1) + ", " +
                       quoted_text(trimmed(part)) + ": " + error.what());
    }
  }
  const bool has_numbers =
      declared.is<double>() || declared.is<NumberOrWord>() || declared.is<std::vector<double>>();
  if (has_numbers && seems_to_share_unit(declared, written)) throw InputError(kUnitIsNotShared);
  return values;
}

Names swept_names(const Settings& settings) { return list_under(settings, kSweptNames); }

std::string sweep_lines(const Settings& settings) {
  std::string text;
  for (const std::string& name : swept_names(settings)) {
    text += name + " = " + joined(list_under(settings, sweep_key(name)), " | ") + "\n";
  }
  return text;
}

std::vector<SweptValues> points_of(const Settings& settings) {
  const Names names = swept_names(settings);
  std::vector<SweptValues> points =
      settings[kCombine] == "zip" ? side_by_side(settings, names) : product(settings, names);
  std::set<SweptValues> seen;
  for (SweptValues point : points) {
    std::ranges::transform(names, point, point.begin(), meaning_of);
    if (seen.insert(point).second) continue;
    throw InputError("the sweep has the point " + joined(names, ", ") + " = " +
                     joined(point, ", ") + " twice");
  }
  return points;
}

Settings at_point(const Settings& settings, const SweptValues& values) {
  const Names names = swept_names(settings);
  Settings point = settings;
  for (std::size_t i = 0; i < names.size(); ++i) point.assign(names[i], values.at(i));
  point.assign(kCombine.name(), kDefault);
  return point;
}

SweptValues place_of(const Settings& point, const Names& names) {
  SweptValues place;
  for (const std::string& name : names) {
    place.push_back(meaning_of(name, given_or_default(point, name)));
  }
  return place;
}

// The earlier points have a value of a newly swept setting too: the one that they all share.
void keep_points(const Settings& earlier, Settings& settings) {
  const Names names = swept_names(settings);
  std::vector<SweptValues> points;
  for (const SweptValues& values : points_of(earlier)) {
    const Settings point = at_point(earlier, values);
    SweptValues& widened = points.emplace_back();
    for (const std::string& name : names) widened.push_back(given_or_default(point, name));
  }
  std::ranges::move(points_of(settings), std::back_inserter(points));

  const bool zips = settings[kCombine] == "zip";
  for (std::size_t axis = 0; axis < names.size(); ++axis) {
    SweptValues values;
    std::set<SweptValues> seen;
    for (const SweptValues& point : points) {
      SweptValues meaning(point.size());
      std::ranges::transform(names, point, meaning.begin(), meaning_of);
      if (seen.insert(zips ? meaning : SweptValues{meaning[axis]}).second) {
        values.push_back(point[axis]);
      }
    }
    settings.assign(sweep_key(names[axis]), joined(values, " | "));
  }
}

}  // namespace binodal
