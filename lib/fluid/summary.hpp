// The thermodynamics of a fluid at initial.temperature and initial.density, where those are given.
#pragma once

#include <binodal/fluid.hpp>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace binodal {

struct FluidSummary {
  struct Entry {
    std::string key;
    std::variant<double, std::string, std::vector<double>> value;
    std::string unit = {};
    std::string remark = {};  ///< only the text has it
  };
  struct Section {
    std::string key;
    std::string title;  ///< empty for curves, which only the JSON has
    std::vector<Entry> entries;
  };

  /// What depends on κ is left out if that is unknown. Takes up to a tenth of a second.
  FluidSummary(Settings& settings, const EquationOfState& eos, std::optional<Kappa> kappa);

  enum class Units { kSi, kLennardJones };
  /// From CGS.
  void convert_to(Units units);

  /// For people.
  [[nodiscard]] std::string text() const;
  /// As docs/files.md describes it: the content of a run's fluid.json.
  [[nodiscard]] std::string json() const;

  std::vector<Section> sections;
};

}  // namespace binodal
