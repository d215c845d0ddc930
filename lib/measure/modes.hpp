// The Fourier modes of a real field, and how they are spread over the ranks.
#pragma once

#include <binodal/grid.hpp>
#include <vector>

namespace binodal {

/// An element of a distributed array.
struct Place {
  int rank;
  Index offset;
};

/// `total` items dealt out in equal blocks, as FFTW-MPI does. The last ranks may get none.
struct RankPart {
  RankPart() = default;
  RankPart(Index total, int rank, int ranks);

  Index total = 0;
  Index block = 0;
  Index start = 0;  ///< of this rank's items
  Index count = 0;
};

/// The cells form a stack of layers along the slowest axis. A transform takes each layer whole and
/// then each column through the stack. Of two modes ±k, which are conjugate, it mostly keeps one.
///
/// A single line of n₁n₂ cells is folded into n₂ layers, with cell j₁n₂ + j₂ at j₁ in layer j₂. Its
/// mode k₁ + n₁k₂ is then entry k₂ of column k₁ (Cooley and Tukey).
///
/// A mode is named by its indices in the order of numpy.fft.fftn, and kept in a slot of one rank.
class Modes {
 public:
  /// Columns are handled and dealt out this many at a time.
  static constexpr Index kBundle = 8;

  explicit Modes(const Grid& grid);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] bool folded() const { return folded_; }
  [[nodiscard]] const RankPart& layers() const { return layers_; }
  [[nodiscard]] const RankPart& bundles() const { return bundles_; }
  /// A layer has rows() rows of row_length() cells.
  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index row_length() const { return row_length_; }
  [[nodiscard]] Index layer_cells() const { return rows_ * row_length_; }
  [[nodiscard]] Index columns() const { return rows_ * columns_in_row(); }
  /// This rank's slots run over (bundle, column in the bundle, entry). Some are padding.
  [[nodiscard]] Index slots() const { return bundles_.count * kBundle * layers_.total; }

  /// Where a cell lies among the layers.
  [[nodiscard]] Place place_of_cell(const Index3& cell) const;
  /// Whether `mode` has a slot of its own. If not, its opposite has.
  [[nodiscard]] bool is_kept(const Index3& mode) const;
  /// The slot of `mode` or of its opposite.
  [[nodiscard]] Place place_of_mode(const Index3& mode) const;
  /// The same mode with each index between zero and the number of cells.
  [[nodiscard]] Index3 wrapped(Index3 mode) const;

  /// Calls visit(slot, mode, weight) for this rank's modes. A slot stands for `weight` modes.
  template <class Visit>
  void for_each(Visit&& visit) const {
    Index slot = 0;
    const Index first = bundles_.start * kBundle;
    for (Index column = first; slot < slots() && column < columns(); ++column) {
      const Index in_row = column % columns_in_row();
      const int weight = in_row == 0 || 2 * in_row == row_length_ ? 1 : 2;
      const Index in_layer = column / columns_in_row() * row_length_ + in_row;
      for (Index entry = 0; entry < layers_.total; ++entry) {
        visit(slot++, whole_.cell(entry * layer_cells() + in_layer), weight);
      }
    }
  }

 private:
  [[nodiscard]] Index columns_in_row() const { return row_length_ / 2 + 1; }

  Grid grid_;
  Box whole_;
  bool folded_ = false;
  Index rows_ = 1;
  Index row_length_ = 1;
  RankPart layers_;
  RankPart bundles_;
};

/// k, with each component between −π/Δx and π/Δx.
Vector3 wave_vector(const Grid& grid, const Index3& mode);

/// k̃² = Σ (2/Δx)² sin²(kΔx/2): minus the eigenvalue of the (2d+1)-point Laplacian.
class DiscreteWavenumber {
 public:
  explicit DiscreteWavenumber(const Grid& grid);
  [[nodiscard]] double squared(const Index3& mode) const {
    return terms_[0][mode[0]] + terms_[1][mode[1]] + terms_[2][mode[2]];
  }

 private:
  std::array<std::vector<double>, 3> terms_;
};

/// Whether the density's mode never moves: k = 0, and on a collocated grid any whose components are
/// all 0 or π/Δx, which centred differences cannot see.
bool is_frozen(const Grid& grid, const Index3& mode);

}  // namespace binodal
