#include "fluid/helmholtz_tables.hpp"

#include <algorithm>

#include "base/float_traps.hpp"

namespace binodal::detail {
namespace {

using Row = PatchTable::Row;
using Rows = PatchTable::Rows;
using PackRow = std::array<double, kLanes>;
constexpr int kChunk = PatchTable::kChunk;

/// A few times the rounding of `value`, which is a sum of terms of the size `terms`.
double tolerance(double value, double terms) { return 5e-15 * (std::abs(value) + terms); }

/// Calls `use(i, first, second, missed)` for the pack at each i, with the table's values at the x
/// and y that `place(i)` gives.
template <class Place, class Use>
void for_each_pack(const PatchTable& table, int count, const Place& place, const Use& use) {
  alignas(64) Row x;
  alignas(64) Row y;
  alignas(64) Row miss;
  alignas(64) Rows values;
  for (int first = 0; first < count; first += kChunk) {
    const int size = std::min(kChunk, count - first);
    {
      // A state below the table has the place NaN, and so counts as missed.
      const FloatTraps traps(FloatTraps::kLifted);
      for (int i = 0; i < size; i += kLanes) {
        const auto [here_x, here_y] = place(first + i);
        store(&x[i], here_x);
        store(&y[i], here_y);
      }
      table.look_up(size, x, y, values, miss);
    }
    for (int i = 0; i < size; i += kLanes) {
      use(first + i, &values[0][i], &values[1][i], load(&miss[i]) != 0);
    }
  }
}

}  // namespace

HelmholtzTables::Axes::Axes(const HelmholtzFluid& fluid, double cold, double hot)
    : per_max_density(1 / fluid.max_density()),
      hot_root(1 / std::sqrt(hot)),
      per_root_span(1 / (1 / std::sqrt(cold) - hot_root)) {
  double span = 0;
  for (int i = 0; i < kPatchNodes; ++i) {
    const double rho = density((1 + patch_nodes()[i]) / 2);
    floor[i] = fluid.energy(rho, cold);
    span = std::max(span, fluid.energy(rho, hot) - floor[i]);
  }
  floor = interpolant(floor);
  per_energy_span = 1 / span;
}

HelmholtzTables::HelmholtzTables(const HelmholtzFluid& fluid, double cold, double hot)
    : fluid_(fluid),
      gas_constant_(kBoltzmann / fluid.molecular_mass()),
      middle_temperature_(std::sqrt(cold * hot)),
      axes_(fluid, cold, hot),
      by_energy_(tabulate_temperature_and_pressure()),
      energy_(tabulate_energy()),
      potentials_(tabulate_entropy_and_potential()) {}

PatchTable HelmholtzTables::tabulate_temperature_and_pressure() const {
  return {2, [&](int count, const Row& x, const Row& y, Rows& values, Rows& tolerances) {
            auto& [t, p] = values;
            Row rho = {};
            Row e = {};
            for (int i = 0; i < count; ++i) {
              rho[i] = axes_.density(x[i]);
              e[i] = axes_.energy(x[i], y[i]);
              t[i] = middle_temperature_;
            }
            fluid_.solve_for_temperatures(count, rho.data(), e.data(), t.data(), p.data());
            for (int i = 0; i < count; ++i) {
              p[i] /= rho[i];
              tolerances[0][i] = tolerance(t[i], 5 * t[i]);
              tolerances[1][i] = tolerance(p[i], 100 * gas_constant_ * t[i]);
            }
          }};
}

PatchTable HelmholtzTables::tabulate_energy() const {
  return {1, [&](int count, const Row& x, const Row& y, Rows& values, Rows& tolerances) {
            Row rho = {};
            Row t = {};
            for (int i = 0; i < count; ++i) {
              rho[i] = axes_.density(x[i]);
              t[i] = axes_.temperature(y[i]);
            }
            fluid_.differentiate_for_energies(count, rho.data(), t.data(), values[0].data());
            for (int i = 0; i < count; ++i) {
              tolerances[0][i] = tolerance(values[0][i], 5 * gas_constant_ * t[i]);
            }
          }};
}

PatchTable HelmholtzTables::tabulate_entropy_and_potential() const {
  return {2, [&](int count, const Row& x, const Row& y, Rows& values, Rows& tolerances) {
            auto& [s, mu] = values;
            Row rho = {};
            Row t = {};
            for (int i = 0; i < count; ++i) {
              rho[i] = axes_.density(x[i]);
              t[i] = axes_.temperature(y[i]);
            }
            fluid_.differentiate_for_potentials(count, rho.data(), t.data(), s.data(), mu.data());
            for (int i = 0; i < count; ++i) {
              const double ideal = gas_constant_ * std::log(rho[i]);
              s[i] += ideal;
              mu[i] -= t[i] * ideal;
              tolerances[0][i] = tolerance(s[i], 30 * gas_constant_);
              tolerances[1][i] = tolerance(mu[i], 50 * gas_constant_ * t[i]);
            }
          }};
}

BINODAL_HOT_LOOP void HelmholtzTables::temperature_and_pressure(int count, const double* density,
                                                                const double* energy,
                                                                double* temperature,
                                                                double* pressure) const {
  const auto place = [&](int i) {
    const Pack x = axes_.x(load(density + i));
    return std::array{x, axes_.y_of_energy(x, load(energy + i))};
  };
  for_each_pack(by_energy_, count, place, [&](int i, double* first, double* second, auto missed) {
    const Pack rho = load(density + i);
    Pack t = load(first);
    Pack p = rho * load(second);
    missed |= rho == 0;
    if (any(missed)) {
      PackRow solved_t;
      PackRow solved_p;
      store(solved_t.data(), t);  // the table's value is the start
      fluid_.solve_for_temperatures(kLanes, density + i, energy + i, solved_t.data(),
                                    solved_p.data());
      t = missed ? load(solved_t.data()) : t;
      p = missed ? load(solved_p.data()) : p;
    }
    store(temperature + i, t);
    store(pressure + i, p);
  });
}

BINODAL_HOT_LOOP void HelmholtzTables::energies(int count, const double* density,
                                                const double* temperature, double* energy) const {
  const auto place = [&](int i) {
    return std::array{axes_.x(load(density + i)), axes_.y_of_temperature(load(temperature + i))};
  };
  for_each_pack(energy_, count, place, [&](int i, double* first, double* /*second*/, auto missed) {
    Pack e = load(first);
    if (any(missed)) {
      PackRow exact;
      fluid_.differentiate_for_energies(kLanes, density + i, temperature + i, exact.data());
      e = missed ? load(exact.data()) : e;
    }
    store(energy + i, e);
  });
}

BINODAL_HOT_LOOP void HelmholtzTables::entropies_and_potentials(int count, const double* density,
                                                                const double* temperature,
                                                                double* entropy,
                                                                double* chemical_potential) const {
  const auto place = [&](int i) {
    return std::array{axes_.x(load(density + i)), axes_.y_of_temperature(load(temperature + i))};
  };
  for_each_pack(potentials_, count, place, [&](int i, double* first, double* second, auto missed) {
    const Pack ideal = gas_constant_ * log(load(density + i));
    Pack s = load(first) - ideal;
    Pack mu = load(second) + load(temperature + i) * ideal;
    if (any(missed)) {
      PackRow exact_s;
      PackRow exact_mu;
      fluid_.differentiate_for_potentials(kLanes, density + i, temperature + i, exact_s.data(),
                                          exact_mu.data());
      s = missed ? load(exact_s.data()) : s;
      mu = missed ? load(exact_mu.data()) : mu;
    }
    store(entropy + i, s);
    store(chemical_potential + i, mu);
  });
}

}  // namespace binodal::detail
