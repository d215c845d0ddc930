// The terms of the staggered scheme, chosen by physics.terms. See docs/modules.md.
//
// As in term.hpp, a term is called for runs of locations that are in cache, and answers with
// kernels: generic lambdas from a location (staggered_location.hpp) to its contribution.
#pragma once

#include <binodal/batches.hpp>
#include <binodal/context.hpp>
#include <binodal/error.hpp>
#include <binodal/registry.hpp>
#include <binodal/staggered_location.hpp>

namespace binodal::staggered {

/// An energy per volume that depends on the density field, and its variation with a cell's density.
template <class P = Pack>
struct Stored {
  P energy;
  P chemical_potential;
};
template <class P>
Stored(P, P) -> Stored<P>;

namespace detail {

/// Calls use.template operator()<Location>() with the type of the batch's cells.
template <class Real, class Use>
void with_cell_type(const Batch<Real>& batch, Use&& use) {
  const auto in = [&]<int D>() {
    if (batch.walled) return use.template operator()<Location<D, true, 0, 0, 0, Real>>();
    use.template operator()<Location<D, false, 0, 0, 0, Real>>();
  };
  if (batch.dimension == 1) return in.template operator()<1>();
  if (batch.dimension == 2) return in.template operator()<2>();
  in.template operator()<3>();
}

template <class Real, class Kernel>
void evaluate_in_cells(const Batch<Real>& batch, const Kernel& kernel, Real* rows, bool overwrite) {
  with_cell_type(batch, [&]<class Cell>() { evaluate<Cell>(batch, kernel, rows, overwrite); });
}

template <class Real>
using AnyCell = Location<2, false, 0, 0, 0, Real>;
template <class Real>
using AnyFace = Location<2, false, 1, 0, 0, Real>;
template <class Real>
using AnyEdge = Location<2, false, 1, 1, 0, Real>;

/// The kernel's values on a cell's high edges, in the order of edge_number.
auto on_high_edges(auto cell, const auto& kernel) {
  const auto on = [&](auto a, auto b) { return kernel(cell.high(a).high(b)); };
  if constexpr (decltype(cell)::kDimension == 1) {
    return cell.pack(0);
  } else if constexpr (decltype(cell)::kDimension == 2) {
    return on(Axis<0>(), Axis<1>());
  } else {
    return Vector<3, decltype(cell.pack(0))>{
        {on(Axis<0>(), Axis<1>()), on(Axis<0>(), Axis<2>()), on(Axis<1>(), Axis<2>())}};
  }
}

/// Locations whose contributions are added up.
template <class Real>
class Collector {
 public:
  Collector(const Batch<Real>& batch, Sum<Real>& sum) : batch_(batch), sum_(sum) {}

 protected:
  template <class Kernel>
  void add_in_cells(const Kernel& kernel) {
    evaluate_in_cells(batch_, kernel, sum_.rows, std::exchange(sum_.empty, false));
  }

  const Batch<Real>& batch_;
  Sum<Real>& sum_;
};

}  // namespace detail

template <class Real>
class CellsOf {
 public:
  explicit CellsOf(const detail::Batch<Real>& batch) : batch_(batch) {}

  /// Fills a field that Needs::field gave the term.
  template <detail::Gives<detail::AnyCell<Real>, PackOf<Real>> Kernel>
  void set(Field field, const Kernel& kernel) {
    detail::evaluate_in_cells(batch_, kernel, detail::nth_row(batch_.fields, field.slot), true);
  }

 private:
  const detail::Batch<Real>& batch_;
};

template <class Real>
class StoredEnergyOf : public detail::Collector<Real> {
 public:
  using detail::Collector<Real>::Collector;

  /// The kernel can read only the density and the state's added fields.
  template <detail::Gives<detail::AnyCell<Real>, Stored<PackOf<Real>>> Kernel>
  void add(const Kernel& kernel) {
    this->add_in_cells([kernel](auto cell) {
      const auto stored = kernel(cell);
      return Vector<2, PackOf<Real>>{{stored.energy, stored.chemical_potential}};
    });
  }
};

/// The engine subtracts a stress from the momentum flux, and its work from the energy flux.
template <class Real>
class NormalStressesOf : public detail::Collector<Real> {
 public:
  using detail::Collector<Real>::Collector;

  /// σ_dd in a cell.
  template <detail::Gives<detail::AnyCell<Real>, Vector<2, PackOf<Real>>> Kernel>
  void add(const Kernel& kernel) {
    this->add_in_cells(kernel);
  }
};

template <class Real>
class ShearStressesOf : public detail::Collector<Real> {
 public:
  using detail::Collector<Real>::Collector;

  /// σ_dc = σ_cd on an edge.
  template <detail::Gives<detail::AnyEdge<Real>, PackOf<Real>> Kernel>
  void add(const Kernel& kernel) {
    this->add_in_cells([kernel](auto cell) { return detail::on_high_edges(cell, kernel); });
  }
};

template <class Real>
class FacesOf {
 public:
  FacesOf(const detail::Batch<Real>& batch, detail::FaceSums<Real>& flux)
      : batch_(batch), flux_(flux) {}

  /// What crosses the face towards higher indices. Momentum c lies half a cell further along c than
  /// the cells do, so its flux is the one at face.high(c): a cell or an edge.
  template <detail::Gives<detail::AnyFace<Real>, Conserved<2, PackOf<Real>>> Kernel>
  void add_flux(const Kernel& kernel) {
    add(kernel, flux_.rows, std::exchange(flux_.empty, false));
  }
  template <detail::Gives<detail::AnyFace<Real>, PackOf<Real>> Kernel>
  void add_energy_flux(const Kernel& kernel) {
    flux_.clear_if_empty(batch_);
    add(kernel, flux_.last(), false);
  }
  /// Of a conserved field of the term's own. The engine keeps it zero through a wall.
  template <detail::Gives<detail::AnyFace<Real>, PackOf<Real>> Kernel>
  void add_flux(CellField field, const Kernel& kernel) {
    const auto through = [kernel](auto face) {
      return select(face.pack(face.is_open()) != 0, kernel(face), 0);
    };
    add(through, rows_of(field), false);
  }
  /// One on faces has a flux for each component, which lies where the momentum's does.
  template <detail::Gives<detail::AnyFace<Real>, Vector<2, PackOf<Real>>> Kernel>
  void add_flux(FaceField field, const Kernel& kernel) {
    add(kernel, rows_of(field), false);
  }

 private:
  [[nodiscard]] std::array<Real*, 3> rows_of(auto field) const {
    if (!field.conserved) throw Error("a term gives a flux to a field that is not conserved");
    return components<3>([&](int axis) { return detail::nth_row(flux_.rows[axis], field.row); })
        .values;
  }
  template <class Kernel>
  void add(const Kernel& kernel, const std::array<Real*, 3>& rows, bool overwrite) {
    const auto face_of = [](auto cell, auto axis) { return cell.high(axis); };
    detail::with_cell_type(batch_, [&]<class Cell>() {
      detail::evaluate_on_faces<Cell>(batch_, kernel, face_of, rows, overwrite);
    });
  }

  const detail::Batch<Real>& batch_;
  detail::FaceSums<Real>& flux_;
};

template <class Real>
class SourcesOf : public detail::Collector<Real> {
 public:
  using detail::Collector<Real>::Collector;

  /// Rates of change per unit volume. Momentum c is that of the face cell.high(c); the engine keeps
  /// it zero on a wall.
  template <detail::Gives<detail::AnyCell<Real>, Conserved<2, PackOf<Real>>> Kernel>
  void add(const Kernel& kernel) {
    this->add_in_cells(kernel);
  }

  /// The rate of change of a field of the term's own. The kernel is given the place where it lies.
  template <FieldPlace Place, class Kernel>
  void add(StateField<Place> field, const Kernel& kernel) {
    if constexpr (Place == FieldPlace::kCell || Place == FieldPlace::kCellVector) {
      add_from_row(field.row, kernel);
    } else if constexpr (Place == FieldPlace::kFace) {
      add_from_row(field.row, [kernel](auto cell) {
        return cell.vector([&](auto d) { return kernel(cell.high(d)); });
      });
    } else if (this->batch_.dimension > 1) {
      add_from_row(field.row, [kernel](auto cell) { return detail::on_high_edges(cell, kernel); });
    }
  }

 private:
  template <class Kernel>
  void add_from_row(int row, const Kernel& kernel) {
    detail::evaluate_in_cells(this->batch_, kernel, detail::nth_row(this->sum_.rows, row), false);
  }
};

using Cells = CellsOf<double>;
using StoredEnergy = StoredEnergyOf<double>;
using NormalStresses = NormalStressesOf<double>;
using ShearStresses = ShearStressesOf<double>;
using Faces = FacesOf<double>;
using Sources = SourcesOf<double>;

/// Σ_d 4/Δx_d², the largest eigenvalue of −DG.
inline double largest_wavenumber_squared(const Grid& grid) {
  double sum = 0;
  for (int d = 0; d < grid.dimension; ++d) sum += 4 / (grid.spacing[d] * grid.spacing[d]);
  return sum;
}

/// What a term says of its fastest mode. Here a kernel can also read kSoundSpeedSquared and
/// kHeatCapacity, in its own cell.
class StepLimits : public detail::Collector<double> {
 public:
  StepLimits(const detail::Batch<double>& batch, detail::Sum<double>& frequency_squared,
             detail::LimitRecord& record)
      : Collector(batch, frequency_squared), record_(record) {}

  /// Σ_d (4/Δx_d²) factor(d): the largest eigenvalue of −DG, with a factor for each axis.
  static Pack wavenumber_squared(const auto& location, auto factor) {
    return location.sum([&](auto d) {
      return 4 * location.inverse_spacing(d) * location.inverse_spacing(d) * factor(d);
    });
  }

  /// The term carries waves along with the flow.
  void advect() { record_.advection = 1; }
  /// All terms' parts add up to the square of the fastest wave's angular frequency.
  template <detail::Gives<detail::AnyCell<double>, Pack> Kernel>
  void add_frequency_squared(const Kernel& kernel) {
    record_.waves = true;
    add_in_cells(kernel);
  }
  /// The decay rate, in 1/s, of the mode that the term damps fastest.
  template <detail::Gives<detail::AnyCell<double>, Pack> Kernel>
  void add_damping_rate(const Kernel& kernel) {
    detail::Sum<double>& damping = record_.damping;
    detail::evaluate_in_cells(batch_, kernel, damping.rows, std::exchange(damping.empty, false));
  }

 private:
  detail::LimitRecord& record_;
};

/// What a term asks of the engine, in its constructor.
class Needs {
 public:
  virtual ~Needs() = default;

  /// A field of the term's own, to fill in derive_fields. A location can read it in the cells that
  /// touch it.
  virtual Field field() = 0;
  /// Noise for a flux down the gradient of `variable`.
  virtual FaceNoise face_noise(Field variable) = 0;
  FaceNoise face_noise(CellField variable) { return face_noise(Field{variable.slot}); }
  /// Noise for normal stresses: a number for each axis.
  virtual CellNoise cell_noise() = 0;
  /// Likewise for sources in cells.
  virtual CellNoise cell_source_noise() = 0;
  /// Noise for shear stresses, or for sources on edges.
  virtual EdgeNoise edge_noise() = 0;

  /// Each adds a field to the state. A kernel can read it as far as it can the density.
  virtual CellField state_in_cells(const FieldDeclaration& declaration) = 0;
  virtual CellVectorField vector_state_in_cells(const FieldDeclaration& declaration) = 0;
  virtual FaceField state_on_faces(const FieldDeclaration& declaration) = 0;
  virtual EdgeField state_on_edges(const FieldDeclaration& declaration) = 0;

  /// Declares coefficients of the term's own, for the theory beside measurements and the checks.
  virtual void contribute(const TermCoefficients& coefficients) = 0;
};

/// What a stage asks of a term, in the precision of its fluxes.
template <class Real>
class TermOf {
 public:
  virtual ~TermOf() = default;

  /// Energy outside the equation of state. It is part of the conserved energy and of μ.
  virtual void add_stored_energy(StoredEnergyOf<Real>& /*energy*/) const {}
  virtual void derive_fields(CellsOf<Real>& /*cells*/) const {}
  virtual void add_normal_stresses(NormalStressesOf<Real>& /*cells*/) const {}
  virtual void add_shear_stresses(ShearStressesOf<Real>& /*edges*/) const {}
  virtual void add_fluxes(FacesOf<Real>& /*faces*/) const {}
  virtual void add_sources(SourcesOf<Real>& /*sources*/) const {}
};

/// Override what the term has, here and in TermOf. Some locations are padding or lie in walls, with
/// values that mean nothing, so a kernel must not throw or keep totals.
///
/// A kernel can read the cell that it is given and its neighbours, an edge's four cells, or two
/// cells to each side of a face; and the faces of the cells that touch its location. In add_sources
/// it can read what a kernel on any of the cell's high faces can.
class Term : public TermOf<double> {
 public:
  static constexpr const char* kKind = "staggered term";
  /// A term hides this with its own, as coefficients.hpp describes.
  static constexpr std::optional<TermRoles> kRoles = std::nullopt;
  struct Context : ModuleContext {
    Needs& needs;
  };

  virtual void limit_step(StepLimits& /*limits*/) const {}
};

/// The base of a term for both precisions, to register as TermFrom<it>. It has the functions of
/// Term, but those of TermOf take `auto&`, and none is virtual.
class GenericTerm {
 public:
  using Context = Term::Context;
  static constexpr std::optional<TermRoles> kRoles = std::nullopt;

  void add_stored_energy(auto& /*energy*/) const {}
  void derive_fields(auto& /*cells*/) const {}
  void add_normal_stresses(auto& /*cells*/) const {}
  void add_shear_stresses(auto& /*edges*/) const {}
  void add_fluxes(auto& /*faces*/) const {}
  void add_sources(auto& /*sources*/) const {}
  void limit_step(StepLimits& /*limits*/) const {}
};

template <std::derived_from<GenericTerm> Generic>
class TermFrom final : public Term, public TermOf<float> {
 public:
  static constexpr std::optional<TermRoles> kRoles = Generic::kRoles;

  explicit TermFrom(const Context& context) : term_(context) {}

  void add_stored_energy(StoredEnergy& to) const override { term_.add_stored_energy(to); }
  void add_stored_energy(StoredEnergyOf<float>& to) const override { term_.add_stored_energy(to); }
  void derive_fields(Cells& to) const override { term_.derive_fields(to); }
  void derive_fields(CellsOf<float>& to) const override { term_.derive_fields(to); }
  void add_normal_stresses(NormalStresses& to) const override { term_.add_normal_stresses(to); }
  void add_normal_stresses(NormalStressesOf<float>& to) const override {
    term_.add_normal_stresses(to);
  }
  void add_shear_stresses(ShearStresses& to) const override { term_.add_shear_stresses(to); }
  void add_shear_stresses(ShearStressesOf<float>& to) const override {
    term_.add_shear_stresses(to);
  }
  void add_fluxes(Faces& to) const override { term_.add_fluxes(to); }
  void add_fluxes(FacesOf<float>& to) const override { term_.add_fluxes(to); }
  void add_sources(Sources& to) const override { term_.add_sources(to); }
  void add_sources(SourcesOf<float>& to) const override { term_.add_sources(to); }
  void limit_step(StepLimits& to) const override { term_.limit_step(to); }

 private:
  Generic term_;
};

namespace detail {
void add_lagged_form(const std::string& term, Registry<Term>::Factory factory);
}  // namespace detail

/// Define one at namespace scope, and with solver.lag the module takes the place of that term.
template <class Module>
struct LaggedForm {
  explicit LaggedForm(const std::string& term) {
    detail::add_lagged_form(term, [](const Term::Context& context) -> std::unique_ptr<Term> {
      return std::make_unique<Module>(context);
    });
  }
};

}  // namespace binodal::staggered
