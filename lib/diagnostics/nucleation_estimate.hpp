// Whether a run that starts uniform, and waits for a bubble or a drop, can expect one.
#pragma once

#include <optional>
#include <string>

#include "rhs/model.hpp"

namespace binodal {

/// Starts each warning that the event is impossible, and not only rare. A rate refuses those.
inline constexpr const char* kNoEvent = "no event is to be expected: ";

class NucleationEstimate {
 public:
  NucleationEstimate(const Model& model, double density, double temperature);

  /// The critical nucleus; none in 1D, or unless the state is metastable.
  [[nodiscard]] std::optional<std::string> nucleus_text() const;
  /// For runs with `steps` of `dt` among them; infinite if they never end.
  [[nodiscard]] std::optional<std::string> warning(double steps, double dt) const;

 private:
  /// A sphere, or a disc or film that spans the box along its shortest axes.
  struct Saddle {
    std::string text;
    double barrier;   ///< in k_B T, as neutral walls lower it
    double attempts;  ///< in the box, a second
  };

  [[nodiscard]] std::optional<Saddle> lowest_saddle() const;
  [[nodiscard]] std::optional<std::string> why_too_small() const;
  [[nodiscard]] std::optional<std::string> why_no_nucleus() const;
  [[nodiscard]] std::optional<std::string> long_wait(double steps, double dt) const;

  const Model& model_;
  double density_;
  double temperature_;
  std::optional<Saddle> saddle_;
};

}  // namespace binodal
