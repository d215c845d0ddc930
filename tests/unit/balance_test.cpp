// Fluctuation-dissipation balance of the real right-hand side, without sampling.
//
// Linearised about a uniform state, dq = A q dt + B dW for q = (ρ, v, T). Its covariance C solves
// A C + C Aᵀ + B Bᵀ = 0, and statistical mechanics says what C must be.
#include <gtest/gtest.h>

#include <complex>

#include "flow.hpp"
#include "grid/geometry.hpp"
#include "rhs/term_set.hpp"

namespace binodal::testing {
namespace {

constexpr double kRho = 0.63;
constexpr double kT = 145.85;

using Columns = std::vector<std::vector<double>>;  // [column][row]

/// W_A is one at a single location of a single channel.
class UnitNormals : public Normals {
 public:
  struct Choice {
    std::size_t channel;
    Index3 location;
  };
  UnitNormals(const Grid& grid, const Choice& choice) : grid_(grid), choice_(choice) {}

  void begin_step(std::int64_t /*step*/) override {}
  void draw(const Locations& locations, std::size_t first,
            std::span<const NormalRows> rows) override {
    locations.box.for_each([&](Index3 location, Index i) {
      for (int axis = 0; axis < 3; ++axis)
        location[axis] = location_index(grid_, axis, location[axis]);
      for (std::size_t n = 0; n < rows.size(); ++n) {
        rows[n][0][i] = first + n == choice_.channel && location == choice_.location ? 1 : 0;
        rows[n][1][i] = 0;
      }
    });
  }

 private:
  const Grid& grid_;
  const Choice& choice_;
};

/// A and B, with each of ρ, v, T and a lag's y in units of its standard deviation at κ = 0.
struct Linearised {
  Flow flow;
  const Grid& grid;
  const EquationOfState& eos;
  Index cells;
  Index size;
  Index energy_field = StateFields::energy(grid.dimension);
  double stiffness;  ///< the density's variance is 1/(1 + stiffness k²)
  std::vector<double> units;
  Columns a;
  Columns b;

  explicit Linearised(const std::string& options)
      : flow("fluid.bulk_viscosity = 8e-4; grid.depth = 1e-6; " + options, uniform(kRho, kT)),
        grid(flow.model.state_grid()),
        eos(*flow.model.fluid().eos),
        cells(grid.local.count()),
        size(cells * flow.fields()),
        stiffness(flow.model.fluid().kappa * kRho / eos.dp_drho(kRho, kT)) {
    const double energy = kBoltzmann * kT / grid.cell_volume();
    units.assign(flow.fields(), std::sqrt(energy / kRho));
    units.front() = std::sqrt(energy * kRho / eos.dp_drho(kRho, kT));
    units[energy_field] = std::sqrt(energy * kT / (kRho * eos.heat_capacity(kRho, kT)));
    std::fill(units.begin() + energy_field + 1, units.end(), std::sqrt(energy / kT));

    UnitNormals::Choice choice = {};
    const auto& channels = flow.model.terms().channels();
    std::unique_ptr<Normals> normals = std::make_unique<UnitNormals>(grid, choice);
    if (!grid.staggered) normals = with_wall_factors(grid, channels, std::move(normals));
    RightHandSide rhs(make_scheme(flow.model), std::move(normals));
    for (Index j = 0; j < size; ++j) a.push_back(derivative(rhs, j));

    const std::vector<double> quiet = perturbed_rates(rhs, 0, 0);
    rhs.begin_step(0, 1e6 / std::sqrt(grid.cell_volume()));
    Box locations = {.size = grid.cells};
    for (int axis = 0; axis < 3; ++axis) {
      locations.start[axis] = grid.periodic[axis] ? 0 : -1;
      locations.size[axis] += (grid.open[axis][kHigh] ? 1 : 0) - locations.start[axis];
    }
    for (choice.channel = 0; choice.channel < channels.size(); ++choice.channel) {
      locations.for_each([&](const Index3& location, Index /*offset*/) {
        choice.location = location;
        b.push_back(primitive_change(flow.rates(rhs), quiet, 1e6));
      });
    }
  }

 private:
  // δ(ρE) = (e + (P − T ∂P/∂T)/ρ) δρ + ρ c_v δT
  [[nodiscard]] double energy_by_density() const {
    return eos.energy(kRho, kT) + (eos.pressure(kRho, kT) - kT * eos.dp_dt(kRho, kT)) / kRho;
  }

  /// A field of the state, over its primitive one.
  [[nodiscard]] double inertia(Index field) const {
    if (field == energy_field) return kRho * eos.heat_capacity(kRho, kT);
    return field == 0 || field > energy_field ? 1 : kRho;
  }

  // Only what enters an opening pays ρv²/2, so there a central difference has an error in
  // proportion to its step. Richardson's extrapolation takes that out.
  std::vector<double> derivative(RightHandSide& rhs, Index j) {
    constexpr double kStep = 1e-3;
    const auto difference = [&](double step) {
      const std::vector<double> plus = perturbed_rates(rhs, j, step);
      return primitive_change(plus, perturbed_rates(rhs, j, -step), 2 * step);
    };
    std::vector<double> column = difference(kStep);
    if (!grid.has_openings()) return column;
    const std::vector<double> coarser = difference(2 * kStep);
    for (Index i = 0; i < size; ++i) column[i] = 2 * column[i] - coarser[i];
    return column;
  }

  std::vector<double> perturbed_rates(RightHandSide& rhs, Index j, double step) {
    std::vector<double> state = flow.state();
    const double change = step * units[j / cells];
    if (j < cells) state[energy_field * cells + j] += change * energy_by_density();
    state[j] += change * inertia(j / cells);
    std::vector<double> rates = state;
    rhs.evaluate(state.data(), 0, 0, {rates.data()});
    return rates;
  }

  [[nodiscard]] std::vector<double> primitive_change(const std::vector<double>& to,
                                                     const std::vector<double>& from,
                                                     double divisor) const {
    std::vector<double> result(size);
    for (Index i = 0; i < size; ++i) {
      double change = to[i] - from[i];
      if (i / cells == energy_field) {
        change -= energy_by_density() * (to[i % cells] - from[i % cells]);
      }
      result[i] = change / inertia(i / cells) / units[i / cells] / divisor;
    }
    return result;
  }
};

using Complex = std::complex<double>;
using Matrix = std::vector<std::vector<Complex>>;

/// Gauss-Jordan elimination of an augmented matrix; the solution is left in its last column.
void solve(Matrix& rows) {
  for (auto pivot = rows.begin(); pivot != rows.end(); ++pivot) {
    const auto column = pivot - rows.begin();
    std::iter_swap(pivot, std::max_element(pivot, rows.end(), [&](const auto& x, const auto& y) {
                     return std::abs(x[column]) < std::abs(y[column]);
                   }));
    const Complex diagonal = (*pivot)[column];
    for (Complex& value : *pivot) value /= diagonal;
    for (auto& row : rows) {
      const Complex factor = &row == &*pivot ? 0 : row[column];
      for (std::size_t j = 0; j < row.size(); ++j) row[j] -= factor * (*pivot)[j];
    }
  }
}

/// The covariance of one Fourier mode, by a Lyapunov solve: entry [m n] is at m × fields + n.
std::vector<Complex> mode_covariance(const Linearised& system, const Vector3& k) {
  const Index fields = system.size / system.cells;
  const auto transformed = [&](const std::vector<double>& column) {
    std::vector<Complex> result(fields);
    for (Index i = 0; i < system.size; ++i) {
      const Index3 cell = system.grid.local.cell(i % system.cells);
      double phase = 0;
      for (int d = 0; d < 3; ++d) phase -= k[d] * static_cast<double>(cell[d]);
      if (column[i] != 0) result[i / system.cells] += column[i] * std::polar(1.0, phase);
    }
    return result;
  };
  Matrix equations(fields * fields, std::vector<Complex>(fields * fields + 1));
  for (Index l = 0; l < fields; ++l) {
    const std::vector<Complex> a = transformed(system.a[l * system.cells]);
    for (Index mn = 0; mn < fields * fields; ++mn) {
      equations[mn][l * fields + mn % fields] += a[mn / fields];
      equations[mn][mn / fields * fields + l] += std::conj(a[mn % fields]);
    }
  }
  for (std::size_t column = 0; column < system.b.size(); column += system.cells) {
    const std::vector<Complex> b = transformed(system.b[column]);
    for (Index mn = 0; mn < fields * fields; ++mn) {
      equations[mn].back() -= b[mn / fields] * std::conj(b[mn % fields]);
    }
  }
  solve(equations);
  std::vector<Complex> covariance;
  for (const auto& row : equations) covariance.push_back(row.back());
  return covariance;
}

/// The largest departure from theory of any covariance of any mode that moves.
double worst_covariance(const std::string& options) {
  const Linearised system(options);
  const Grid& grid = system.grid;
  const Index fields = system.flow.fields();
  double worst = 0;
  grid.local.for_each([&](const Index3& mode, Index /*offset*/) {
    Vector3 k = {};
    double k2 = 0;
    bool moves = false;
    for (int d = 0; d < grid.dimension; ++d) {
      k[d] =
          2 * std::numbers::pi * static_cast<double>(mode[d]) / static_cast<double>(grid.cells[d]);
      k2 += std::pow(2 * std::sin(k[d] / 2) / grid.spacing[d], 2);
      moves = moves || (grid.staggered ? 1 : 2) * mode[d] % grid.cells[d] != 0;
    }
    if (!moves) return;
    std::vector<Complex> covariance = mode_covariance(system, k);
    covariance[0] *= 1 + system.stiffness * k2;
    for (Index mn = 0; mn < fields * fields; ++mn) {
      const double error = std::abs(covariance[mn] - (mn / fields == mn % fields ? 1.0 : 0.0));
      if (std::isnan(error) || error > worst) worst = error;
    }
  });
  return worst;
}

/// The largest entry of H A + Aᵀ H + H B Bᵀ H over that of its last part, where H = C⁻¹ of theory.
double worst_imbalance(const std::string& options) {
  const Linearised system(options);
  const Grid& grid = system.grid;
  const auto times_h = [&](const std::vector<double>& column) {
    std::vector<double> result = column;
    grid.local.for_each([&](const Index3& cell, Index i) {
      for (int n = 0; n < 2 * grid.dimension; ++n) {
        Index3 next = cell;
        next[n / 2] += n % 2 == 0 ? -1 : 1;
        const Geometry& geometry = system.flow.model.geometry();
        if (geometry.at(cell).kind != Geometry::kFluid ||
            geometry.at(next).kind != Geometry::kFluid)
          continue;
        next[n / 2] = image_index(grid, n / 2, next[n / 2]);
        result[i] += system.stiffness * (column[i] - column[grid.local.offset(next)]) /
                     std::pow(grid.spacing[n / 2], 2);
      }
    });
    return result;
  };
  Columns noise(system.size, std::vector<double>(system.size));
  for (const auto& column : system.b) {
    const std::vector<double> hb = times_h(column);
    for (Index i = 0; i < system.size; ++i) {
      for (Index j = 0; hb[i] != 0 && j < system.size; ++j) noise[i][j] += hb[i] * hb[j];
    }
  }
  Columns ha;
  for (const auto& column : system.a) ha.push_back(times_h(column));
  double scale = 0;
  double worst = 0;
  for (Index i = 0; i < system.size; ++i) {
    scale = std::max(scale, noise[i][i]);
    for (Index j = 0; j < system.size; ++j) {
      const double error = std::abs(ha[i][j] + ha[j][i] + noise[i][j]);
      if (std::isnan(error) || error > worst) worst = error;
    }
  }
  return worst / scale;
}

/// The dimension of A's null space, by elimination with full pivoting.
Index modes_that_never_move(const std::string& options) {
  Columns a = Linearised(options).a;
  for (double first_pivot = 0; !a.empty();) {
    const auto smaller = [](double x, double y) { return std::abs(x) < std::abs(y); };
    const auto largest = [&](const auto& column) { return std::ranges::max(column, smaller); };
    std::iter_swap(a.end() - 1, std::ranges::max_element(a, smaller, largest));
    const std::vector<double> pivots = a.back();
    const auto row = std::ranges::max_element(pivots, smaller) - pivots.begin();
    if (first_pivot == 0) first_pivot = std::abs(pivots[row]);
    if (std::abs(pivots[row]) < 1e-6 * first_pivot) break;
    a.pop_back();
    for (auto& column : a) {
      const double factor = column[row] / pivots[row];
      for (std::size_t i = 0; i < column.size(); ++i) column[i] -= factor * pivots[i];
    }
  }
  return std::ssize(a);
}

const std::string k1d = "grid.cells = 7; grid.length = 3e-6; ";
const std::string k2d = "grid.cells = 6 5; grid.length = 3e-6 3.5e-6; ";
const std::string k3d = "grid.cells = 5 4 3; grid.length = 2.5e-6 2.8e-6 1.2e-6; ";

// Noise amplitudes are single precision, which leaves a few 1e-7.
constexpr double kTolerance = 2e-6;

TEST(Balance, EveryMovingModeHasTheCovarianceOfTheory) {
  for (const std::string& grid : {k1d, k2d, k3d}) {
    for (const char* options :
         {"", "fluid.transport = proportional", "korteweg.energy = total",
          "grid.layout = staggered", "grid.layout = staggered; fluid.transport = proportional"}) {
      EXPECT_LT(worst_covariance(grid + options), kTolerance) << grid << options;
    }
  }
}

TEST(Balance, PpmBreaksIt) {
  EXPECT_GT(worst_covariance(k2d + "euler.interpolation = ppm"), 0.05);
  EXPECT_GT(worst_imbalance(k2d + "euler.interpolation = ppm"), 0.005);
}

TEST(Balance, HoldsAtWallsEdgesAndCorners) {
  const std::string x = "boundary.x = wall; ";
  const std::string y = "boundary.y = wall; ";
  const std::string z = "boundary.z = wall; ";
  const std::vector<std::string> boxes = {k1d + x, k2d + y,     k2d + x + y,
                                          k3d + y, k3d + x + z, k3d + x + y + z};
  for (const std::string& box : boxes) {
    for (const char* walls : {"", "wall.velocity = slip; wall.temperature = 145.85",
                              "fluid.transport = proportional"}) {
      EXPECT_LT(worst_imbalance(box + walls), kTolerance) << box << walls;
      EXPECT_LT(worst_imbalance(kStaggered + box + walls), kTolerance) << box << walls;
    }
  }
  const std::string mixed = k3d + x + y + z +
                            "wall.x_low.velocity = slip; wall.y_high.velocity = slip; "
                            "wall.z_low.temperature = 145.85; wall.x_high.temperature = 145.85";
  EXPECT_LT(worst_imbalance(mixed), kTolerance);
  EXPECT_LT(worst_imbalance(kStaggered + mixed), kTolerance);
}

TEST(Balance, HoldsAmongRandomSolids) {
  const std::string in_3d = "solid.formula = 0.55 + sin(9e7*x + 3e14*x*z + 7e14*y*y + 9e14*z*z); ";
  for (const std::string& box : {k2d + kRandomSolids, k2d + kRandomSolids + "boundary.x = wall; ",
                                 k3d + in_3d + "boundary.z = wall; "}) {
    for (const char* walls : {"", "wall.velocity = slip; fluid.transport = proportional",
                              "wall.slip_length = 4e-7; wall.temperature = 145.85"}) {
      EXPECT_LT(worst_imbalance(box + walls), kTolerance) << box << walls;
    }
  }
}

TEST(Balance, HoldsAtOpenings) {
  for (const std::string& box :
       {k1d + "boundary.x = open; ", k2d + "boundary.y_low = open; boundary.x = wall; ",
        k2d + "boundary.x = open; boundary.y = open; " + kRandomSolids,
        k3d + "boundary.x_high = open; boundary.y = open; boundary.z = open; "}) {
    for (const char* reservoir : {"", "reservoir.impedance = 0", "reservoir.velocity = 0"}) {
      EXPECT_LT(worst_imbalance(box + reservoir), kTolerance) << box << reservoir;
    }
  }
}

TEST(Balance, HoldsWithLagEverywhere) {
  const std::string lag = "solver.lag = true; initial.temperature = 145.85; ";
  for (const std::string& box : {k1d, k2d, k3d}) {
    EXPECT_LT(worst_covariance(lag + box + "fluid.transport = proportional"), kTolerance) << box;
  }
  for (const std::string& box :
       {k1d + "boundary.x = wall; ", k2d + "boundary.x = wall; boundary.y = wall; ",
        k2d + kRandomSolids + "boundary.x = wall; ",
        k2d + "boundary.x = open; boundary.y_low = wall; boundary.y_high = open; " + kRandomSolids,
        k3d + "boundary.x = wall; boundary.y = open; boundary.z = wall; "}) {
    for (const char* walls : {"", "wall.slip_length = 4e-7; wall.temperature = 145.85"}) {
      EXPECT_LT(worst_imbalance(lag + box + walls), kTolerance) << box << walls;
    }
  }
}

TEST(Balance, OnAStaggeredGridOnlyTheConservedTotalsNeverMove) {
  const std::string even = "grid.cells = 6 4; grid.length = 3e-6 2.4e-6; ";
  EXPECT_EQ(modes_that_never_move(even), 4 + 3);
  EXPECT_EQ(modes_that_never_move(kStaggered + even), 4);
  EXPECT_EQ(modes_that_never_move(kStaggered + "grid.cells = 4 4 2; grid.length = 2e-6 2e-6 1e-6"),
            5);
  // Mass and energy, and the places of the 10 faces in the high walls.
  EXPECT_EQ(modes_that_never_move(kStaggered + even + "boundary.x = wall; boundary.y = wall"),
            2 + 10);
}

}  // namespace
}  // namespace binodal::testing
