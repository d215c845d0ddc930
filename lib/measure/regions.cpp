#include "measure/regions.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <numeric>
#include <span>
#include <tuple>
#include <utility>

#include "measure/profile.hpp"
#include "measure/sampling.hpp"

namespace binodal {
namespace {

constexpr Index kSolid = 2;  // as a phase, beside 0 for vapour and 1 for liquid

/// The part of a region that is connected within one rank.
struct Piece {
  Index phase;
  Index first_cell;  // in the whole grid's order
  Index cells = 0;
  Index3 index_sums = {};
  Index ends = 0;         // bit 2·axis + side: it reaches that end of the fluid
  Index meets_other = 0;  // whether it touches the other phase
};

constexpr Index kInterface = -1;  // as a link's axis: the two pieces are liquid and vapour

/// Piece `above` touches piece `below` along `axis`, perhaps across the periodic boundary.
struct Link {
  Index below;
  Index above;
  Index axis;
  Index periods;
  bool operator==(const Link&) const = default;
  bool operator<(const Link& other) const {
    return std::tie(below, above, axis) < std::tie(other.below, other.above, other.axis);
  }
};

/// The fluid ends at a side of the box, and at a layer that is all solid.
std::vector<std::uint8_t> layer_ends(const Grid& grid, int axis) {
  const std::vector<double> fluid = fluid_cells_by_layer(grid, axis);
  const Index layers = grid.cells[axis];
  const auto lacks_fluid = [&](Index layer) {
    if (!grid.periodic[axis] && (layer < 0 || layer == layers)) return true;
    return fluid[(layer + layers) % layers] == 0;
  };
  std::vector<std::uint8_t> ends(layers);
  for (Index layer = 0; layer < layers; ++layer) {
    ends[layer] = (lacks_fluid(layer - 1) ? 1 : 0) | (lacks_fluid(layer + 1) ? 2 : 0);
  }
  return ends;
}

/// Union-find, in which each tree's root is its first cell. Then numbers the pieces in order.
std::vector<Piece> label(const Grid& grid, const double* density, double threshold,
                         const LayerEnds& ends, std::span<std::int32_t> labels) {
  const auto root = [&](std::int32_t cell) {
    while (labels[cell] != cell) cell = labels[cell] = labels[labels[cell]];
    return cell;
  };
  const auto phase = [&](Index i) {
    return grid.is_solid(i) ? kSolid : density[i] > threshold ? 1 : 0;
  };
  const Box& box = grid.local;
  const Index3 strides = {1, box.size[0], box.size[0] * box.size[1]};
  box.for_each([&](const Index3& cell, Index offset) {
    std::int32_t mine = labels[offset] = static_cast<std::int32_t>(offset);
    for (int axis = 0; axis < grid.dimension; ++axis) {
      if (cell[axis] == box.start[axis]) continue;
      const auto before = static_cast<std::int32_t>(offset - strides[axis]);
      if (phase(before) != phase(offset)) continue;
      const std::int32_t other = root(before);
      labels[std::max(mine, other)] = std::min(mine, other);
      mine = std::min(mine, other);
    }
  });

  std::vector<Piece> pieces;
  box.for_each([&](const Index3& cell, Index offset) {
    if (labels[offset] == offset) {
      labels[offset] = static_cast<std::int32_t>(pieces.size());
      pieces.push_back({phase(offset), Box{.size = grid.cells}.offset(cell)});
    } else {
      labels[offset] = labels[labels[offset]];  // its parent came earlier, and has its number
    }
    Piece& piece = pieces[labels[offset]];
    ++piece.cells;
    for (int axis = 0; axis < grid.dimension; ++axis) {
      piece.index_sums[axis] += cell[axis];
      piece.ends |= ends[axis][cell[axis]] << (2 * axis);
      if (cell[axis] == box.start[axis]) continue;
      Piece& before = pieces[labels[offset - strides[axis]]];
      if (before.phase + piece.phase == 1) before.meets_other = piece.meets_other = 1;
    }
  });
  return pieces;
}

/// The records of all ranks in order, on rank 0. A record is made of Index values.
template <class Record>
std::vector<Record> gathered(const Grid& grid, const std::vector<Record>& records) {
  constexpr Index kWords = sizeof(Record) / sizeof(Index);
  Index total = std::ssize(records);
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_INT64_T, MPI_SUM, grid.comm));
  if (!std::in_range<int>(total * kWords)) throw Error("the census has found too many regions");
  const auto words = static_cast<int>(std::ssize(records) * kWords);
  std::vector<int> counts(grid.ranks);
  check_mpi(MPI_Gather(&words, 1, MPI_INT, counts.data(), 1, MPI_INT, 0, grid.comm));
  std::vector<int> starts(grid.ranks);
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
  std::vector<Record> all;
  collectively(grid.comm, [&] { all.resize(grid.rank == 0 ? total : 0); });
  check_mpi(MPI_Gatherv(records.data(), words, MPI_INT64_T, all.data(), counts.data(),
                        starts.data(), MPI_INT64_T, 0, grid.comm));
  return all;
}

/// A region, with its pieces moved by whole periods until they fit together.
struct Assembly {
  Piece sum;
  std::array<bool, 3> wraps = {};
};

std::vector<Assembly> assembled(const Grid& grid, const std::vector<Piece>& pieces,
                                const std::vector<Link>& links) {
  std::vector<std::vector<Link>> links_of(pieces.size());
  for (const Link& link : links) {
    links_of[link.below].push_back(link);
    links_of[link.above].push_back({link.above, link.below, link.axis, -link.periods});
  }
  std::vector<Assembly> regions;
  std::vector<bool> placed(pieces.size());
  std::vector<Index3> shifts(pieces.size());  // in periods
  for (Index seed = 0; seed < std::ssize(pieces); ++seed) {
    if (placed[seed]) continue;
    placed[seed] = true;
    auto& [sum, wraps] =
        regions.emplace_back(Assembly{{pieces[seed].phase, pieces[seed].first_cell}});
    for (std::vector<Index> waiting = {seed}; !waiting.empty();) {
      const Index next = waiting.back();
      waiting.pop_back();
      const Piece& piece = pieces[next];
      sum.first_cell = std::min(sum.first_cell, piece.first_cell);
      sum.cells += piece.cells;
      sum.ends |= piece.ends;
      sum.meets_other |= piece.meets_other;
      for (int axis = 0; axis < 3; ++axis) {
        sum.index_sums[axis] +=
            piece.index_sums[axis] + shifts[next][axis] * grid.cells[axis] * piece.cells;
      }
      for (const Link& link : links_of[next]) {
        if (link.axis == kInterface) {
          sum.meets_other = 1;
          continue;
        }
        Index3 shift = shifts[next];
        shift[link.axis] += link.periods;
        if (!placed[link.above]) {
          placed[link.above] = true;
          shifts[link.above] = shift;
          waiting.push_back(link.above);
        }
        for (int axis = 0; axis < 3; ++axis) wraps[axis] |= shifts[link.above][axis] != shift[axis];
      }
    }
  }
  return regions;
}

Region described(const Grid& grid, const Assembly& assembly) {
  const auto& [sum, wraps] = assembly;
  Region region{.liquid = sum.phase == 1,
                .spans = sum.meets_other == 0,
                .cells = sum.cells,
                .centre = {},
                .first_cell = sum.first_cell};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    const bool reaches_both = grid.cells[axis] > 1 && (sum.ends >> (2 * axis) & 3) == 3;
    region.spans |= wraps[axis] || reaches_both;
    for (const Side side : {kLow, kHigh}) {
      region.touches[axis][side] = (sum.ends >> (2 * axis + side) & 1) != 0;
    }
    // In whole numbers, so that it does not matter which piece stayed in the box.
    const Index period = 2 * sum.cells * grid.cells[axis];
    const Index moment = ((2 * sum.index_sums[axis] + sum.cells) % period + period) % period;
    region.centre[axis] = wraps[axis] ? kUndefined
                                      : static_cast<double>(moment) /
                                            static_cast<double>(2 * sum.cells) * grid.spacing[axis];
  }
  return region;
}

}  // namespace

RegionFinder::RegionFinder(const Grid& grid) : grid_(grid), neighbours_(neighbours_of(grid)) {
  collectively(grid.comm, [&] {
    if (!std::in_range<std::int32_t>(grid.local.count())) {
      throw InputError("a rank has too many cells for the census; use more ranks");
    }
    labels_.resize(grid.local.count());
  });
  for (int axis = 0; axis < grid.dimension; ++axis) ends_[axis] = layer_ends(grid, axis);
}

double RegionFinder::memory_needed(const Grid& grid) {
  return static_cast<double>(grid.local.count() * sizeof(std::int32_t));
}

std::vector<Region> RegionFinder::find(const double* density, double threshold) {
  const Box& box = grid_.local;
  std::vector<Piece> pieces;
  collectively(grid_.comm, [&] { pieces = label(grid_, density, threshold, ends_, labels_); });
  Index first_piece = std::ssize(pieces);
  check_mpi(MPI_Scan(MPI_IN_PLACE, &first_piece, 1, MPI_INT64_T, MPI_SUM, grid_.comm));
  first_piece -= std::ssize(pieces);

  // For each cell on a face of this rank's box: three times its piece's number, plus its phase.
  const auto face = [&](int axis, Side side) {
    Box layer = box;
    layer.start[axis] += side == kLow ? 0 : box.size[axis] - 1;
    layer.size[axis] = 1;
    std::vector<Index> codes(layer.count());
    layer.for_each([&](const Index3& cell, Index offset) {
      const Index piece = labels_[box.offset(cell)];
      codes[offset] = 3 * (first_piece + piece) + pieces[piece].phase;
    });
    return codes;
  };
  std::vector<Link> links;
  for (int axis = 0; axis < grid_.dimension; ++axis) {
    std::vector<Index> above = face(axis, kLow);
    check_mpi(MPI_Sendrecv_replace(above.data(), static_cast<int>(above.size()), MPI_INT64_T,
                                   neighbours_[axis][kLow], 0, neighbours_[axis][kHigh], 0,
                                   grid_.comm, MPI_STATUS_IGNORE));
    if (neighbours_[axis][kHigh] == MPI_PROC_NULL) continue;
    const std::vector<Index> below = face(axis, kHigh);
    const Index periods = box.start[axis] + box.size[axis] == grid_.cells[axis] ? 1 : 0;
    for (std::size_t i = 0; i < below.size(); ++i) {
      if (below[i] % 3 == above[i] % 3)
        links.push_back({below[i] / 3, above[i] / 3, axis, periods});
      if (below[i] % 3 + above[i] % 3 == 1)
        links.push_back({below[i] / 3, above[i] / 3, kInterface, 0});
    }
  }
  std::sort(links.begin(), links.end());
  links.erase(std::unique(links.begin(), links.end()), links.end());

  pieces = gathered(grid_, pieces);
  links = gathered(grid_, links);
  std::vector<Region> regions;
  collectively(grid_.comm, [&] {
    std::vector<Assembly> assemblies = assembled(grid_, pieces, links);
    std::erase_if(assemblies, [](const Assembly& region) { return region.sum.phase == kSolid; });
    std::ranges::sort(assemblies, {}, [](const Assembly& region) {
      return std::pair(-region.sum.cells, region.sum.first_cell);
    });
    for (const Assembly& assembly : assemblies) regions.push_back(described(grid_, assembly));
  });
  return regions;
}

}  // namespace binodal
