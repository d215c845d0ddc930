// The noise that the settings ask for.
#pragma once

#include <binodal/clock.hpp>
#include <optional>

#include "noise/normals.hpp"

namespace binodal {

class NoiseSettings {
 public:
  NoiseSettings(const ModuleContext& context, const std::vector<NoiseChannel>& channels);

  /// Whether any step can have noise.
  [[nodiscard]] bool is_on() const { return amplitude_ > 0; }
  /// amplitude/√(ΔV Δt) for the step from `clock`, or zero once the noise has stopped.
  [[nodiscard]] double scale(const Clock& clock, double dt) const;

  /// Null if the noise is off.
  [[nodiscard]] std::unique_ptr<Normals> make_normals() const;
  /// The bytes that those will take.
  [[nodiscard]] double memory_needed() const;

 private:
  const Grid& grid_;
  const std::vector<NoiseChannel>& channels_;
  double amplitude_;
  std::uint32_t seed_;
  std::optional<Count> stop_step_;
  std::optional<double> stop_time_;
  std::optional<FilterWeights> filter_;
};

}  // namespace binodal
