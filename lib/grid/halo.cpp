#include "grid/halo.hpp"

#include <algorithm>
#include <map>

namespace binodal {
namespace {

Box pieces_around(const Box& box, int dimension, Index width) {
  Box pieces = box;
  pieces.start[0] = 0;
  pieces.size[0] = 2 * width + 1;
  for (int axis = 1; axis < dimension; ++axis) {
    pieces.start[axis] -= width;
    pieces.size[axis] += 2 * width;
  }
  return pieces;
}

/// Calls visit(cell, entry) for each piece around a box, with the cell that its first one holds.
template <class Visit>
void for_each_image(const Grid& grid, const Decomposition& decomposition, const Box& box,
                    Index width, Visit visit) {
  pieces_around(box, grid.dimension, width).for_each([&](Index3 cell, Index entry) {
    const Index piece = cell[0];
    cell[0] = box.start[0] + piece - width + (piece > width ? box.size[0] - 1 : 0);
    for (int axis = 0; axis < 3; ++axis) {
      const Index first = decomposition.start(axis, 0);
      cell[axis] = cell[axis] < 0 && first < 0 ? first : image_index(grid, axis, cell[axis]);
    }
    visit(cell, entry);
  });
}

/// What a box needs of another: whole rows of one that is beside it in y or z alone, and otherwise
/// single cells. They travel in the order of the owner's memory.
class Shipment {
 public:
  Shipment(const Box& from, const Box& to)
      : from_(from), unit_(from.start[0] == to.start[0] ? from.size[0] : 1) {}

  void add(const Index3& cell) { units_.push_back(from_.offset(cell) / unit_); }
  void close() {
    std::sort(units_.begin(), units_.end());
    units_.erase(std::unique(units_.begin(), units_.end()), units_.end());
  }

  [[nodiscard]] Index count() const { return std::ssize(units_) * unit_; }
  [[nodiscard]] Index place_of(const Index3& cell) const {
    const Index offset = from_.offset(cell);
    const auto found = std::lower_bound(units_.begin(), units_.end(), offset / unit_);
    return (found - units_.begin()) * unit_ + offset % unit_;
  }
  [[nodiscard]] std::vector<HaloMessages::Stretch> stretches() const {
    std::vector<HaloMessages::Stretch> result;
    for (const Index unit : units_) {
      if (result.empty() || result.back().first + result.back().count != unit * unit_) {
        result.push_back({unit * unit_, 0});
      }
      result.back().count += unit_;
    }
    return result;
  }

 private:
  Box from_;
  Index unit_;
  std::vector<Index> units_;
};

}  // namespace

Halo::Halo(const Grid& grid, const Decomposition& decomposition, int width, int fields)
    : local_(grid.local),
      width_(width),
      owned_(grid.local.count()),
      pieces_(pieces_around(local_, grid.dimension, width)),
      places_(pieces_.count()),
      messages_(grid, fields) {
  std::map<int, Shipment> incoming;
  for_each_image(grid, decomposition, local_, width, [&](const Index3& cell, Index /*entry*/) {
    if (local_.contains(cell)) return;
    const int owner = decomposition.owner(cell);
    incoming.try_emplace(owner, decomposition.box(owner), local_).first->second.add(cell);
  });

  // A rank needs cells of just those that need some of its own, so each can work out both lists.
  std::map<int, Index> starts;
  for (auto& [rank, shipment] : incoming) {
    const Box other = decomposition.box(rank);
    Shipment outgoing(local_, other);
    for_each_image(grid, decomposition, other, width, [&](const Index3& cell, Index /*entry*/) {
      if (local_.contains(cell)) outgoing.add(cell);
    });
    outgoing.close();
    shipment.close();
    starts[rank] = messages_.add_neighbour(rank, outgoing.stretches(), shipment.count());
  }
  messages_.connect();

  for_each_image(grid, decomposition, local_, width, [&](const Index3& cell, Index entry) {
    if (local_.contains(cell)) {
      places_[entry] = {local_.offset(cell), owned_};
    } else {
      const int owner = decomposition.owner(cell);
      const Shipment& shipment = incoming.at(owner);
      places_[entry] = {owned_ + starts[owner] + shipment.place_of(cell), shipment.count()};
    }
  });
}

std::optional<Index> Halo::column_within(Index x) const {
  const Index shift = x - local_.start[0];
  if (shift >= 0 && shift < local_.size[0]) return x;
  const Index piece = shift + width_ + (shift < 0 ? 0 : 1 - local_.size[0]);
  const Index offset = places_[pieces_.offset({piece, local_.start[1], local_.start[2]})].offset;
  return offset < owned_ ? std::optional(local_.start[0] + offset) : std::nullopt;
}

}  // namespace binodal
