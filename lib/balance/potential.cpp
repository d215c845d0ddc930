#include "balance/potential.hpp"

#include <binodal/error.hpp>

namespace binodal::balance {
namespace {

constexpr double kLowered = 1 - 1e-6;  // the factor on a density for a difference quotient

}  // namespace

Potential::Potential(const Model& model, double temperature)
    : eos_(*model.fluid().eos), temperature_(temperature), terms_(model) {
  const Grid& grid = model.grid();
  if (!grid.is_bounded()) return;
  collectively(grid.comm, [&] {
    grid.local.for_each([&](const Index3& cell, Index i) {
      if (grid.is_solid(i)) return;
      for (const WettedFace& face : wetted_faces(grid, model.geometry(), model.wall_rules(),
                                                 model.boundary_values(), cell)) {
        wetted_.emplace_back(i, face);
      }
    });
  });
}

Potential::WithSlope Potential::of_bulk(const Values& density) const {
  constexpr int kRow = 256;
  using Row = std::array<double, kRow>;
  alignas(64) Row temperature;
  alignas(64) Row at;
  alignas(64) Row entropy;
  alignas(64) Row potential;
  alignas(64) Row lower;
  temperature.fill(temperature_);
  WithSlope result = {Values(density.size()), Values(density.size())};
  for (Index first = 0; first < std::ssize(density); first += kRow) {
    const Index count = std::min<Index>(kRow, std::ssize(density) - first);
    at.fill(density[first]);
    std::copy_n(&density[first], count, at.begin());
    eos_.entropies_and_potentials(kRow, at.data(), temperature.data(), entropy.data(),
                                  potential.data());
    for (double& value : at) value *= kLowered;
    eos_.entropies_and_potentials(kRow, at.data(), temperature.data(), entropy.data(),
                                  lower.data());
    for (Index i = 0; i < count; ++i) {
      result.value[first + i] = potential[i];
      result.slope[first + i] = (potential[i] - lower[i]) / (density[first + i] - at[i]);
    }
  }
  return result;
}

Potential::WithSlope Potential::of_field(const Values& density) {
  WithSlope result = of_bulk(density);
  Values energy(density.size());
  Values of_terms(density.size());
  terms_.evaluate(density.data(), energy.data(), of_terms.data());
  for (std::size_t i = 0; i < density.size(); ++i) result.value[i] += of_terms[i];
  for (const auto& [i, face] : wetted_) {
    const auto of_wall = [&face = face](double at) {
      return face.weight * face.wall->staggered_energy(at).value_or(WallDensity::Energy{}).slope;
    };
    const double lower = kLowered * density[i];
    result.value[i] += of_wall(density[i]);
    result.slope[i] += (of_wall(density[i]) - of_wall(lower)) / (density[i] - lower);
  }
  return result;
}

}  // namespace binodal::balance
