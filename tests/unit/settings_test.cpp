#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <binodal/error.hpp>
#include <binodal/settings.hpp>
#include <bit>
#include <cmath>
#include <random>

#include "sample_settings.hpp"
#include "settings/case_file.hpp"
#include "settings/catalogue.hpp"
#include "settings/changes.hpp"
#include "settings/editor.hpp"
#include "settings/units.hpp"

namespace binodal {
namespace {

using namespace sample;
using testing::HasSubstr;

Settings read(const std::string& bytes, const char* directory = "/cases") {
  Settings settings;
  SettingsEditor::apply(parse_case_file(bytes, "case.ini", directory), settings);
  return settings;
}

Settings read_line(const std::string& line) { return read("[sample]\n" + line + "\n"); }

std::string refusal(const std::string& bytes) {
  try {
    read(bytes);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Settings, EveryDeclarationIsSound) {
  check_declarations();
  for (const auto& [name, declared] : declared_settings()) {
    SCOPED_TRACE(name);
    EXPECT_FALSE(declared.help.empty());
    EXPECT_NO_THROW(static_cast<void>(declared.default_value()));
    if (!declared.unit.empty()) {
      EXPECT_DOUBLE_EQ(convert_unit(3, "(" + declared.unit + ")", declared.unit), 3);
    }
  }
}

TEST(Settings, ReadsValuesAsPeopleWriteThem) {
  const std::vector<std::pair<std::string, std::string>> same = {
      {"count = 5e6", "count = 5000000"},
      {"COUNT\t=\t'+7.0'; seven", "count = 7"},
      {"time = 1.d-5", "time = 0.00001"},
      {"time\u00A0=\u00A0\u22121D\u221205#note", "time = -1e-5"},
      {"time = 2ps", "time = 2e-12"},
      {"density = 416 kg/m^3", "density = 0.416"},
      {"density = 416 kg m-3", "density = 0.416"},
      {"lengths = 600 nm, 0.6 um", "lengths = 6e-5 6e-5"},
      {"lengths = \"600 nm\" 0.6 \u00B5m 6e-5", "lengths = 6e-5,6e-5,6e-5"},
      {"lengths = 0, -3 m", "lengths = 0 -300"},
      {"lengths = 0.6 \xB5m # caf\xE9", "lengths = 6e-5"},
      {"x_low.heat = -120 degC", "[Sample.X_low]\nheat = 153.15"},
      {"x_low.heat = Adiabatic", "x_low.heat = adiabatic"},
      {"cells = [64, -32,16]", "cells = 64 -32 16"},
      {"cells = 1,0 2,0", "cells = 1 0 2 0"},
      {"flag = OFF", "flag = false"},
      {"kind = \u201CSLIP\u201D", "kind = slip"},
      {"names = \"Euler, HEAT\"", "names = euler heat"},
      {"file = \"../a b/\u0436.h5\"", "file = /cases/../a b/\u0436.h5"},
      {"count = default", ""}};
  for (const auto& [written, clean] : same) {
    EXPECT_EQ(read_line(written).to_text(), read_line(clean).to_text()) << written;
  }
  EXPECT_EQ(read_line("count = 9223372036854775807")[kCount], 9223372036854775807);
  EXPECT_EQ(convert_unit(0.5, "mN/m", "dyn/cm"), 0.5);
  EXPECT_EQ(convert_unit(60, "deg", "degree"), 60);
  EXPECT_EQ(convert_unit(60, "\u00B0", "degree"), 60);
  EXPECT_EQ(convert_unit(2, "cP", "g/(cm s)"), 0.02);
  EXPECT_EQ(convert_unit(2, "/nm", "1/cm"), 2e7);
  EXPECT_EQ(convert_unit(2, "\u00C5", "cm"), 2e-8);
  EXPECT_EQ(read_line("time = 2 ps")[kTime], 2e-12);
  EXPECT_EQ(read_line("text = Max(x, Y) ; note")[kText], "Max(x, Y)");
  EXPECT_EQ(read_line("file = 'it''s #1'")[kFile], "/cases/it's #1");
  EXPECT_EQ(read_line("file = it's \u2013 here")[kFile], "/cases/it's \u2013 here");
}

TEST(Settings, RefusalsNameThePlaceAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> causes = {
      {"cuont = 1", "Did you mean 'sample.count'?"},
      {"[sampel]", "Did you mean 'sample'?"},
      {"[sample", "heading"},
      {"count: 3", "key = value"},
      {"kind = no_slip", "Did you mean 'no-slip'?"},
      {"x_low.heat = adiabtic", "Did you mean 'adiabatic'?"},
      {"flag = maybe", "true or false"},
      {"count = -1", "at least 0"},
      {"count = 2.5", "whole number"},
      {"count = 1e19", "too large"},
      {"count = 5 000", "one number"},
      {"count =", "missing"},
      {"time = 1e-12x", "'x' after the number"},
      {"time = 1.2.3", "unexpected '.3'"},
      {"time = 1e999", "too large"},
      {"time = NaN", "finite"},
      {"time = -inf", "finite"},
      {"time = 2 nm", "sample.time = '2 nm': the unit 'nm' has the wrong dimension"},
      {"time = 2 Hz", "wrong dimension"},
      {"ratio = 2 m", "no unit"},
      {"density = 0,36", "decimal comma"},
      {"density = 0", "greater than 0"},
      {"lengths = 1,5 2,5", "decimal comma"},
      {"lengths = 600 600 nm", "each number its unit"},
      {"cells = 64,,64", "missing"},
      {"cells = 64x64", "unexpected 'x64'"},
      {"cells = 64;64", "starts a comment"},
      {"text = a\xEF\uFEFF\xBB\xBF", "not in UTF-8"},
      {"names = [a],", "bracket"},
      {"file = run#1", "quotes"},
      {"text = \"open", "not closed"}};
  for (const auto& [line, cause] : causes) {
    EXPECT_THAT(refusal("[sample]\r\n" + line),
                testing::AllOf(testing::StartsWith("case.ini:2: "), HasSubstr(cause)));
  }
  EXPECT_EQ(refusal("[sample]\ncount = 1\n[SAMPLE]\nCount = 1"),
            "case.ini:4: sample.count is given twice, first at case.ini:2");
  EXPECT_THAT(refusal(std::string("\x89HDF\r\n\0\0", 8)), HasSubstr("not a text file"));
}

TEST(Settings, TextKeepsWhatWasGivenApartFromWhatFollowed) {
  Settings first = read_line("flag = true");
  first.resolve(kTime, 0.5);
  first.set(kRatio, 0.25);
  std::string text = first.to_text();
  EXPECT_THAT(text, testing::AllOf(HasSubstr("\ntime = 0.5\n"), HasSubstr("\ncount = 1\n")));

  const Settings again = read(text);
  EXPECT_TRUE(again.is_given("sample.flag"));
  EXPECT_FALSE(again.is_given("sample.count"));
  EXPECT_EQ(again.find(kTime), std::nullopt);
  EXPECT_EQ(again[kRatio], 0.25);
  EXPECT_TRUE(changes(first, again).empty());

  text.replace(text.find("\ntime = 0.5"), 11, "\ntime = 0.7");
  text.replace(text.find("\ncount = 1\n", text.find("[sample]")), 10, "\ncount = 2");
  const std::vector<SettingChange> edits = changes(first, read(text));
  ASSERT_EQ(edits.size(), 2);
  EXPECT_THAT(edits[0], testing::FieldsAre("sample.count", "1", "2", true, false));
  EXPECT_THAT(edits[1], testing::FieldsAre("sample.time", "", "0.7", false, false));
}

class SettingsProperty : public testing::Test {
 protected:
  std::string any_of(const std::vector<std::string>& choices) {
    return choices[random_() % choices.size()];
  }
  std::string jumble(const std::vector<std::string>& pieces, int most) {
    std::string text;
    for (auto n = 1 + random_() % most; n > 0; --n) text += any_of(pieces);
    return text;
  }
  double any_double() {
    const auto value = std::bit_cast<double>(random_());
    return std::isnormal(value) ? value : -0.0;
  }

  std::mt19937_64 random_{20140922};
};

TEST_F(SettingsProperty, AnyValueReadsBackToTheSameBits) {
  const std::vector<std::string> pieces = {"a",  "B",    " ",      "#",      ";",     "\"",
                                           "'",  "=",    "[",      ",",      "%",     "~",
                                           "\\", "\xE9", "\u00A0", "\u201C", "\u6C34"};
  for (int trial = 0; trial < 500; ++trial) {
    Settings written;
    written.set(kTime, any_double());
    written.set(kCount, static_cast<Count>(random_() >> (1 + random_() % 63)));
    written.set(kLengths, {any_double(), any_double(), any_double()});
    written.set(kCells, std::vector<Count>(random_() % 4, -static_cast<Count>(random_() >> 1)));
    written.set(kFile, std::filesystem::path("/" + jumble(pieces, 8)));
    const Settings back = read(written.to_text(), "/elsewhere");
    ASSERT_EQ(std::bit_cast<Count>(back[kTime]), std::bit_cast<Count>(written[kTime]));
    ASSERT_EQ(back[kCount], written[kCount]);
    ASSERT_EQ(back[kLengths], written[kLengths]);
    ASSERT_EQ(back[kCells], written[kCells]);
    ASSERT_EQ(back[kFile].string(), written[kFile].string());
  }
}

TEST_F(SettingsProperty, LayoutAndEncodingChangeNothing) {
  const std::string clean = read_line("time = -1e-5\ncells = 4 5\nkind = slip").to_text();
  for (int trial = 0; trial < 500; ++trial) {
    const std::string line_end = any_of({"\n", "\r\n", "\r"});
    const auto space = [&] { return jumble({"", " ", "\t"}, 3); };
    const auto end = [&] {
      return space() + any_of({"", "# it's = [x]", "; \"", line_end}) + line_end;
    };
    const auto line = [&](const std::string& key, const std::string& value) {
      const std::string quote = any_of({"", "'", "\""});
      return space() + key + space() + "=" + space() + quote + value + quote + end();
    };
    const std::string text = any_of({"[sample]", "[ SAMPLE ]"}) + end() +
                             line(any_of({"time", "Time"}), any_of({"-1E-5", "-.1d-4", "-10 us"})) +
                             line("cells", any_of({"4,5", "4 , 5", "4e0\t5"})) +
                             line("KIND", any_of({"slip", "Slip"}));
    std::string little = any_of({"", "\xFF\xFE"});
    std::string big = any_of({"", "\xFE\xFF"});
    for (const char letter : text) {
      little += {letter, '\0'};
      big += {'\0', letter};
    }
    ASSERT_EQ(read(any_of({text, "\uFEFF" + text, little, big})).to_text(), clean) << text;
  }
}

TEST_F(SettingsProperty, AMetricUnitGivesTheBitsOfTheBareNumber) {
  const std::vector<std::pair<std::string, int>> units = {
      {"nm", -7}, {"um", -4}, {"mm", -1}, {"m", 2}};
  for (int trial = 0; trial < 500; ++trial) {
    const auto& [unit, exponent] = units[random_() % units.size()];
    const std::string number =
        std::to_string(random_() % 1000) + "." + std::to_string(random_() % 100000);
    ASSERT_EQ(read_line("lengths = " + (number + unit))[kLengths],
              read_line("lengths = " + number + "e" + std::to_string(exponent))[kLengths]);
  }
}

TEST_F(SettingsProperty, NonsenseIsRefusedOrReadsBack) {
  const std::vector<std::string> pieces = {"1",  "0", ".", "e",    "-",      ",",   " ",
                                           "\"", "'", "#", ";",    "nm",     "s",   "/",
                                           "(",  ")", "^", "\xA0", "\u2212", "slip"};
  int accepted = 0;
  for (int trial = 0; trial < 5000; ++trial) {
    const std::string key =
        any_of({"count", "time", "lengths", "text", "file", "names", "x_low.heat"});
    const std::string bytes = "[sample]\n" + key + "=" + jumble(pieces, 6);
    if (refusal(bytes) != "accepted") continue;
    ++accepted;
    const Settings first = read(bytes);
    ASSERT_TRUE(changes(first, read(first.to_text())).empty()) << bytes;
  }
  EXPECT_GT(accepted, 500);
}

}  // namespace
}  // namespace binodal
