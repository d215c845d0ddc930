// The density solves μ(ρ) = μ₀ + g·x + h(x), with the μ of the time steps.
//
// μ₀ gives the equimolar surfaces the volume that was asked for. A single round body needs no more,
// and so gets its Laplace pressure and Kelvin's vapour. Where the curvature varies, there is no
// equilibrium. h is then what holds each piece of the surface in place, continued harmonically into
// the bulk. That is the pressure of an incompressible fluid that starts from rest, so the body
// begins to move without a burst of sound.
//
// The steps are Newton's, with zero for a negative ∂μ/∂ρ. They settle the profile in a few steps,
// while a surface that nothing holds only creeps. The force that is left then is added to h, and
// all begins again from the given surface.
#include "balance/relaxation.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>

#include "balance/potential.hpp"

namespace binodal::balance {
namespace {

using Outcome = Relaxed::Outcome;

/// The share of an edge tanh(x/w), for one that has the width w/n.
double sharpened(double share, int n) {
  const double liquid = std::pow(share, n);
  return liquid / (liquid + std::pow(1 - share, n));
}

/// Its sum is the volume within the surface. That of `share` itself is off by a term in w² times
/// the curvature, which this extrapolation to a sharp edge takes away.
double volume_share(double share) {
  return (9 * sharpened(share, 3) - 4 * sharpened(share, 2)) / 5;
}

class Relaxation {
 public:
  Relaxation(const Model& model, const Coexistence& phases, const Values& share)
      : model_(model),
        grid_(model.grid()),
        eos_(*model.fluid().eos),
        count_(grid_.local.count()),
        jump_(phases.liquid_density - phases.vapour_density),
        width_(interface_width(eos_, phases, model.fluid().kappa_curve())),
        share_(share),
        potential_(model, phases.temperature),
        level_(phases.chemical_potential),
        offset_(count_),
        density_(count_),
        vapour_{.density = Values(count_, phases.vapour_density), .volume = Values(count_)},
        liquid_{.density = Values(count_, phases.liquid_density), .volume = Values(count_)} {
    constexpr double kMargin = 0.995;  // at the spinodal itself, ∂ρ/∂μ is infinite
    const Spinodal limits = spinodal(eos_, phases.temperature).value_or(Spinodal{});
    const auto short_of = [&](double density) {
      return std::lerp(level_, chemical_potential(eos_, density, phases.temperature), kMargin);
    };
    vapour_.potentials.high = short_of(limits.vapour_density);
    liquid_.potentials.low = short_of(limits.liquid_density);
    for (Index i = 0; i < count_; ++i) {
      liquid_.volume[i] = volume_share(share[i]);
      vapour_.volume[i] = 1 - liquid_.volume[i];
    }
    add_gravity();
  }

  Relaxed run() {
    constexpr int kPasses = 6;
    Progress progress = settle();
    for (int pass = 1; pass < kPasses && progress == Progress::kCreeps; ++pass) {
      hold_surface();
      progress = settle();
    }
    return {outcome(progress), std::move(density_)};
  }

 private:
  enum class Progress { kRests, kCreeps, kUnsettled };

  /// The uniform phase that has each cell's μ, as far as there is one.
  struct Bulk {
    Values density;
    Values volume;  ///< the share of each cell that is on its side of the surface
    Range potentials = {};
  };
  /// Of a density, in a Newton step that raises μ₀ by δ: fixed + δ × per_level.
  struct Change {
    Values fixed;
    Values per_level;
  };

  [[nodiscard]] double wanted(Index i) const { return level_ + offset_[i]; }

  /// g·x is counted from the mean height of the surface. Along a periodic axis, all falls freely.
  void add_gravity() {
    grid_.local.for_each([&](const Index3& cell, Index i) {
      for (int axis = 0; axis < grid_.dimension; ++axis) {
        if (grid_.periodic[axis]) continue;
        offset_[i] += model_.fluid().terms.acceleration[axis] * grid_.centre(axis, cell[axis]);
      }
    });
    const auto edge = [&](Index i) { return share_[i] * (1 - share_[i]); };
    const double weight = fluid_sum(grid_, edge);
    const double mean =
        weight > 0 ? fluid_sum(grid_, [&](Index i) { return edge(i) * offset_[i]; }) / weight
                   : fluid_sum(grid_, [&](Index i) { return offset_[i]; }) /
                         static_cast<double>(grid_.fluid_count());
    for (double& value : offset_) value -= mean;
  }

  /// From the given surface, until the imbalance has gone or no longer falls quickly.
  Progress settle() {
    constexpr int kLeastSteps = 3;
    constexpr int kMostSteps = 60;
    constexpr double kQuickFall = 0.6;
    const double negligible = 1e-7 * model_.fluid().kappa * jump_ / (width_ * width_);
    for (Index i = 0; i < count_; ++i) {
      density_[i] = std::lerp(vapour_.density[i], liquid_.density[i], share_[i]);
    }
    double previous = INFINITY;
    bool was_whole = false;
    for (int steps = 0; steps < kMostSteps; ++steps) {
      Potential::WithSlope potential = potential_.of_field(density_);
      imbalance_ = std::move(potential.value);
      for (Index i = 0; i < count_; ++i) {
        imbalance_[i] = grid_.is_solid(i) ? 0 : wanted(i) - imbalance_[i];
      }
      const double norm =
          std::sqrt(fluid_sum(grid_, [&](Index i) { return imbalance_[i] * imbalance_[i]; }));
      if (was_whole && norm < negligible) return Progress::kRests;
      if (was_whole && steps >= kLeastSteps && norm > kQuickFall * previous)
        return Progress::kCreeps;
      previous = norm;
      was_whole = step(std::move(potential.slope));
    }
    return Progress::kUnsettled;
  }

  [[nodiscard]] Change change_of(const Bulk& bulk) const {
    auto [value, slope] = potential_.of_bulk(bulk.density);
    for (Index i = 0; i < count_; ++i) {
      const double possible = std::clamp(wanted(i), bulk.potentials.low, bulk.potentials.high);
      value[i] = (possible - value[i]) / slope[i];
      slope[i] = possible == wanted(i) ? 1 / slope[i] : 0;
    }
    return {std::move(value), std::move(slope)};
  }

  /// Of two fields, each on its side of a sharp surface.
  [[nodiscard]] Values sharp(const Values& of_vapour, const Values& of_liquid) const {
    Values result(count_);
    for (Index i = 0; i < count_; ++i) {
      result[i] = vapour_.volume[i] * of_vapour[i] + liquid_.volume[i] * of_liquid[i];
    }
    return result;
  }

  [[nodiscard]] Change change_of_field(Values slope, const Change& guess) {
    constexpr double kTolerance = 1e-4;
    staggered::StencilMatrix of_terms = potential_.hessian_of_terms(density_);
    for (Index i = 0; i < count_; ++i) {
      double row_sum = 0;
      for (const auto& band : of_terms.bands_at(i))
        row_sum += band.entries[i % grid_.local.size[0]];
      slope[i] = std::max(slope[i], -row_sum);
    }
    StencilSolver solver(model_, std::move(of_terms), std::move(slope));
    return {solver.solve(imbalance_, guess.fixed, kTolerance),
            solver.solve(Values(count_, 1.0), guess.per_level, kTolerance)};
  }

  /// Returns whether the whole of Newton's step could be taken.
  bool step(Values slope) {
    const Change vapour = change_of(vapour_);
    const Change liquid = change_of(liquid_);
    const Change bulk = {sharp(vapour.fixed, liquid.fixed),
                         sharp(vapour.per_level, liquid.per_level)};
    const Change field = change_of_field(std::move(slope), bulk);

    // The field is to have the mass of the two phases on either side of a sharp surface.
    const Values equimolar = sharp(vapour_.density, liquid_.density);
    const double excess = fluid_sum(grid_, [&](Index i) {
      return density_[i] - equimolar[i] + (field.fixed[i] - bulk.fixed[i]);
    });
    const double needed =
        -excess / fluid_sum(grid_, [&](Index i) { return field.per_level[i] - bulk.per_level[i]; });
    const double rise = std::clamp(needed, (liquid_.potentials.low - level_) / 2,
                                   (vapour_.potentials.high - level_) / 2);
    level_ += rise;
    const double largest =
        std::max({advance(density_, field, rise), advance(vapour_.density, vapour, rise),
                  advance(liquid_.density, liquid, rise)});
    int is_whole = static_cast<int>(rise == needed && largest <= kLargestChange * jump_);
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, &is_whole, 1, MPI_INT, MPI_MIN, grid_.comm));
    return is_whole != 0;
  }

  /// A fall is taken in ln ρ, on which a thin vapour's μ depends linearly. Returns the largest
  /// change that was asked for.
  double advance(Values& density, const Change& change, double rise) const {
    constexpr double kDeepestFall = -3;
    double largest = 0;
    for (Index i = 0; i < count_; ++i) {
      if (grid_.is_solid(i)) continue;
      const double asked = change.fixed[i] + rise * change.per_level[i];
      largest = std::max(largest, std::abs(asked));
      const double delta = std::clamp(asked, -kLargestChange * jump_, kLargestChange * jump_);
      if (delta < 0) {
        density[i] *= std::exp(std::max(delta / density[i], kDeepestFall));
      } else {
        density[i] += std::min(delta, (eos_.max_density() - density[i]) / 4);
      }
    }
    return largest;
  }

  [[nodiscard]] double share_now(Index i) const {
    const double above_vapour = density_[i] - vapour_.density[i];
    return std::clamp(above_vapour / (liquid_.density[i] - vapour_.density[i]), 0.0, 1.0);
  }

  /// Adds to h the solution of −∇²δh + β (δh + imbalance) = 0, where β is large in the interface
  /// and zero in the bulk.
  void hold_surface() {
    constexpr double kStiffness = 2;  // any more, and δh has a bump in the interface
    constexpr double kTolerance = 1e-3;
    Values beta(count_);
    Values source(count_);
    for (Index i = 0; i < count_; ++i) {
      beta[i] = kStiffness * share_now(i) * (1 - share_now(i)) / (width_ * width_);
      source[i] = -beta[i] * imbalance_[i];
    }
    const Values added = StencilSolver(model_, minus_laplacian(model_), std::move(beta))
                             .solve(source, Values(count_), kTolerance);
    for (Index i = 0; i < count_; ++i) offset_[i] += added[i];
  }

  [[nodiscard]] Outcome outcome(Progress progress) const {
    constexpr double kInBulk = 0.01;
    constexpr double kAWidthAway = 0.12;
    const auto anywhere = [&](auto holds) {
      return fluid_sum(grid_, [&](Index i) { return holds(i) ? 1.0 : 0.0; }) > 0;
    };
    const double near = 1e-3 * (vapour_.potentials.high - liquid_.potentials.low);
    if (anywhere([&](Index i) {
          return share_[i] < kInBulk && wanted(i) > vapour_.potentials.high - near;
        })) {
      return Outcome::kUnstableVapour;
    }
    if (anywhere([&](Index i) {
          return share_[i] > 1 - kInBulk && wanted(i) < liquid_.potentials.low + near;
        })) {
      return Outcome::kUnstableLiquid;
    }
    if (progress == Progress::kUnsettled) return Outcome::kUnsettled;
    const bool has_moved = anywhere([&](Index i) {
      return share_now(i) > 0.5 ? share_[i] < kAWidthAway : share_[i] > 1 - kAWidthAway;
    });
    return has_moved ? Outcome::kSurfaceMoved : Outcome::kInPlace;
  }

  static constexpr double kLargestChange = 0.25;  // of the jump, in one step

  const Model& model_;
  const Grid& grid_;
  const EquationOfState& eos_;
  Index count_;
  double jump_;
  double width_;
  const Values& share_;
  Potential potential_;
  double level_;   ///< μ₀
  Values offset_;  ///< g·x + h
  Values density_;
  Values imbalance_;  ///< what μ lacks
  Bulk vapour_;
  Bulk liquid_;
};

}  // namespace

Relaxed relax(const Model& model, const Coexistence& phases, const Values& share) {
  return Relaxation(model, phases, share).run();
}

}  // namespace binodal::balance
