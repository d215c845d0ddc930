// The terms of the staggered scheme, chosen by physics.terms. See docs/modules.md.
//
// As in term.hpp, a term is called for runs of sites that are in cache, and answers with kernels:
// generic lambdas from a site (staggered_site.hpp) to its contribution.
#pragma once

#include <binodal/batches.hpp>
#include <binodal/context.hpp>
#include <binodal/registry.hpp>
#include <binodal/staggered_site.hpp>

namespace binodal::staggered {

/// An energy per volume that depends on the density field, and its variation with a cell's density.
struct Stored {
  Pack energy;
  Pack chemical_potential;
};

namespace detail {

/// Calls use.template operator()<Site>() with the type of the batch's cells.
template <class Use>
void with_cell_type(const Batch& batch, Use&& use) {
  const auto in = [&]<int D>() {
    if (batch.walled) return use.template operator()<Site<D, true>>();
    use.template operator()<Site<D, false>>();
  };
  if (batch.dimension == 1) in.template operator()<1>();
  if (batch.dimension == 2) in.template operator()<2>();
  if (batch.dimension == 3) in.template operator()<3>();
}

template <class Kernel>
void evaluate_in_cells(const Batch& batch, const Kernel& kernel, double* rows, bool overwrite) {
  with_cell_type(batch, [&]<class Cell>() { evaluate<Cell>(batch, kernel, rows, overwrite); });
}

/// Calls use.template operator()<Site>() with the type of the batch's high faces along an axis.
template <class Use>
void with_face_type(const Batch& batch, int axis, Use&& use) {
  with_cell_type(batch, [&]<class Cell>() {
    const auto along = [&](auto d) {
      if constexpr (d < Cell::kDimension) {
        if (axis == d) use.template operator()<decltype(std::declval<Cell>().high(d))>();
      }
    };
    along(Axis<0>());
    along(Axis<1>());
    along(Axis<2>());
  });
}

using AnyCell = Site<2, false>;
using AnyFace = Site<2, false, 1>;
using AnyEdge = Site<2, false, 1, 1>;

/// Sites whose contributions are added up.
class Collector {
 public:
  Collector(const Batch& batch, Sum& sum) : batch_(batch), sum_(sum) {}

 protected:
  template <class Kernel>
  void add_in_cells(const Kernel& kernel) {
    evaluate_in_cells(batch_, kernel, sum_.rows, std::exchange(sum_.empty, false));
  }

  const Batch& batch_;
  Sum& sum_;
};

}  // namespace detail

class Cells {
 public:
  explicit Cells(const detail::Batch& batch) : batch_(batch) {}

  /// Fills a field that Needs::field gave the term.
  template <detail::Gives<detail::AnyCell, Pack> Kernel>
  void set(Field field, const Kernel& kernel) {
    detail::evaluate_in_cells(batch_, kernel, batch_.fields + field.slot * detail::kFieldStride,
                              true);
  }

 private:
  const detail::Batch& batch_;
};

class StoredEnergy : public detail::Collector {
 public:
  using Collector::Collector;

  /// The kernel can read only the density.
  template <detail::Gives<detail::AnyCell, Stored> Kernel>
  void add(const Kernel& kernel) {
    add_in_cells([kernel](auto cell) {
      const Stored stored = kernel(cell);
      return Vector<2>{{stored.energy, stored.chemical_potential}};
    });
  }
};

/// The engine subtracts a stress from the momentum flux, and its work from the energy flux.
class NormalStresses : public detail::Collector {
 public:
  using Collector::Collector;

  /// σ_dd in a cell.
  template <detail::Gives<detail::AnyCell, Vector<2>> Kernel>
  void add(const Kernel& kernel) {
    add_in_cells(kernel);
  }
};

class ShearStresses : public detail::Collector {
 public:
  using Collector::Collector;

  /// σ_dc = σ_cd on an edge.
  template <detail::Gives<detail::AnyEdge, Pack> Kernel>
  void add(const Kernel& kernel) {
    add_in_cells([kernel](auto cell) {
      const auto on = [&](auto a, auto b) { return kernel(cell.high(a).high(b)); };
      if constexpr (decltype(cell)::kDimension == 1) {
        return Pack{};
      } else if constexpr (decltype(cell)::kDimension == 2) {
        return on(Axis<0>(), Axis<1>());
      } else {
        return Vector<3>{
            {on(Axis<0>(), Axis<1>()), on(Axis<0>(), Axis<2>()), on(Axis<1>(), Axis<2>())}};
      }
    });
  }
};

class Faces : public detail::Collector {
 public:
  Faces(const detail::Batch& batch, int axis, detail::Sum& flux)
      : Collector(batch, flux), axis_(axis) {}

  /// What crosses the face towards higher indices. Momentum c lies half a cell further along c than
  /// the cells do, so its flux is the one at face.high(c): a cell or an edge.
  template <detail::Gives<detail::AnyFace, Conserved<2>> Kernel>
  void add_flux(const Kernel& kernel) {
    add(kernel, sum_.rows, std::exchange(sum_.empty, false));
  }
  template <detail::Gives<detail::AnyFace, Pack> Kernel>
  void add_energy_flux(const Kernel& kernel) {
    sum_.clear_if_empty(batch_.count);
    add(kernel, sum_.rows + (sum_.components - 1) * detail::kFieldStride, false);
  }

 private:
  template <class Kernel>
  void add(const Kernel& kernel, double* rows, bool overwrite) {
    detail::with_face_type(batch_, axis_, [&]<class Face>() {
      detail::evaluate<Face>(batch_, kernel, rows, overwrite);
    });
  }

  int axis_;
};

class Sources : public detail::Collector {
 public:
  using Collector::Collector;

  /// Rates of change per unit volume. Momentum c is that of the face cell.high(c); the engine keeps
  /// it zero on a wall.
  template <detail::Gives<detail::AnyCell, Conserved<2>> Kernel>
  void add(const Kernel& kernel) {
    add_in_cells(kernel);
  }
};

/// What a term says of its fastest mode. Here a kernel can also read kSoundSpeedSquared and
/// kHeatCapacity, in its own cell.
class StepLimits : public detail::Collector {
 public:
  StepLimits(const detail::Batch& batch, detail::Sum& frequency_squared,
             detail::LimitRecord& record)
      : Collector(batch, frequency_squared), record_(record) {}

  /// Σ_d (4/Δx_d²) factor(d): the largest eigenvalue of −DG, with a factor for each axis.
  static Pack wavenumber_squared(const auto& site, auto factor) {
    return site.sum(
        [&](auto d) { return 4 * site.inverse_spacing(d) * site.inverse_spacing(d) * factor(d); });
  }

  /// The term carries waves along with the flow.
  void advect() { record_.advection = 1; }
  /// All terms' shares add up to the square of the fastest wave's angular frequency.
  template <detail::Gives<detail::AnyCell, Pack> Kernel>
  void add_frequency_squared(const Kernel& kernel) {
    record_.waves = true;
    add_in_cells(kernel);
  }
  /// The decay rate, in 1/s, of the mode that the term damps fastest.
  template <detail::Gives<detail::AnyCell, Pack> Kernel>
  void add_damping_rate(const Kernel& kernel) {
    detail::Sum& damping = record_.damping;
    detail::evaluate_in_cells(batch_, kernel, damping.rows, std::exchange(damping.empty, false));
  }

 private:
  detail::LimitRecord& record_;
};

/// What a term asks of the engine, in its constructor.
class Needs {
 public:
  virtual ~Needs() = default;

  /// A field of the term's own, to fill in derive_fields. A site can read it in the cells that
  /// touch it.
  virtual Field field() = 0;
  /// Noise for a flux down the gradient of `variable`.
  virtual FaceNoise face_noise(Field variable) = 0;
  /// Noise for normal stresses: a number for each axis.
  virtual CellNoise cell_noise() = 0;
  /// Noise for shear stresses.
  virtual EdgeNoise edge_noise() = 0;
};

/// Override what the term has. Some sites are padding or lie in walls, with values that mean
/// nothing, so a kernel must not throw or keep totals.
///
/// A kernel can read the cell that it is given and its neighbours, an edge's four cells, or two
/// cells to each side of a face; and the faces of the cells that touch its site. In add_sources it
/// can read what a kernel on any of the cell's high faces can.
class Term {
 public:
  static constexpr const char* kKind = "staggered term";
  struct Context : ModuleContext {
    Needs& needs;
  };

  virtual ~Term() = default;

  /// Energy outside the equation of state. It is part of the conserved energy and of μ.
  virtual void add_stored_energy(StoredEnergy& /*energy*/) const {}
  virtual void derive_fields(Cells& /*cells*/) const {}
  virtual void add_normal_stresses(NormalStresses& /*cells*/) const {}
  virtual void add_shear_stresses(ShearStresses& /*edges*/) const {}
  virtual void add_fluxes(Faces& /*faces*/) const {}
  virtual void add_sources(Sources& /*sources*/) const {}
  virtual void limit_step(StepLimits& /*limits*/) const {}
};

}  // namespace binodal::staggered
