#include "stepping/solver.hpp"

#include <binodal/error.hpp>
#include <cmath>

#include "balance/balanced_start.hpp"
#include "noise/noise_settings.hpp"
#include "rhs/term_set.hpp"
#include "schemes/schemes.hpp"
#include "stepping/added_fields.hpp"
#include "stepping/boundary_clock.hpp"
#include "stepping/diagnosis.hpp"
#include "stepping/integrator.hpp"
#include "stepping/step_control.hpp"
#include "stepping/time_scheme.hpp"

namespace binodal {
namespace {

/// Steps that follow a fault do no harm, as long as nothing reads their state.
constexpr int kStepsBetweenChecks = 64;

}  // namespace

struct Solver::Parts {
  explicit Parts(Model& model)
      : model(model),
        grid(model.grid()),
        cells(grid.local.count()),
        control(model.settings()),
        noise(model.context(), model.terms().channels()),
        storage(3 * spacing()),
        values(storage.data()),
        vector(model.state_grid(), model.state_decomposition(), model.state_fields().count(),
               values),
        stages{values + spacing(), values + 2 * spacing()},
        added(model, stages[0] + model.state_fields().first_added() * cells),
        rhs(make_scheme(model), noise.make_normals()),
        scheme(rhs.scheme()),
        boundary_clock(model),
        integrator(vector, stages, rhs, model.settings(), noise.is_on()) {
    // Between steps the stages are free: the first holds the primitives that the state lacks and
    // the added fields, and the second a field of scratch and, on a staggered grid, the faces'
    // velocities and the density.
    primitives.density = grid.staggered ? stages[1] + (1 + grid.dimension) * cells : values;
    for (int c = 0; c < grid.dimension; ++c) primitives.velocity[c] = stages[0] + c * cells;
    primitives.temperature = stages[0] + grid.dimension * cells;
    primitives.pressure = primitives.temperature + cells;
    view = {primitives.density,
            {primitives.velocity[0], primitives.velocity[1], primitives.velocity[2]},
            primitives.temperature,
            primitives.pressure};
    primitives.added = added.arrays();
    view.added = added.view();
    for (int c = 0; grid.staggered && c < grid.dimension; ++c) {
      view.face_velocity[c] = primitives.face_velocity[c] = stages[1] + (1 + c) * cells;
    }
  }

  [[nodiscard]] Index size() const { return model.state_size(); }
  /// Between the state and its stages: 32 KB and a line past a multiple of 64 KB, so that a cell's
  /// values in the three do not compete for a cache's sets.
  [[nodiscard]] Index spacing() const { return (size() + 8191) / 8192 * 8192 + 4104; }

  void refuse_impossible_start() const;
  void conserve_primitives() { scheme.conserve(primitives, values, stages[1]); }
  void set_clock(const Clock& now);
  void stop_at_fault();

  Model& model;
  const Grid& grid;
  Index cells;
  StepControl control;
  NoiseSettings noise;
  AlignedArray<double> storage;
  double* values;
  StateVector vector;
  std::array<double*, 2> stages;
  AddedFields added;
  RightHandSide rhs;
  Scheme& scheme;
  BoundaryClock boundary_clock;
  Integrator integrator;
  FieldArrays<double> primitives;
  FieldArrays<const double> view;

  SideStates initial_sides = {};
  Clock clock;
  bool primitives_are_current = false;
  const StepLimit* limit = nullptr;  ///< of the present state, once it is known
  int unchecked_steps = 0;           ///< since the ranks last agreed that there is no fault
};

void Solver::Parts::refuse_impossible_start() const {
  const double max_density = model.fluid().eos->max_density();
  collectively(grid.comm, [&] {
    grid.local.for_each([&](const Index3& cell, Index i) {
      if (grid.is_solid(i)) return;
      BadCell state = {cell, primitives.density[i], primitives.temperature[i], {}};
      for (int c = 0; c < grid.dimension; ++c) state.velocity[c] = primitives.velocity[c][i];
      if (!is_possible(state, max_density) || is_too_cold(model.fluid(), state)) {
        throw InputError("the initial state is impossible: " + describe(model, state));
      }
    });
  });
}

void Solver::Parts::set_clock(const Clock& now) {
  clock = now;
  model.boundary_values().set_clock(now.time);
  scheme.faults().set_clock(now, now);
  primitives_are_current = false;
  limit = nullptr;
}

void Solver::Parts::stop_at_fault() {
  unchecked_steps = 0;
  const std::optional<Fault> fault = scheme.faults().take_fault();
  if (!fault) return;
  set_clock(fault->reached);
  throw ImpossibleCell(diagnose(model, fault->where, fault->when), *fault);
}

Solver::Solver(Model& model) : parts_(std::make_unique<Parts>(model)) {}

Solver::~Solver() = default;

double Solver::memory_needed(const Model& model) {
  constexpr double kDmdaBytesPerCell = 16;
  const Grid& grid = model.grid();
  const NoiseSettings noise(model.context(), model.terms().channels());
  const double vectors = 3 + work_vectors(model.settings());
  const double per_cell =
      vectors * model.state_fields().count() * sizeof(double) + kDmdaBytesPerCell;
  return per_cell * static_cast<double>(grid.local.count()) + noise.memory_needed() +
         pass_memory_needed(model, noise.is_on()) + balancing_memory_needed(model);
}

void Solver::start(const InitialState& initial) {
  Parts& parts = *parts_;
  std::fill_n(parts.values, parts.size(), 0.0);
  std::fill_n(parts.stages[0], parts.size(), 0.0);
  std::fill_n(parts.stages[1], parts.size(), NAN);
  std::fill_n(parts.primitives.density, parts.cells, 0.0);
  FieldArrays<double> fields = parts.primitives;
  fields.pressure = nullptr;
  parts.added.clear();
  initial.fill(fields);
  parts.refuse_impossible_start();
  parts.model.boundary_values().set_clock(0);
  balance_if_asked(parts.model, fields);
  warn_of_violent_start(parts.model, fields);
  set_initial_sides(side_states(parts.grid, fields.density, fields.temperature));
  parts.added.start(fields, parts.values);
  parts.conserve_primitives();
  resume(Clock());
}

void Solver::amend(const std::function<void(const FieldArrays<double>&)>& change) {
  static_cast<void>(fields());
  change(parts_->primitives);
  parts_->added.follow_density(parts_->primitives.density, parts_->values);
  parts_->conserve_primitives();
  parts_->set_clock(parts_->clock);
}

const SideStates& Solver::initial_sides() const { return parts_->initial_sides; }

void Solver::set_initial_sides(const SideStates& sides) {
  parts_->initial_sides = sides;
  parts_->model.fill_reservoirs(sides);
}

std::span<const double> Solver::internal_energy() {
  double* energy = parts_->stages[1];
  parts_->scheme.internal_energy(parts_->values, energy);
  return {energy, static_cast<std::size_t>(parts_->cells)};
}

void Solver::keep_internal_energy(std::span<const double> saved) {
  const std::span<const double> now = internal_energy();
  const Grid& grid = parts_->grid;
  const std::span<double> energy = state_field(StateFields::energy(grid.dimension));
  const std::span<double> density = state_field(StateFields::kDensity);
  grid.local.for_each([&](const Index3& cell, Index i) {
    const Index j = parts_->model.state_grid().local.offset(cell);
    if (!grid.is_solid(i)) energy[j] += density[j] * (saved[i] - now[i]);
  });
}

void Solver::impose_temperature(double temperature) {
  Parts& parts = *parts_;
  parts.scheme.primitive_fields(parts.values, parts.primitives);
  parts.scheme.faults().take_fault();  // the temperatures that it has found do not count
  std::fill_n(parts.primitives.temperature, parts.cells, temperature);
  parts.conserve_primitives();
}

void Solver::resume(const Clock& clock) {
  Flows uncounted;
  parts_->boundary_clock.advance(clock.time, parts_->values, uncounted);
  parts_->set_clock(clock);
  parts_->model.boundary_values().check();
}

void Solver::step_with_noise_of(std::optional<Count> step) {
  Parts& parts = *parts_;
  const double dt = parts.control.shortened(parts.clock, next_dt());
  const Clock next = advanced(parts.clock, dt);
  try {
    parts.model.boundary_values().begin_step(dt);
  } catch (const InputError& error) {
    check_steps();
    throw StepRefused(error.what());
  }
  parts.rhs.begin_step(step.value_or(0), step ? parts.noise.scale(parts.clock, dt) : 0);
  parts.scheme.faults().set_clock(next, parts.clock);
  parts.integrator.step(parts.clock, dt);
  parts.boundary_clock.advance(next.time, parts.values, parts.scheme.flows());
  parts.set_clock(next);
  const bool can_wait = parts.grid.ranks > 1 && !parts.integrator.has_monitors();
  if (++parts.unchecked_steps == kStepsBetweenChecks || !can_wait) parts.stop_at_fault();
}

void Solver::check_steps() {
  if (parts_->unchecked_steps > 0) parts_->stop_at_fault();
}

bool Solver::at_end() const { return parts_->control.at_end(parts_->clock); }

void Solver::finish() { parts_->integrator.finish(parts_->clock); }

const Clock& Solver::clock() const { return parts_->clock; }

double Solver::next_dt() {
  const StepControl& control = parts_->control;
  const std::optional<double> fixed = control.fixed_dt();
  return fixed ? *fixed : control.automatic_dt(step_limit().dt);
}

const StepLimit& Solver::step_limit() {
  Parts& parts = *parts_;
  if (parts.limit == nullptr) {
    parts.limit = parts.scheme.step_limit(parts.values);
    parts.unchecked_steps = 0;
    if (parts.limit == nullptr) parts.stop_at_fault();
  }
  return *parts.limit;
}

const StateFields& Solver::state_fields() const { return parts_->model.state_fields(); }

std::span<double> Solver::state_field(int field) {
  const Index count = parts_->model.state_grid().local.count();
  return {parts_->values + field * count, static_cast<std::size_t>(count)};
}

Flows& Solver::flows() const { return parts_->scheme.flows(); }

const FieldArrays<const double>& Solver::fields() {
  Parts& parts = *parts_;
  if (!parts.primitives_are_current) {
    parts.scheme.primitive_fields(parts.values, parts.primitives);
    parts.stop_at_fault();
    parts.added.take_from(parts.values);
    parts.primitives_are_current = true;
  }
  return parts.view;
}

std::span<const double> Solver::gradient_energy() {
  Parts& parts = *parts_;
  double* energy = parts.stages[1];
  parts.scheme.stored_energy(parts.values, energy);
  return {energy, static_cast<std::size_t>(parts.cells)};
}

}  // namespace binodal
