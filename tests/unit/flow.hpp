// A solver for a case given as text, started from a function of position.
#pragma once

#include <functional>
#include <numbers>
#include <string>
#include <vector>

#include "rhs/right_hand_side.hpp"
#include "schemes/schemes.hpp"
#include "stepping/solver.hpp"

namespace binodal::testing {

struct State {
  double density;
  double temperature;
  Vector3 velocity = {};
};
using StateAt = std::function<State(const Vector3& position)>;

inline Vector3 centre_of(const Grid& grid, const Index3& cell) {
  return {grid.centre(0, cell[0]), grid.centre(1, cell[1]), grid.centre(2, cell[2])};
}

/// Where the grid keeps a cell's velocity along `axis`.
inline Vector3 velocity_location(const Grid& grid, const Index3& cell, int axis) {
  Vector3 position = centre_of(grid, cell);
  if (grid.staggered) position[axis] += grid.spacing[axis] / 2;
  return position;
}

/// About a third of the cells, in no pattern.
inline const std::string kRandomSolids =
    "solid.formula = 0.55 + sin(9e7*x + 3e14*x*x + 7e14*y*y + 11e14*x*y); ";

inline const std::string kStaggered = "grid.layout = staggered; ";

/// "a.b = 1; c.d = 2 3", in which a later value replaces an earlier one.
inline Settings settings_of(const std::string& assignments) {
  Settings settings;
  for (std::size_t begin = 0, end = 0; end != std::string::npos; begin = end + 2) {
    end = assignments.find("; ", begin);
    const std::string one = assignments.substr(begin, end - begin);
    const std::size_t equals = one.find(" = ");
    if (!one.empty()) settings.assign(one.substr(0, equals), one.substr(equals + 3));
  }
  return settings;
}

/// On one rank, whatever the tests run on.
class Flow : private InitialState {
 public:
  explicit Flow(const std::string& assignments)
      : settings(settings_of(assignments)), model(settings, MPI_COMM_SELF), solver(model) {}
  Flow(const std::string& assignments, StateAt state) : Flow(assignments) {
    start(std::move(state));
  }

  void start(StateAt state) {
    state_at_ = std::move(state);
    solver.start(*this);
  }
  void advance(int steps) {
    for (int step = 0; step < steps; ++step) solver.step();
  }

  [[nodiscard]] const Grid& grid() const { return model.grid(); }
  [[nodiscard]] int fields() const { return model.state_fields().count(); }
  /// The conserved fields, one after the other.
  std::vector<double> state() {
    const double* first = solver.state_field(0).data();
    return {first, first + model.state_size()};
  }
  /// Their rates of change.
  std::vector<double> rates(RightHandSide& rhs) {
    std::vector<double> result = state();
    rhs.evaluate(solver.state_field(0).data(), 0, 0, {result.data()});
    return result;
  }

  Settings settings;
  Model model;
  Solver solver;

 private:
  void fill(const FieldArrays<double>& arrays) const override {
    grid().local.for_each([&](const Index3& cell, Index i) {
      const State state = state_at_(centre_of(grid(), cell));
      arrays.density[i] = state.density;
      arrays.temperature[i] = state.temperature;
      for (int c = 0; c < grid().dimension; ++c) arrays.velocity[c][i] = state.velocity[c];
      for (int c = 0; grid().staggered && c < grid().dimension; ++c) {
        arrays.face_velocity[c][i] = state_at_(velocity_location(grid(), cell, c)).velocity[c];
      }
    });
  }

  StateAt state_at_;
};

inline StateAt uniform(double density, double temperature) {
  return [=](const Vector3& /*position*/) { return State{density, temperature}; };
}

/// Smooth, periodic, with no symmetry, and with every field varying along every axis.
inline StateAt wavy(const Grid& grid) {
  return [dimension = grid.dimension, length = grid.length](const Vector3& position) {
    const auto wave = [&](double phase) {
      double product = 1;
      for (int d = 0; d < dimension; ++d) {
        product *= 0.2 + std::sin(2 * std::numbers::pi * position[d] / length[d] + phase * (d + 1));
      }
      return product;
    };
    State state = {0.6 + 0.1 * wave(0.3), 160 + 12 * wave(1.1)};
    for (int c = 0; c < dimension; ++c) state.velocity[c] = 2000 * wave(1.9 + 0.8 * c);
    return state;
  };
}

}  // namespace binodal::testing
