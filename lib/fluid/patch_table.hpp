// One or two functions on the unit square, as polynomials of degree 7 × 7 in patches. Each patch
// knows whether it has met its tolerance.
#pragma once

#include <array>
#include <functional>
#include <vector>

namespace binodal::detail {

inline constexpr int kPatchNodes = 8;
using PatchLine = std::array<double, kPatchNodes>;
using PatchSquare = std::array<PatchLine, kPatchNodes>;

/// Chebyshev's, between −1 and 1.
const PatchLine& patch_nodes();
/// The coefficients of the polynomial that has these values at the nodes.
PatchLine interpolant(const PatchLine& values);

class PatchTable {
 public:
  static constexpr int kChunk = kPatchNodes * kPatchNodes;
  using Row = std::array<double, kChunk>;
  using Rows = std::array<Row, 2>;  ///< one for each function
  /// At `count` points, the true values and the errors that they may have.
  using Functions =
      std::function<void(int count, const Row& x, const Row& y, Rows& values, Rows& tolerances)>;

  PatchTable(int functions, const Functions& exact);

  /// For `count` points, whole packs. `miss` is 0 where the values are within their tolerances, and
  /// otherwise more; outside the square they are those at its edge.
  void look_up(int count, const Row& x, const Row& y, Rows& values, Row& miss) const;

 private:
  static constexpr int kColumns = 96;
  static constexpr int kRows = 64;
  static constexpr std::size_t kPatches = std::size_t{kColumns} * kRows;
  struct alignas(64) Patch {
    PatchSquare coefficients;  ///< [j][i], of xⁱ yʲ from its middle
  };

  void fit(int column, int row, const Functions& exact);
  [[nodiscard]] bool is_accurate(int column, int row, const Functions& exact) const;

  int functions_;
  std::vector<Patch> patches_;  ///< [function][row][column]
  std::vector<int> misses_;     ///< [row][column]
};

}  // namespace binodal::detail
