#include "measure/heights.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>
#include <complex>
#include <numbers>

#include "measure/sampling.hpp"

namespace binodal {
namespace {

Box flattened(Box box, int axis) {
  box.start[axis] = 0;
  box.size[axis] = 1;
  return box;
}

}  // namespace

HeightFinder::HeightFinder(const Grid& grid, int axis)
    : grid_(grid),
      axis_(axis),
      footprint_(flattened(grid.local, axis)),
      sharers_(grid.comm,
               static_cast<int>(flattened({.size = grid.cells}, axis).offset(footprint_.start))) {}

Grid HeightFinder::surface_of(const Grid& grid, int axis) {
  const auto without_axis = [axis](auto values, auto filler) {
    std::shift_left(values.begin() + axis, values.end(), 1);
    values.back() = filler;
    return values;
  };
  Grid surface = grid;
  surface.solids = nullptr;
  surface.dimension = grid.dimension - 1;
  surface.cells = without_axis(grid.cells, 1);
  surface.length = without_axis(grid.length, 1.0);
  surface.spacing = without_axis(grid.spacing, 1.0);
  surface.periodic = without_axis(grid.periodic, true);
  surface.local = {without_axis(grid.local.start, 0), without_axis(grid.local.size, 1)};
  if (grid.local.start[axis] != 0) surface.local.size[0] = 0;
  return surface;
}

// The layer from which to look for a face. On a periodic axis it may lie outside the box.
Index HeightFinder::vapour_layer(Side face, std::span<const double> profile,
                                 double threshold) const {
  const Index layers = std::ssize(profile);
  if (!grid_.periodic[axis_]) {
    const auto has_fluid = [](double mean) { return !std::isnan(mean); };
    const Index at_wall =
        face == kLow
            ? std::ranges::find_if(profile, has_fluid) - profile.begin()
            : profile.rend() - std::find_if(profile.rbegin(), profile.rend(), has_fluid) - 1;
    const auto thinnest = std::ranges::min_element(
        profile, {}, [&](double mean) { return has_fluid(mean) ? mean : INFINITY; });
    return profile[at_wall] <= threshold ? at_wall : thinnest - profile.begin();
  }
  // Half a box from the liquid's centre, which the phase of the longest wave gives.
  const double turn = 2 * std::numbers::pi / static_cast<double>(layers);
  std::complex<double> wave;
  for (Index layer = 0; layer < layers; ++layer) {
    if (std::isnan(profile[layer])) continue;  // a layer of solid cells
    wave += profile[layer] * std::polar(1.0, turn * static_cast<double>(layer));
  }
  const Index centre = (std::lround(std::arg(wave) / turn) + layers) % layers;
  return centre - layers / 2 + (face == kLow ? 0 : layers);
}

std::vector<double> HeightFinder::heights(Side face, const double* density,
                                          std::span<const double> profile, double threshold) const {
  const Index layers = grid_.cells[axis_];
  const Index origin = vapour_layer(face, profile, threshold);
  const Index direction = face == kLow ? 1 : -1;
  std::vector<Index> distances(layers);  // from the origin; negative behind it
  for (Index layer = 0; layer < layers; ++layer) {
    const Index distance = direction * (layer - origin);
    distances[layer] = grid_.periodic[axis_] ? (distance + 2 * layers) % layers : distance;
  }
  const auto for_each_cell = [&](auto&& visit) {
    grid_.local.for_each([&](const Index3& cell, Index offset) {
      Index3 foot = cell;
      foot[axis_] = 0;
      visit(footprint_.offset(foot), distances[cell[axis_]], density[offset]);
    });
  };

  const auto columns = static_cast<int>(footprint_.count());
  std::vector<Index> first_liquid(columns, layers);
  for_each_cell([&](Index column, Index distance, double value) {
    if (distance >= 0 && value > threshold) {
      first_liquid[column] = std::min(first_liquid[column], distance);
    }
  });
  Index* nearest = first_liquid.data();
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, nearest, columns, MPI_INT64_T, MPI_MIN, sharers_));

  std::vector<std::array<double, 2>> brackets(columns);  // the densities either side of the face
  for_each_cell([&](Index column, Index distance, double value) {
    if (distance == first_liquid[column] - 1) brackets[column][0] = value;
    if (distance == first_liquid[column]) brackets[column][1] = value;
  });
  check_mpi(
      MPI_Allreduce(MPI_IN_PLACE, brackets.data(), 2 * columns, MPI_DOUBLE, MPI_SUM, sharers_));

  std::vector<double> result(columns, kUndefined);
  for (int column = 0; column < columns; ++column) {
    if (first_liquid[column] == 0 || first_liquid[column] == layers) continue;
    const auto [vapour, liquid] = brackets[column];
    const double fraction = (threshold - vapour) / (liquid - vapour);
    result[column] = grid_.centre(axis_, origin + direction * (first_liquid[column] - 1)) +
                     static_cast<double>(direction) * fraction * grid_.spacing[axis_];
  }
  return result;
}

}  // namespace binodal
