#include "study/barrier/modes.hpp"

#include <petscblaslapack.h>

#include <algorithm>

#include "study/barrier/settings.hpp"

namespace binodal::barrier {
namespace {

/// Of the growing mode's eigenvalue: a smaller one cannot be told from zero.
constexpr double kResolution = 2e-3;

/// The eigenvector of the least eigenvalue of a symmetric matrix, of which `size` rows are in use.
std::array<double, 3> least_eigenvector(std::array<double, 9> matrix, PetscBLASInt size) {
  const PetscBLASInt stride = 3;
  const PetscBLASInt work_size = 16;
  std::array<double, work_size> work = {};
  std::array<double, 3> eigenvalues = {};
  PetscBLASInt failure = 0;
  LAPACKsyev_("V", "U", &size, matrix.data(), &stride, eigenvalues.data(), work.data(), &work_size,
              &failure);
  if (failure != 0) throw UnphysicalError("the free energy's Hessian is not finite");
  return {matrix[0], matrix[1], size > 2 ? matrix[2] : 0};
}

}  // namespace

// LOBPCG (Knyazev) for one vector: the best mix of itself, its preconditioned residual and its last
// change.
Mode lowest_mode(const Minimiser& minimiser, const Hessian& hessian,
                 const std::vector<Values>& fixed, Values guess, double accuracy,
                 double least_scale) {
  const Landscape& space = minimiser.landscape();
  const Count most_iterations = space.conditions().settings[kMaxIterations] / 2;
  const Values preconditioner = space.preconditioner(hessian);
  std::array<Values, 3> basis = {std::move(guess), space.zeros(), space.zeros()};
  std::array<Values, 3> images = {space.zeros(), space.zeros(), space.zeros()};
  auto& [x, residual, change] = basis;
  space.project(x, fixed);
  if (space.normalise(x) == 0) return {x, INFINITY};
  space.apply_hessian(hessian, x, images[0]);
  const auto mix = [](std::array<Values, 3>& of, const std::array<double, 3>& weights) {
    assign(
        of[2], [weights](Pack b, Pack c) { return weights[1] * b + weights[2] * c; }, of[1], of[2]);
    assign(
        of[0], [weights](Pack a, Pack c) { return weights[0] * a + c; }, of[0], of[2]);
  };

  for (Count iteration = 0;; ++iteration) {
    if (iteration % 20 == 0) minimiser.pulse();
    const double eigenvalue = space.dot(x, images[0]);
    assign(
        residual, [eigenvalue](Pack image, Pack own) { return image - eigenvalue * own; },
        images[0], x);
    space.project(residual, fixed);
    const bool has_converged =
        space.norm(residual) <= accuracy * std::max(std::abs(eigenvalue), least_scale);
    if (has_converged || iteration == most_iterations) {
      return {std::move(x), eigenvalue, has_converged};
    }
    residual = product(std::move(residual), preconditioner);
    space.project(residual, fixed);
    add(residual, -space.dot(residual, x), x);
    space.normalise(residual);
    space.apply_hessian(hessian, residual, images[1]);

    const double before = space.norm(change);
    for (int n = 0; n < 2; ++n) {
      const double overlap = space.dot(change, basis[n]);
      add(change, -overlap, basis[n]);
      add(images[2], -overlap, images[n]);
    }
    const double after = space.normalise(change);
    const int size = after > 1e-6 * before ? 3 : 2;
    if (size == 3) scale(images[2], 1 / after);

    std::array<double, 9> matrix = {eigenvalue};
    for (int column = 1; column < size; ++column) {
      for (int row = 0; row <= column; ++row) {
        matrix[3 * column + row] = space.dot(basis[row], images[column]);
      }
    }
    const std::array<double, 3> weights = least_eigenvector(matrix, size);
    mix(basis, weights);
    mix(images, weights);
  }
}

Values scrambled(const Landscape& landscape, Values envelope, int number) {
  const Grid& grid = landscape.grid();
  const Box whole = {.size = grid.cells};
  grid.local.for_each([&](const Index3& cell, Index i) {
    auto bits = static_cast<std::uint64_t>(whole.offset(cell) + 1 + number * grid.count());
    for (int round = 0; round < 3; ++round) bits = (bits ^ bits >> 31) * 0x9E3779B97F4A7C15U;
    envelope[i] *= static_cast<double>(bits >> 11) * 0x1p-53 - 0.5;
  });
  return envelope;
}

std::vector<Mode> modes_of_saddle(const Minimiser& minimiser, const State& saddle,
                                  const Values& nucleus, Values growth) {
  constexpr int kMostOthers = 6;
  const Landscape& landscape = minimiser.landscape();
  const Hessian hessian = landscape.hessian(saddle.density);
  std::vector<Values> found = landscape.forbidden();
  std::vector<Mode> modes;
  const double typical = landscape.typical_stiffness();
  modes.push_back(lowest_mode(minimiser, hessian, found, std::move(growth), 1e-3, 1e-6 * typical));
  if (landscape.dot(modes[0].shape, nucleus) < 0) scale(modes[0].shape, -1);
  landscape.extend(found, modes[0].shape);
  const double unit = std::max(std::abs(modes[0].eigenvalue), 1e-6 * typical);

  std::vector<Values> translations;
  for (int axis = 0; axis < landscape.grid().dimension; ++axis) {
    Values translation = landscape.translation(nucleus, axis);
    if (landscape.norm(translation) < 1e-4 * landscape.norm(nucleus)) continue;
    landscape.extend(translations, std::move(translation));
  }
  const auto add_mode = [&](Values guess) {
    Mode mode = lowest_mode(minimiser, hessian, found, std::move(guess), 0.02, unit);
    if (!landscape.extend(found, mode.shape)) return false;
    double overlap = 0;
    for (const Values& one : translations) overlap += std::pow(landscape.dot(one, mode.shape), 2);
    mode.is_translation =
        overlap > 0.8 && mode.eigenvalue > -unit / 4 && mode.eigenvalue < unit / 20;
    modes.push_back(std::move(mode));
    return modes.back().is_translation || modes.back().eigenvalue < 0;
  };
  for (const Values& translation : translations) {
    if (std::pow(landscape.dot(translation, modes[0].shape), 2) < 0.99) add_mode(translation);
  }
  for (int n = 0; n < kMostOthers && add_mode(scrambled(landscape, nucleus, n));) ++n;
  std::ranges::sort(modes.begin() + 1, modes.end(), {}, &Mode::eigenvalue);
  return modes;
}

int count_unstable(const std::vector<Mode>& modes) {
  const double zero = kResolution * std::abs(modes[0].eigenvalue);
  return static_cast<int>(std::ranges::count_if(
      modes, [&](const Mode& mode) { return mode.eigenvalue < -zero && !mode.is_translation; }));
}

}  // namespace binodal::barrier
