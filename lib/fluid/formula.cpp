#include <muParser.h>

#include <algorithm>
#include <binodal/formula.hpp>
#include <binodal/thermodynamics.hpp>
#include <cctype>
#include <cstring>
#include <numbers>

#include "base/excerpt.hpp"
#include "base/text.hpp"

namespace binodal {
namespace {

using Constants = std::map<std::string, double>;

Constants constants_of(const ModuleContext& context, const std::string& text) {
  Constants constants = {{"pi", std::numbers::pi},
                         {"nm", 1e-7},
                         {"um", 1e-4},
                         {"ps", 1e-12},
                         {"ns", 1e-9},
                         {"us", 1e-6}};
  for (int axis = 0; axis < context.grid.dimension; ++axis) {
    constants[std::string("L") + kAxisNames[axis]] = context.grid.length[axis];
  }
  const auto is_used = [&](const char* name) { return mentions(text, name); };
  if (std::ranges::none_of(std::array{"liquid", "vapour", "vapor", "width"}, is_used)) {
    return constants;
  }
  const auto temperature = context.settings.find<double>("initial.temperature");
  const EquationOfState& eos = *context.fluid.eos;
  if (const auto phases = temperature ? coexistence(eos, *temperature) : std::nullopt) {
    constants["liquid"] = phases->liquid_density;
    constants["vapour"] = constants["vapor"] = phases->vapour_density;
    constants["width"] = interface_width(eos, *phases, context.fluid.kappa_curve());
  }
  return constants;
}

}  // namespace

struct Formula::Parser {
  const Settings& settings;
  std::string setting;
  std::string text;
  int dimension;
  std::vector<double> values;  ///< the position, and then the further variables
  mu::Parser parser = {};

  /// A refusal quotes only the start of a long formula.
  [[nodiscard]] std::string place_of_fault(std::size_t position) const {
    if (text.size() <= kLongestExcerpt || position < kLongestExcerpt / 2) return "";
    return " (in '" + excerpt(text, position) + "')";
  }

  [[noreturn]] void refuse(const mu::ParserError& error) const {
    std::string reason = error.GetMsg();
    const std::string& token = error.GetToken();  // which may be all the rest of the formula
    if (const auto at = reason.find(token); at != std::string::npos) {
      reason.replace(at, token.size(), excerpt(token));
    }
    if (error.GetPos() >= 0) reason += place_of_fault(error.GetPos());
    if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN) {
      reason += " The names are";
      for (const auto& variable : parser.GetVar()) reason += " " + variable.first;
      for (const auto& constant : parser.GetConst()) {
        if (!constant.first.starts_with('_')) reason += " " + constant.first;
      }
      if (!parser.GetConst().contains("liquid")) {
        reason += ", and liquid vapour width where the phases coexist at initial.temperature";
      }
    }
    settings.refuse(setting, reason);
  }

  void refuse_assignment() const {
    for (auto at = text.find('='); at != std::string::npos; at = text.find('=', at + 1)) {
      const bool compares =
          text[at + 1] == '=' || (at > 0 && std::strchr("=<>!", text[at - 1]) != nullptr);
      if (!compares)
        settings.refuse(setting, "= assigns; to compare, write ==" + place_of_fault(at));
    }
  }
};

bool mentions(const std::string& text, const std::string& name) {
  const auto in_name = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  const std::string padded = " " + text + " ";
  for (auto at = padded.find(name); at != std::string::npos; at = padded.find(name, at + 1)) {
    if (!in_name(padded[at - 1]) && !in_name(padded[at + name.size()])) return true;
  }
  return false;
}

Formula::Formula(const ModuleContext& context, const std::string& setting,
                 const std::vector<std::string>& variables)
    : parser_(new Parser{context.settings, setting, context.settings.get<std::string>(setting),
                         context.grid.dimension, std::vector<double>(3 + variables.size())}) {
  mu::Parser& parser = parser_->parser;
  double* values = parser_->values.data();
  for (int axis = 0; axis < context.grid.dimension; ++axis) {
    parser.DefineVar(kAxisNames[axis], values + axis);
  }
  for (std::size_t n = 0; n < variables.size(); ++n) parser.DefineVar(variables[n], values + 3 + n);
  for (const auto& [name, value] : constants_of(context, parser_->text)) {
    parser.DefineConst(name, value);
  }
  parser_->refuse_assignment();
  try {
    parser.SetExpr(parser_->text);
    parser.Eval();  // which is when muParser reads the text
  } catch (const mu::ParserError& error) {
    parser_->refuse(error);
  }
  if (parser.GetNumResults() != 1) {
    context.settings.refuse(setting, "a comma splits it in two; the decimal mark is a point");
  }
}

Formula::Formula(Formula&&) noexcept = default;
Formula& Formula::operator=(Formula&&) noexcept = default;
Formula::~Formula() = default;

double Formula::operator()(const Vector3& position, std::span<const double> values) const {
  std::ranges::copy(values, std::ranges::copy(position, parser_->values.begin()).out);
  try {
    return parser_->parser.Eval();
  } catch (const mu::ParserError& error) {
    parser_->refuse(error);
  }
}

bool Formula::uses(const std::string& name) const { return mentions(parser_->text, name); }

void Formula::refuse(double value, const Vector3& position, const std::string& reason) const {
  std::string place;
  for (int axis = 0; axis < parser_->dimension; ++axis) {
    if (!uses(kAxisNames[axis])) continue;
    place += (place.empty() ? " at " : ", ") + std::string(kAxisNames[axis]) + " = " +
             rounded(position[axis]) + " cm";
  }
  parser_->settings.refuse(parser_->setting, "it gives " + rounded(value) + place + reason);
}

}  // namespace binodal
