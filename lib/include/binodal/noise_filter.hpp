// Filters that smooth the noise in space, chosen by noise.filter.
#pragma once

#include <binodal/context.hpp>
#include <binodal/registry.hpp>
#include <vector>

namespace binodal {

class NoiseFilter {
 public:
  static constexpr const char* kKind = "noise filter";
  struct Context : ModuleContext {
    double width;  ///< noise.filter_width, cm
  };

  virtual ~NoiseFilter() = default;
  /// The weights at distances of 0, 1, 2, ... cells along an axis. Over both sides they sum to one.
  [[nodiscard]] virtual std::vector<double> weights(int axis) const = 0;
};

}  // namespace binodal
