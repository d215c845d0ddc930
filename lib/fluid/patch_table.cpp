#include "fluid/patch_table.hpp"

#include <binodal/functions.hpp>
#include <numbers>
#include <utility>

namespace binodal::detail {
namespace {

using Packs = std::array<Pack, kPatchNodes>;
using Indices = decltype(Pack{} > Pack{});

/// [node][power]: the polynomial that is 1 at one node and 0 at the others.
std::array<PatchLine, kPatchNodes> lagrange_basis() {
  const PatchLine& node = patch_nodes();
  std::array<PatchLine, kPatchNodes> basis = {};
  for (int n = 0; n < kPatchNodes; ++n) {
    std::array<long double, kPatchNodes> c = {1};
    for (int other = 0; other < kPatchNodes; ++other) {
      if (other == n) continue;
      for (int i = kPatchNodes - 1; i >= 0; --i) {
        c[i] = ((i > 0 ? c[i - 1] : 0) - node[other] * c[i]) /
               (static_cast<long double>(node[n]) - node[other]);
      }
    }
    for (int i = 0; i < kPatchNodes; ++i) basis[n][i] = static_cast<double>(c[i]);
  }
  return basis;
}

/// The elements of `low` and then `high` at even places, or with kOdd at odd ones.
template <int kOdd, int... kLane>
Pack alternate(Pack low, Pack high, std::integer_sequence<int, kLane...> /*lanes*/) {
#if defined(__clang__)
  return __builtin_shufflevector(low, high, (2 * kLane + kOdd)...);
#else
  return __builtin_shuffle(low, high, decltype(low > high){(2 * kLane + kOdd)...});
#endif
}

/// Of kLanes lines, one after the other in `packs`: the pack of their first numbers, that of their
/// second, and so on. Each round of parting even places from odd moves one bit of an element's
/// number from the bottom to the top.
Packs transposed(Packs packs) {
  constexpr auto kEach = std::make_integer_sequence<int, kLanes>();
#pragma GCC unroll 3
  for (int bit = 1; bit < kPatchNodes; bit *= 2) {
    const Packs before = packs;
#pragma GCC unroll 4
    for (int n = 0; n < kPatchNodes / 2; ++n) {
      packs[n] = alternate<0>(before[2 * n], before[2 * n + 1], kEach);
      packs[kPatchNodes / 2 + n] = alternate<1>(before[2 * n], before[2 * n + 1], kEach);
    }
  }
  return packs;
}

// These two do the same arithmetic for a point, so its bits do not depend on its neighbours.

/// At kLanes points that share a patch, as most do in a bulk phase.
Pack in_one_patch(const PatchSquare& c, Pack dx, Pack dy) {
  Packs along_x;
#pragma GCC unroll 8
  for (int i = 0; i < kPatchNodes; ++i) {
    along_x[i] = polynomial(
        std::array{c[0][i], c[1][i], c[2][i], c[3][i], c[4][i], c[5][i], c[6][i], c[7][i]}, dy);
  }
  return polynomial(along_x, dx);
}

/// At kLanes points, each in the patch of its `index`.
template <class Patch>
Pack in_many_patches(const Patch* patches, const std::int64_t* index, Pack dx, const double* dy) {
  constexpr int kPacksInLine = kPatchNodes / kLanes;
  Packs along_x;
#pragma GCC unroll 8
  for (int n = 0; n < kPatchNodes; ++n) {
    const int lane = n / kPacksInLine;
    const PatchSquare& c = patches[index[lane]].coefficients;
    const auto of = [&](int power) { return load(&c[power][n % kPacksInLine * kLanes]); };
    const std::array in_y = {of(0), of(1), of(2), of(3), of(4), of(5), of(6), of(7)};
    along_x[n] = polynomial(in_y, broadcast(dy[lane]));
  }
  return polynomial(transposed(along_x), dx);
}

/// On the unit square, of a place between −1 and 1 in patch number `index` of `count`.
double coordinate(int index, int count, double place) { return (index + (1 + place) / 2) / count; }

}  // namespace

const PatchLine& patch_nodes() {
  static const PatchLine kNodes = [] {
    PatchLine nodes = {};
    for (int i = 0; i < kPatchNodes; ++i) {
      nodes[i] = -std::cos(std::numbers::pi * (i + 0.5) / kPatchNodes);
    }
    return nodes;
  }();
  return kNodes;
}

PatchLine interpolant(const PatchLine& values) {
  static const auto kBasis = lagrange_basis();
  const double middle = values[kPatchNodes / 2];  // taken off, so that less is rounded
  PatchLine c = {};
  for (int n = 0; n < kPatchNodes; ++n) {
    for (int i = 0; i < kPatchNodes; ++i) c[i] += (values[n] - middle) * kBasis[n][i];
  }
  c[0] += middle;
  return c;
}

PatchTable::PatchTable(int functions, const Functions& exact)
    : functions_(functions), patches_(kPatches * functions), misses_(kPatches) {
  for (int row = 0; row < kRows; ++row) {
    for (int column = 0; column < kColumns; ++column) {
      fit(column, row, exact);
      misses_[row * kColumns + column] = is_accurate(column, row, exact) ? 0 : 1;
    }
  }
}

void PatchTable::fit(int column, int row, const Functions& exact) {
  Row x;
  Row y;
  for (int n = 0; n < kChunk; ++n) {
    x[n] = coordinate(column, kColumns, patch_nodes()[n % kPatchNodes]);
    y[n] = coordinate(row, kRows, patch_nodes()[n / kPatchNodes]);
  }
  Rows values;
  Rows tolerances;
  exact(kChunk, x, y, values, tolerances);
  for (int function = 0; function < functions_; ++function) {
    auto& c = patches_[function * kPatches + row * kColumns + column].coefficients;
    PatchLine line;
    for (int j = 0; j < kPatchNodes; ++j) {
      for (int i = 0; i < kPatchNodes; ++i) line[i] = values[function][j * kPatchNodes + i];
      c[j] = interpolant(line);
    }
    for (int i = 0; i < kPatchNodes; ++i) {
      for (int j = 0; j < kPatchNodes; ++j) line[j] = c[j][i];
      line = interpolant(line);
      for (int j = 0; j < kPatchNodes; ++j) c[j][i] = line[j];
    }
  }
}

// The error is greatest at the edges. At a node of one axis, it is the other's alone.
bool PatchTable::is_accurate(int column, int row, const Functions& exact) const {
  constexpr int kPoints = 16;
  constexpr double kEdge = 1 - 1e-6;
  const std::array places = {-kEdge, patch_nodes().front(), patch_nodes().back(), kEdge};
  Row x = {};
  Row y = {};
  for (int n = 0; n < kPoints; ++n) {
    x[n] = coordinate(column, kColumns, places[n % 4]);
    y[n] = coordinate(row, kRows, places[n / 4]);
  }
  Rows wanted;
  Rows tolerances;
  Rows found;
  Row miss;
  exact(kPoints, x, y, wanted, tolerances);
  look_up(kPoints, x, y, found, miss);
  for (int function = 0; function < functions_; ++function) {
    for (int n = 0; n < kPoints; ++n) {
      const double error = std::abs(found[function][n] - wanted[function][n]);
      if (!(error <= tolerances[function][n])) return false;
    }
  }
  return true;
}

// Short loops, one after the other, let the processor overlap many points.
BINODAL_HOT_LOOP void PatchTable::look_up(int count, const Row& x, const Row& y, Rows& values,
                                          Row& miss) const {
  // Adding it rounds to an integer, and leaves that in the low bits.
  constexpr double kShift = 0x1.8p52;
  const auto within = [](Pack value) {  // a NaN gives 0
    return min(max(value, Pack{}), broadcast(1 - 1e-12));
  };
  alignas(64) Row dx;
  alignas(64) Row dy;
  alignas(64) std::array<std::int64_t, kChunk> patch;
  for (int i = 0; i < count; i += kLanes) {
    const Pack u = within(load(&x[i]));
    const Pack v = within(load(&y[i]));
    const Pack column = (u * kColumns - 0.5 + kShift) - kShift;
    const Pack row = (v * kRows - 0.5 + kShift) - kShift;
    const Indices index = std::bit_cast<Indices>(row * kColumns + column + kShift) -
                          std::bit_cast<std::int64_t>(kShift);
    std::memcpy(&patch[i], &index, sizeof index);
    store(&dx[i], u * (2 * kColumns) - (2.0 * column + 1.0));
    store(&dy[i], v * (2 * kRows) - (2.0 * row + 1.0));
    store(&miss[i], ((u == load(&x[i])) & (v == load(&y[i]))) ? Pack{} : broadcast(1.0));
  }

  const int* misses = misses_.data();
  int any_miss = 0;
  const Patch* patches = patches_.data();
  const int functions = functions_;
  for (int i = 0; i < count; i += kLanes) {
    Indices index;
    std::memcpy(&index, &patch[i], sizeof index);
    if (any(index != patch[i])) {
#pragma GCC unroll 8
      for (int lane = 0; lane < kLanes; ++lane) any_miss |= misses[patch[i + lane]];
      for (int n = 0; n < functions; ++n) {
        store(&values[n][i],
              in_many_patches(patches + n * kPatches, &patch[i], load(&dx[i]), &dy[i]));
      }
    } else {
      any_miss |= misses[patch[i]];
      for (int n = 0; n < functions; ++n) {
        store(&values[n][i], in_one_patch(patches[n * kPatches + patch[i]].coefficients,
                                          load(&dx[i]), load(&dy[i])));
      }
    }
  }
  for (int i = 0; any_miss != 0 && i < count; ++i) miss[i] += misses[patch[i]];
}

}  // namespace binodal::detail
