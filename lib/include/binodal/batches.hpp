// The runs of cells, nodes and faces that a term is called for, while they are in cache.
//
// A term hands them kernels: generic lambdas from a point (stencil.hpp) to its contribution. Each
// kernel is compiled into one vector loop for every dimension.
#pragma once

#include <binodal/detail/kernel_loops.hpp>
#include <type_traits>

namespace binodal {
namespace detail {

template <class Kernel, class Point, class Result>
concept Gives = std::same_as<std::invoke_result_t<Kernel, Point>, Result>;

/// Points of one kind, whose contributions of type Result<D, pack> are added up.
template <template <int, class> class Point, template <int, class> class Result, class Real>
class Collector {
 public:
  Collector(const Batch<Real>& batch, Sum<Real>& sum) : batch_(batch), sum_(sum) {}

  template <Gives<Point<2, Real>, Result<2, PackOf<Real>>> Kernel>
  void add(const Kernel& kernel) {
    evaluate_in_dimension<Point>(batch_, kernel, sum_.rows, std::exchange(sum_.empty, false));
  }

 private:
  const Batch<Real>& batch_;
  Sum<Real>& sum_;
};

template <int, class P>
using PackInAnyDimension = P;
using CellScalars = Collector<Cell, PackInAnyDimension, double>;

/// What one term has told StepLimits.
struct LimitRecord {
  bool waves = false;
  double advection = 0;
  Sum<double> damping;
};

}  // namespace detail

/// add(node -> Tensor): a stress. A face takes the mean of its nodes'.
template <class Real>
using NodeStressesOf = detail::Collector<Node, Tensor, Real>;
using NodeStresses = NodeStressesOf<double>;
/// add(cell -> Conserved): rates of change per unit volume.
template <class Real>
using SourcesOf = detail::Collector<Cell, Conserved, Real>;
using Sources = SourcesOf<double>;
/// add(cell -> Pack): an energy per unit volume.
using StoredEnergy = detail::CellScalars;

template <class Real>
class BasicCells {
 public:
  explicit BasicCells(const detail::Batch<Real>& batch) : batch_(batch) {}

  /// Fills a field that Needs::field gave the term.
  template <detail::Gives<Cell<2, Real>, PackOf<Real>> Kernel>
  void set(Field field, const Kernel& kernel) {
    Real* row = detail::nth_row(batch_.fields, field.slot);
    detail::evaluate_in_dimension<Cell>(batch_, kernel, row, true);
  }

 private:
  const detail::Batch<Real>& batch_;
};
class Cells : public BasicCells<double> {
 public:
  using BasicCells::BasicCells;
};
template <class Real>
using CellsOf = std::conditional_t<std::same_as<Real, double>, Cells, BasicCells<Real>>;

template <class Real>
class BasicFaces {
  using AnyFace = Face<2, 0, Real>;
  using Pack = PackOf<Real>;

 public:
  static constexpr int kScratchRows = 4;

  BasicFaces(const detail::Batch<Real>& batch, detail::FaceSums<Real>& flux,
             detail::FaceSums<Real>& stress, Real* scratch)
      : batch_(batch), flux_(flux), stress_(stress), scratch_(scratch) {}

  /// What crosses the face towards higher indices.
  template <detail::Gives<AnyFace, Conserved<2, Pack>> Kernel>
  void add_flux(const Kernel& kernel) {
    evaluate(kernel, flux_.rows, std::exchange(flux_.empty, false));
  }
  template <detail::Gives<AnyFace, Pack> Kernel>
  void add_energy_flux(const Kernel& kernel) {
    flux_.clear_if_empty(batch_);
    evaluate(kernel, flux_.last(), false);
  }
  /// The engine subtracts the stress from the momentum flux, and its work from the energy flux.
  template <detail::Gives<AnyFace, Vector<2, Pack>> Kernel>
  void add_stress(const Kernel& kernel) {
    evaluate(kernel, stress_.rows, std::exchange(stress_.empty, false));
  }
  template <detail::Gives<AnyFace, Pack> Kernel>
  void add_normal_stress(const Kernel& kernel) {
    stress_.clear_if_empty(batch_);
    const auto normal = [&](int axis) { return detail::nth_row(stress_.rows[axis], axis); };
    evaluate(kernel, components<3>(normal).values, false);
  }

  /// Evaluates each kernel into a row of count() values, for Face::from. The rows last until the
  /// next call.
  template <detail::Gives<AnyFace, Pack>... Kernels>
  std::array<Real*, sizeof...(Kernels)> scratch(const Kernels&... kernels) {
    constexpr int kRows = sizeof...(Kernels);
    static_assert(kRows <= kScratchRows);
    const auto all = [=](auto face) { return Vector<kRows, Pack>{{kernels(face)...}}; };
    evaluate(all, {scratch_, scratch_ + batch_.count, scratch_ + 2 * batch_.count}, true);
    return components<kRows>([&](int n) { return detail::nth_row(scratch_, n); }).values;
  }
  /// The batch's faces along all axes together.
  [[nodiscard]] int count() const { return batch_.dimension * batch_.count; }

 private:
  template <class Kernel>
  void evaluate(const Kernel& kernel, const std::array<Real*, 3>& rows, bool overwrite) {
    const auto in = [&]<int D>() {
      const auto face_of = [](const Cell<D, Real>& cell, auto axis) {
        return Face<D, axis, Real>(cell);
      };
      detail::evaluate_on_faces<Cell<D, Real>>(batch_, kernel, face_of, rows, overwrite);
    };
    if (batch_.dimension == 1) return in.template operator()<1>();
    if (batch_.dimension == 2) return in.template operator()<2>();
    in.template operator()<3>();
  }

  const detail::Batch<Real>& batch_;
  detail::FaceSums<Real>& flux_;
  detail::FaceSums<Real>& stress_;
  Real* scratch_;
};
class Faces : public BasicFaces<double> {
 public:
  using BasicFaces::BasicFaces;
};
template <class Real>
using FacesOf = std::conditional_t<std::same_as<Real, double>, Faces, BasicFaces<Real>>;

/// What a term says of its fastest mode. Here a kernel can read only its own cell's built-in
/// fields.
class StepLimits {
 public:
  StepLimits(const detail::Batch<double>& batch, detail::Sum<double>& speed_squared,
             detail::LimitRecord& record)
      : batch_(batch), speed_squared_(speed_squared), record_(record) {}

  /// The largest eigenvalue of −L, Σ 4/Δx².
  [[nodiscard]] double max_wavenumber_squared() const {
    const Vector3& inverse = batch_.inverse_spacing;
    double sum = 0;
    for (int d = 0; d < batch_.dimension; ++d) sum += 4 * inverse[d] * inverse[d];
    return sum;
  }

  /// The term carries waves along with the flow, at up to `factor` times its speed.
  void advect(double factor) { record_.advection = factor; }

  /// All terms' parts add up to the square of the speed of the fastest wave.
  template <detail::Gives<Cell<2>, Pack> Kernel>
  void add_wave_speed_squared(const Kernel& kernel) {
    record_.waves = true;
    detail::CellScalars(batch_, speed_squared_).add(kernel);
  }
  /// The decay rate, in 1/s, of the mode that the term damps fastest.
  template <detail::Gives<Cell<2>, Pack> Kernel>
  void add_damping_rate(const Kernel& kernel) {
    detail::CellScalars(batch_, record_.damping).add(kernel);
  }

 private:
  const detail::Batch<double>& batch_;
  detail::Sum<double>& speed_squared_;
  detail::LimitRecord& record_;
};

}  // namespace binodal
