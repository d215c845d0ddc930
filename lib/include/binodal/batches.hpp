// The runs of cells, nodes and faces that a term is called for, while they are in cache.
//
// A term hands them kernels: generic lambdas from a point (stencil.hpp) to its contribution. Each
// kernel is compiled into one vector loop for every dimension and axis.
#pragma once

#include <algorithm>
#include <binodal/stencil.hpp>
#include <type_traits>

namespace binodal {
namespace detail {

/// Rows, kFieldStride apart, that collect the terms' contributions. The first term to add to them
/// stores instead, which saves clearing them.
struct Sum {
  double* rows = nullptr;
  int components = 0;
  bool empty = true;

  void clear_if_empty(int count) {
    for (int n = 0; empty && n < components; ++n) std::fill_n(rows + n * kFieldStride, count, 0.0);
    empty = false;
  }
};

inline Vector<1> flattened(Pack value) { return {{value}}; }
template <int D>
Vector<D> flattened(const Vector<D>& value) {
  return value;
}
template <int D>
Vector<D * D> flattened(const Tensor<D>& value) {
  return components<D * D>([&](int n) { return value[n / D][n % D]; });
}
template <int D>
Vector<D + 2> flattened(const Conserved<D>& value) {
  return components<D + 2>([&](int n) {
    return n == 0 ? value.mass : n <= D ? value.momentum[n - 1] : value.energy;
  });
}

template <int N>
void deposit(double* rows, bool overwrite, Vector<N> value) {
  if (!overwrite)
    value = value + components<N>([&](int n) { return load(rows + n * kFieldStride); });
#pragma GCC unroll 9
  for (int n = 0; n < N; ++n) store(rows + n * kFieldStride, value[n]);
}

/// The one loop that every kernel runs in.
template <class Point, class Kernel>
BINODAL_HOT_LOOP void evaluate(const Batch& shared, const Kernel& shared_kernel, double* rows,
                               bool overwrite) {
  const double* ahead = shared.take_row_ahead();
  // Copies, which the stores cannot change and so can stay in registers.
  const Batch batch = shared;
  const Kernel kernel = shared_kernel;
  const auto loop = [&] {
    for (std::ptrdiff_t i = 0; i < batch.count; i += kLanes) {
      prefetch(ahead + i);
      deposit(rows + i, overwrite, flattened(kernel(Point(batch, i))));
    }
  };
  // Each copy of the loop knows the answer, and so has no branch for the noise.
  if (batch.noise != nullptr) return loop();
  loop();
}

template <template <int> class Point, class Kernel>
void evaluate_in_dimension(const Batch& batch, const Kernel& kernel, double* rows, bool overwrite) {
  if (batch.dimension == 1) evaluate<Point<1>>(batch, kernel, rows, overwrite);
  if (batch.dimension == 2) evaluate<Point<2>>(batch, kernel, rows, overwrite);
  if (batch.dimension == 3) evaluate<Point<3>>(batch, kernel, rows, overwrite);
}

template <class Kernel>
void evaluate_on_faces(const Batch& batch, int axis, const Kernel& kernel, double* rows,
                       bool overwrite) {
  switch (10 * batch.dimension + axis) {
    case 10:
      return evaluate<Face<1, 0>>(batch, kernel, rows, overwrite);
    case 20:
      return evaluate<Face<2, 0>>(batch, kernel, rows, overwrite);
    case 21:
      return evaluate<Face<2, 1>>(batch, kernel, rows, overwrite);
    case 30:
      return evaluate<Face<3, 0>>(batch, kernel, rows, overwrite);
    case 31:
      return evaluate<Face<3, 1>>(batch, kernel, rows, overwrite);
    default:
      return evaluate<Face<3, 2>>(batch, kernel, rows, overwrite);
  }
}

template <class Kernel, class Point, class Result>
concept Gives = std::same_as<std::invoke_result_t<Kernel, Point>, Result>;

/// Points of one kind, whose contributions of type Result<D> are added up.
template <template <int> class Point, template <int> class Result>
class Collector {
 public:
  Collector(const Batch& batch, Sum& sum) : batch_(batch), sum_(sum) {}

  template <Gives<Point<2>, Result<2>> Kernel>
  void add(const Kernel& kernel) {
    evaluate_in_dimension<Point>(batch_, kernel, sum_.rows, std::exchange(sum_.empty, false));
  }

 private:
  const Batch& batch_;
  Sum& sum_;
};

template <int>
using PackInAnyDimension = Pack;
using CellScalars = Collector<Cell, PackInAnyDimension>;

/// What one term has told StepLimits.
struct LimitRecord {
  bool waves = false;
  double advection = 0;
  Sum damping;
};

}  // namespace detail

/// add(node -> Tensor): a stress. A face takes the mean of its nodes'.
using NodeStresses = detail::Collector<Node, Tensor>;
/// add(cell -> Conserved): rates of change per unit volume.
using Sources = detail::Collector<Cell, Conserved>;
/// add(cell -> Pack): an energy per unit volume.
using StoredEnergy = detail::CellScalars;

class Cells {
 public:
  explicit Cells(const detail::Batch& batch) : batch_(batch) {}

  /// Fills a field that Needs::field gave the term.
  template <detail::Gives<Cell<2>, Pack> Kernel>
  void set(Field field, const Kernel& kernel) {
    double* row = batch_.fields + field.slot * detail::kFieldStride;
    detail::evaluate_in_dimension<Cell>(batch_, kernel, row, true);
  }

 private:
  const detail::Batch& batch_;
};

class Faces {
 public:
  static constexpr int kScratchRows = 4;

  Faces(const detail::Batch& batch, int axis, detail::Sum& flux, detail::Sum& stress,
        double* scratch)
      : batch_(batch), axis_(axis), flux_(flux), stress_(stress), scratch_(scratch) {}

  /// What crosses the face towards higher indices.
  template <detail::Gives<Face<2, 0>, Conserved<2>> Kernel>
  void add_flux(const Kernel& kernel) {
    add_whole(flux_, kernel);
  }
  template <detail::Gives<Face<2, 0>, Pack> Kernel>
  void add_energy_flux(const Kernel& kernel) {
    add_component(flux_, flux_.components - 1, kernel);
  }
  /// The engine subtracts the stress from the momentum flux, and its work from the energy flux.
  template <detail::Gives<Face<2, 0>, Vector<2>> Kernel>
  void add_stress(const Kernel& kernel) {
    add_whole(stress_, kernel);
  }
  template <detail::Gives<Face<2, 0>, Pack> Kernel>
  void add_normal_stress(const Kernel& kernel) {
    add_component(stress_, axis_, kernel);
  }

  /// Evaluates each kernel into a row of count() values, for Face::from. The rows last until the
  /// next call.
  template <detail::Gives<Face<2, 0>, Pack>... Kernels>
  std::array<double*, sizeof...(Kernels)> scratch(const Kernels&... kernels) {
    constexpr int kRows = sizeof...(Kernels);
    static_assert(kRows <= kScratchRows);
    const auto all = [=](auto face) { return Vector<kRows>{{kernels(face)...}}; };
    detail::evaluate_on_faces(batch_, axis_, all, scratch_, true);
    return components<kRows>([&](int n) { return scratch_ + n * detail::kFieldStride; }).values;
  }
  [[nodiscard]] int count() const { return batch_.count; }

 private:
  template <class Kernel>
  void add_whole(detail::Sum& sum, const Kernel& kernel) {
    detail::evaluate_on_faces(batch_, axis_, kernel, sum.rows, std::exchange(sum.empty, false));
  }
  template <class Kernel>
  void add_component(detail::Sum& sum, int component, const Kernel& kernel) {
    sum.clear_if_empty(batch_.count);
    double* row = sum.rows + component * detail::kFieldStride;
    detail::evaluate_on_faces(batch_, axis_, kernel, row, false);
  }

  const detail::Batch& batch_;
  int axis_;
  detail::Sum& flux_;
  detail::Sum& stress_;
  double* scratch_;
};

/// What a term says of its fastest mode. Here a kernel can read only its own cell's built-in
/// fields.
class StepLimits {
 public:
  StepLimits(const detail::Batch& batch, detail::Sum& speed_squared, detail::LimitRecord& record)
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

  /// All terms' shares add up to the square of the speed of the fastest wave.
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
  const detail::Batch& batch_;
  detail::Sum& speed_squared_;
  detail::LimitRecord& record_;
};

}  // namespace binodal
