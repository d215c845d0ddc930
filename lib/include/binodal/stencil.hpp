// What a kernel sees: a cell, a face or a node, and the differences and means around it. Each of
// them stands for a pack of neighbouring points along x.
#pragma once

#include <algorithm>
#include <array>
#include <binodal/fluid.hpp>
#include <binodal/grid.hpp>
#include <binodal/tensor.hpp>
#include <cstddef>
#include <optional>

namespace binodal {

/// A number in each cell.
struct Field {
  int slot;
};
inline constexpr Field kDensity{0};
inline constexpr Field kTemperature{1};
inline constexpr Field kPressure{2};

/// The velocity as a whole; kVelocity[c] is one component.
struct VelocityField {
  constexpr Field operator[](int component) const { return {3 + component}; }
};
inline constexpr VelocityField kVelocity;

/// The transport coefficients, where they vary.
struct TransportFields {
  static constexpr Field shear_viscosity{6};
  static constexpr Field bulk_viscosity{7};
  static constexpr Field conductivity{8};
};

/// Only in Term::limit_step: c_s² and c_v.
inline constexpr Field kSoundSpeedSquared{9};
inline constexpr Field kHeatCapacity{10};

/// A fluid's transport coefficients for kernels: numbers if they are uniform, fields if not.
class Transport {
 public:
  explicit Transport(const Fluid& fluid) : uniform_(fluid.transport->uniform()) {}

  /// Calls `use` with an object that has shear_viscosity, bulk_viscosity and conductivity.
  template <class Use>
  void visit(Use use) const {
    if (uniform_) {
      use(*uniform_);
    } else {
      use(TransportFields());
    }
  }

 private:
  std::optional<TransportCoefficients<double>> uniform_;
};

// Noise channels, which a term gets from Needs.
struct FaceNoise {
  int channel;
};
struct FaceVectorNoise {
  int channel;
};
struct NodeNoise {
  int channel;
};

/// The most cells beyond its own that a rank can be asked to hold.
inline constexpr int kMaxStencilWidth = 4;

namespace detail {

/// Fields lie a fixed distance apart, so that one register addresses them all. It is an odd number
/// of cache lines, which spreads them over the cache's sets.
template <class Real>
inline constexpr std::ptrdiff_t kFieldStride = 1555 * 64 / sizeof(Real);

/// The `n`th of rows that lie that far apart.
template <class Real>
Real* nth_row(Real* first, std::ptrdiff_t n) {
  return first + n * kFieldStride<Real>;
}

/// A run of whole rows: in 3D within one plane across z, and in 2D of planes that are a row each.
/// Point i is cell i, the faces on its high sides, and the node that those share.
template <class Real>
struct Batch {
  int dimension = 1;
  bool walled = false;                                               ///< Grid::is_bounded
  int count = 0;                                                     ///< in whole packs
  Real* fields = nullptr;                                            ///< slot 0 at the first point
  std::ptrdiff_t row = 0;                                            ///< the step along y in 3D
  std::array<std::ptrdiff_t, 2 * kMaxStencilWidth + 1> planes = {};  ///< steps along the last axis
  Vector3 spacing = {};
  Vector3 inverse_spacing = {};
  /// The points' global indices within the plane. In 2D the second counts the batch's rows.
  std::array<const Real*, 2> indices = {};
  double plane_index = 0;
  double plane_period = HUGE_VAL;
  Vector3 high_wall = {};        ///< the index of the last cell before a wall; NaN if periodic
  const float* noise = nullptr;  ///< null when noise is off
  std::ptrdiff_t noise_stride = 0;
  double time = 0;

  /// Rows of `count` doubles that the pass will soon need from memory. Each loop fetches some of
  /// them as it goes, so that the wait overlaps with arithmetic.
  mutable const double* const* ahead = nullptr;
  const double* const* ahead_end = nullptr;
  [[nodiscard]] const double* take_row_ahead() const {
    return ahead == ahead_end ? reinterpret_cast<const double*>(fields) : *ahead++;
  }
};

/// As many doubles as a pack has lanes.
template <class Real>
void prefetch(const double* address) {
  __builtin_prefetch(address, 0, 2);
  if constexpr ((kLanesOf<Real>) > 8) __builtin_prefetch(address + 8, 0, 2);
}

template <int D, class Real>
class Point {
 public:
  static constexpr int kDimension = D;
  using Pack = PackOf<Real>;

  Point(const Batch<Real>& batch, std::ptrdiff_t i) : batch_(batch), i_(i) {}

  /// A number as a pack of this point's precision.
  [[nodiscard]] static Pack pack(auto value) { return pack_of<Real>(value); }
  [[nodiscard]] double time() const { return batch_.time; }
  [[nodiscard]] double inverse_spacing(int axis) const { return batch_.inverse_spacing[axis]; }
  /// This point's value in a row over the batch.
  [[nodiscard]] Pack from(const Real* row) const { return load_pack(row + i_); }

 protected:
  [[nodiscard]] std::ptrdiff_t batch_count() const { return batch_.count; }
  [[nodiscard]] std::ptrdiff_t step(int axis, int cells) const {
    if (axis == 0 || cells == 0) return cells;
    return axis == D - 1 ? batch_.planes[kMaxStencilWidth + cells] : cells * batch_.row;
  }
  [[nodiscard]] Pack read(Field field, std::ptrdiff_t offset) const {
    return load_pack(nth_row(batch_.fields + i_ + offset, field.slot));
  }
  [[nodiscard]] Vector<D, Pack> read(VelocityField field, std::ptrdiff_t offset) const {
    return components<D>([&](int c) { return read(field[c], offset); });
  }
  [[nodiscard]] static double read(double uniform, std::ptrdiff_t /*offset*/) { return uniform; }

  /// The mean of a product over the cells at N offsets. Uniform factors stay outside the sum.
  template <int N, class Offset, class... Factors>
  [[nodiscard]] auto mean_over(Offset offset, Factors... factors) const {
    if constexpr ((std::same_as<Factors, double> && ...)) {
      return (... * factors);
    } else {
      const double weight = ((1.0 / N) * ... * uniform_part(factors));
      return weight * sum_over<N>([&](int n) { return (... * varying_part(factors, offset(n))); });
    }
  }

  [[nodiscard]] Pack index(int axis) const {
    if (axis >= std::min(D, 2)) return pack(batch_.plane_index);
    const Pack within = from(batch_.indices[axis]);
    return D == 2 && axis == 1 ? within + batch_.plane_index : within;
  }
  [[nodiscard]] Pack coordinate(int axis, double cells) const {
    Pack location = index(axis);
    if (D == 2 && axis == 1)
      location -= select(location < batch_.plane_period, 0, batch_.plane_period);
    return (location + cells) * batch_.spacing[axis];
  }
  /// For the face `shift` cells along `axis`: `low` on the low wall, `high` on the high wall.
  [[nodiscard]] Pack by_wall(int axis, int shift, double low, double inside, double high) const {
    const Pack face = index(axis);
    // A periodic axis has no low wall either; NaN equals nothing.
    const double low_wall = 0 * batch_.high_wall[axis] - 1;
    return select(face == batch_.high_wall[axis] - shift, high,
                  select(face == low_wall - shift, low, inside));
  }

  /// √variance times each of N channels from `first` on.
  template <int N>
  [[nodiscard]] Vector<N, Pack> random(int first, Pack variance) const {
    if (batch_.noise == nullptr) return {};
    const Pack amplitude = rough_sqrt(variance);
    return components<N>([&](int n) {
      const float* normals = batch_.noise + (first + n) * batch_.noise_stride + i_;
      if constexpr (std::same_as<Real, float>) {
        return amplitude * load_pack(normals);
      } else {
        return amplitude * load(normals);
      }
    });
  }

 private:
  template <class Factor>
  static double uniform_part(Factor factor) {
    if constexpr (std::same_as<Factor, double>) return factor;
    return 1;
  }
  template <class Factor>
  [[nodiscard]] auto varying_part(Factor factor, std::ptrdiff_t offset) const {
    if constexpr (std::same_as<Factor, double>) {
      return 1.0;
    } else {
      return read(factor, offset);
    }
  }

  const Batch<Real>& batch_;
  std::ptrdiff_t i_;
};

}  // namespace detail

/// Below, a `quantity` is a Field, kVelocity or a uniform double. A cell can read neighbours up to
/// one less than the term's stencil width away.
template <int D, class Real = double>
class Cell : public detail::Point<D, Real> {
 public:
  using Pack = PackOf<Real>;
  using detail::Point<D, Real>::Point;

  [[nodiscard]] auto operator()(auto quantity) const { return this->read(quantity, 0); }
  [[nodiscard]] auto neighbour(auto quantity, int axis, int cells) const {
    return this->read(quantity, this->step(axis, cells));
  }
  /// G_f across the cell's face on one side.
  [[nodiscard]] Pack gradient(Field field, int axis, Side side) const {
    return this->inverse_spacing(axis) *
           (neighbour(field, axis, side) - neighbour(field, axis, side - 1));
  }
  /// ⟨q⟩_f on the cell's face on one side.
  [[nodiscard]] auto mean(auto quantity, int axis, Side side) const {
    return 0.5 * (neighbour(quantity, axis, side) + neighbour(quantity, axis, side - 1));
  }
  /// The (2D + 1)-point Laplacian.
  [[nodiscard]] Pack laplacian(Field field) const {
    const Pack twice = 2.0 * (*this)(field);
    return sum_over<D>([&](int d) {
      const double weight = this->inverse_spacing(d) * this->inverse_spacing(d);
      return weight * (neighbour(field, d, 1) + neighbour(field, d, -1) - twice);
    });
  }
  /// ∇·v by centred differences.
  [[nodiscard]] Pack divergence(VelocityField v) const {
    return sum_over<D>([&](int d) {
      return 0.5 * this->inverse_spacing(d) * (neighbour(v[d], d, 1) - neighbour(v[d], d, -1));
    });
  }
  /// 0 if the cell's face on that side is a wall, otherwise 1.
  [[nodiscard]] Pack is_open(int axis, Side side) const {
    return this->by_wall(axis, side - 1, 0, 1, 0);
  }
  [[nodiscard]] Pack position(int axis) const { return this->coordinate(axis, 0.5); }
};

/// A face of normal Axis, between the cells 0 and 1. It can read the cells from 1 − w to w, where w
/// is the term's stencil width.
template <int D, int Axis, class Real = double>
class Face : public detail::Point<D, Real> {
 public:
  static constexpr int kAxis = Axis;
  using Pack = PackOf<Real>;
  explicit Face(const detail::Point<D, Real>& point) : detail::Point<D, Real>(point) {}

  /// This face's value in a row that Faces::scratch gave.
  [[nodiscard]] Pack from(const Real* row) const {
    return detail::Point<D, Real>::from(row + Axis * this->batch_count());
  }
  [[nodiscard]] auto cell(auto quantity, int n) const {
    return this->read(quantity, this->step(Axis, n));
  }
  /// ⟨q₁ q₂ ...⟩_f
  [[nodiscard]] auto mean(auto... quantities) const {
    return this->template mean_over<2>([&](int n) { return this->step(Axis, n); }, quantities...);
  }
  /// factor × G_f q. A uniform factor given here costs nothing.
  template <Scalar Factor = double>
  [[nodiscard]] auto gradient(auto quantity, Factor factor = 1) const {
    return factor * this->inverse_spacing(Axis) * (cell(quantity, 1) - cell(quantity, 0));
  }
  /// √variance W / √(ΔV Δt), for this stage and with the walls' factors; zero when noise is off.
  [[nodiscard]] Pack noise(FaceNoise noise, Pack variance) const {
    return this->template random<1>(noise.channel + Axis, variance)[0];
  }
  [[nodiscard]] Vector<D, Pack> noise(FaceVectorNoise noise, Pack variance) const {
    return this->template random<D>(noise.channel + Axis * D, variance);
  }
  /// 0 on a wall, otherwise 1.
  [[nodiscard]] Pack is_open() const { return on_walls(0, 1, 0); }
  /// `low` on the low wall, `high` on the high wall, `inside` on every other face.
  [[nodiscard]] Pack on_walls(double low, double inside, double high) const {
    return this->by_wall(Axis, 0, low, inside, high);
  }
  [[nodiscard]] Pack position(int axis) const {
    return this->coordinate(axis, axis == Axis ? 1 : 0.5);
  }
};

/// The corner of 2^D cells.
template <int D, class Real = double>
class Node : public detail::Point<D, Real> {
 public:
  using Pack = PackOf<Real>;
  using detail::Point<D, Real>::Point;

  /// ⟨q₁ q₂ ...⟩_n
  [[nodiscard]] auto mean(auto... quantities) const {
    return this->template mean_over<1 << D>([&](int n) { return corner(n); }, quantities...);
  }

  /// The sum over the node's cells, for a ratio of means.
  [[nodiscard]] Pack sum(Field field) const { return mean(double{1 << D}, field); }

  /// factor × G_n q. Every component is a signed sum of the same differences along the diagonals.
  template <Scalar Factor = double>
  [[nodiscard]] Vector<D, Pack> gradient(Field field, Factor factor = 1) const {
    const auto diagonal = components<kDiagonals>([&](int n) {
      return this->read(field, corner(2 * n + 1)) - this->read(field, corner(kFar - 2 * n - 1));
    });
    Vector<D, Pack> sums;
    if constexpr (D == 1) {
      sums = diagonal;
    } else if constexpr (D == 2) {
      sums = {{diagonal[1] + diagonal[0], diagonal[1] - diagonal[0]}};
    } else {
      const Pack near = diagonal[1] + diagonal[0];
      const Pack far = diagonal[3] + diagonal[2];
      sums = {{far + near, (diagonal[3] - diagonal[2]) + (diagonal[1] - diagonal[0]), far - near}};
    }
    return components<D>(
        [&](int d) { return this->inverse_spacing(d) / kDiagonals * factor * sums[d]; });
  }
  /// [d][c] = factor × (G_n v_d)_c
  template <Scalar Factor = double>
  [[nodiscard]] Tensor<D, Pack> gradient(VelocityField v, Factor factor = 1) const {
    return components<D>([&](int d) { return gradient(v[d], factor); });
  }
  /// (∇·v)_n
  [[nodiscard]] Pack divergence(VelocityField v) const { return trace(gradient(v)); }

  /// (∇·v)_n as if every wall were a slip wall: along a wall, only the fluid's cells count.
  [[nodiscard]] Pack divergence_with_slip(VelocityField v) const {
    const auto high_share = components<D>([&](int d) { return this->by_wall(d, 0, 1, 0.5, 0); });
    return sum_over<D>([&](int c) {
      const auto across = [&](int n) {
        return this->read(v[c], corner(n | 1 << c)) - this->read(v[c], corner(n));
      };
      const auto blend = [&](int d, Pack low, Pack high) {
        return low + high_share[d] * (high - low);
      };
      const int a = (c + 1) % D;
      const int b = (c + 2) % D;
      const auto along_a = [&](int n) { return blend(a, across(n), across(n | 1 << a)); };
      const Pack difference = D == 1   ? across(0)
                              : D == 2 ? along_a(0)
                                       : blend(b, along_a(0), along_a(1 << b));
      return this->inverse_spacing(c) * difference;
    });
  }

  /// As Face::noise.
  [[nodiscard]] Pack noise(NodeNoise noise, Pack variance) const {
    return this->template random<1>(noise.channel, variance)[0];
  }
  [[nodiscard]] Pack position(int axis) const { return this->coordinate(axis, 1); }

 private:
  static constexpr int kDiagonals = 1 << (D - 1);
  static constexpr int kFar = (1 << D) - 1;

  /// Bit d of `n` is set for the cell on the high side along axis d.
  [[nodiscard]] std::ptrdiff_t corner(int n) const {
    return sum_over<D>([&](int d) { return this->step(d, n >> d & 1); });
  }
};

}  // namespace binodal
