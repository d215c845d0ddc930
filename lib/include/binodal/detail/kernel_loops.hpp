// The vector loops that kernels are compiled into, and the rows that collect their results.
#pragma once

#include <algorithm>
#include <binodal/stencil.hpp>

namespace binodal::detail {

/// Rows, kFieldStride apart, that collect the terms' contributions. The first term to add to them
/// stores instead, which saves clearing them.
template <class Real>
struct Sum {
  Real* rows = nullptr;
  int components = 0;
  bool empty = true;

  void clear_if_empty(int count) {
    for (int n = 0; empty && n < components; ++n) std::fill_n(nth_row(rows, n), count, Real{0});
    empty = false;
  }
};

template <Scalar P>
Vector<1, P> flattened(P value) {
  return {{value}};
}
template <int D, Scalar P>
Vector<D, P> flattened(const Vector<D, P>& value) {
  return value;
}
template <int D, Scalar P>
Vector<D * D, P> flattened(const Tensor<D, P>& value) {
  return components<D * D>([&](int n) { return value[n / D][n % D]; });
}
template <int D, Scalar P>
Vector<D + 2, P> flattened(const Conserved<D, P>& value) {
  return components<D + 2>([&](int n) {
    return n == 0 ? value.mass : n <= D ? value.momentum[n - 1] : value.energy;
  });
}

template <int N, class Real>
Vector<N, PackOf<Real>> load_rows(const Real* first) {
  return components<N>([&](int n) { return load_pack(nth_row(first, n)); });
}

template <int N, class Real>
void deposit(Real* rows, bool overwrite, Vector<N, PackOf<Real>> value) {
  if (!overwrite) value = value + load_rows<N>(rows);
#pragma GCC unroll 9
  for (int n = 0; n < N; ++n) store(nth_row(rows, n), value[n]);
}

/// The one loop that every kernel runs in. Of its N results, each is added to rows of its own.
template <class Point, std::size_t N, class Real, class Kernel>
BINODAL_HOT_LOOP void evaluate_each(const Batch<Real>& shared, const Kernel& shared_kernel,
                                    const std::array<Real*, 3>& shared_rows, bool overwrite) {
  const auto ahead = components<N>([&](int /*n*/) { return shared.take_row_ahead(); });
  // Copies, which the stores cannot change and so can stay in registers.
  const Batch<Real> batch = shared;
  const Kernel kernel = shared_kernel;
  const std::array<Real*, 3> rows = shared_rows;
  const auto loop = [&] {
    for (std::ptrdiff_t i = 0; i < batch.count; i += kLanesOf<Real>) {
      const auto results = kernel(Point(batch, i));
#pragma GCC unroll 3
      for (std::size_t n = 0; n < N; ++n) {
        prefetch<Real>(ahead[n] + i);
        deposit(rows[n] + i, overwrite, results[n]);
      }
    }
  };
  // Each copy of the loop knows the answer, and so has no branch for the noise.
  if (batch.noise != nullptr) return loop();
  loop();
}

template <class Point, class Real, class Kernel>
void evaluate(const Batch<Real>& batch, const Kernel& kernel, Real* rows, bool overwrite) {
  const auto one = [kernel](const Point& point) { return std::array{flattened(kernel(point))}; };
  evaluate_each<Point, 1>(batch, one, std::array<Real*, 3>{rows}, overwrite);
}

/// On all of a cell's high faces in one loop, which reads the cell once. `face_of(cell, axis)`
/// gives one, and `rows` are by axis.
template <class Cell, class Real, class Kernel, class FaceOf>
void evaluate_on_faces(const Batch<Real>& batch, const Kernel& kernel, FaceOf face_of,
                       const std::array<Real*, 3>& rows, bool overwrite) {
  const auto all = [kernel, face_of](const Cell& cell) {
    return [&]<int... A>(std::integer_sequence<int, A...>) {
      return std::array{flattened(kernel(face_of(cell, std::integral_constant<int, A>())))...};
    }
    (std::make_integer_sequence<int, Cell::kDimension>());
  };
  evaluate_each<Cell, Cell::kDimension>(batch, all, rows, overwrite);
}

/// As Sum, with rows for the faces along each axis.
template <class Real>
struct FaceSums {
  std::array<Real*, 3> rows = {};
  int components = 0;
  bool empty = true;

  void clear_if_empty(const Batch<Real>& batch) {
    for (int axis = 0; empty && axis < batch.dimension; ++axis) {
      Sum<Real>{rows[axis], components}.clear_if_empty(batch.count);
    }
    empty = false;
  }
  /// Those of the last component.
  [[nodiscard]] std::array<Real*, 3> last() const {
    return binodal::components<3>([&](int axis) { return nth_row(rows[axis], components - 1); })
        .values;
  }
};

template <template <int, class> class Point, class Real, class Kernel>
void evaluate_in_dimension(const Batch<Real>& batch, const Kernel& kernel, Real* rows,
                           bool overwrite) {
  if (batch.dimension == 1) return evaluate<Point<1, Real>>(batch, kernel, rows, overwrite);
  if (batch.dimension == 2) return evaluate<Point<2, Real>>(batch, kernel, rows, overwrite);
  evaluate<Point<3, Real>>(batch, kernel, rows, overwrite);
}

}  // namespace binodal::detail
