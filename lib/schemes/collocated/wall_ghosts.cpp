#include "schemes/collocated/wall_ghosts.hpp"

#include "grid/walls.hpp"
#include "rhs/term_set.hpp"

namespace binodal::collocated {

template <class Real>
WallGhosts<Real>::WallGhosts(const Model& model) : field_count_(model.terms().field_count()) {
  const Grid& grid = model.grid();
  for (int axis = 0; axis < grid.dimension; ++axis) {
    if (grid.periodic[axis]) continue;
    for (const Side side : {kLow, kHigh}) {
      Rule rule = {.direction = in_loop_order(std::array{0, 1, 2}, grid.dimension)[axis],
                   .inside = side == kLow ? 0 : grid.cells[axis] - 1,
                   .outward = side == kLow ? -1 : 1,
                   .spacing = grid.spacing[axis],
                   .odd_fields = {},
                   .density = model.wall_rules().density(side_number(axis, side))};
      for (int c = -1; c < grid.dimension; ++c) {
        const Field field = c < 0 ? kTemperature : kVelocity[c];
        if (const auto value = fixed_value(grid.walls[axis][side], axis, field)) {
          rule.odd_fields.push_back({field.slot * detail::kFieldStride<Real>, 2 * *value});
        }
      }
      rules_.push_back(rule);
    }
  }
  for (auto& row : scratch_) row.assign(rules_.empty() ? 0 : detail::kFieldStride<Real>, 0.0);
}

template <class Real>
auto WallGhosts<Real>::layer_at(const Ring& ring, Index plane, int direction, Index index)
    -> Layer {
  const Tile& tile = ring.tile;
  if (direction == 2) return {ring(index), tile.plane_size(), 1};
  if (direction == 1) return {ring(plane) + tile.row_offset(index), tile.pitch, 1};
  return {ring(plane) + index - tile.cells.start[0] + tile.ghosts[0],
          tile.cells.size[1] + 2 * tile.ghosts[1], tile.pitch};
}

template <class Real>
void WallGhosts<Real>::fix(const Rule& rule, const Ring& ring, Index plane, int depth) {
  const auto [ghost, count, stride] = layer_at(ring, plane, rule.direction, rule.layer(depth));
  for (const auto [offset, twice_fixed_value] : rule.odd_fields) {
    Real* values = ghost + offset;
    Index i = 0;
    for (; stride == 1 && i + kLanes <= count; i += kLanes)
      store(values + i, twice_fixed_value - load(values + i));
    for (; i < count * stride; i += stride) values[i] = twice_fixed_value - values[i];
  }
  if (rule.density == nullptr) return;

  auto& [first, second, gradient] = scratch_;
  const Real* nearest = layer_at(ring, plane, rule.direction, rule.layer(0)).first;
  const Real* next = layer_at(ring, plane, rule.direction, rule.layer(-1)).first;
  for (Index i = 0; i < count; ++i) {
    first[i] = nearest[i * stride];
    second[i] = next[i * stride];
  }
  rule.density->normal_gradient(static_cast<int>(whole_packs(count)), first.data(), second.data(),
                                gradient.data());
  const double distance_from_image = (2 * depth - 1) * rule.spacing;
  for (Index i = 0; i < count; ++i) ghost[i * stride] += distance_from_image * gradient[i];
}

template <class Real>
void WallGhosts<Real>::fix_planes(const Ring& ring, Planes planes) {
  for (Index plane = planes.first; plane < planes.end(); ++plane) {
    for (const Rule& rule : rules_) {
      if (rule.direction < 2) {
        const Index layers = rule.depth_in(ring.tile);
        for (int depth = 1; depth <= layers; ++depth) fix(rule, ring, plane, depth);
      } else if (rule.outward > 0 && plane > rule.inside) {
        fix(rule, ring, plane, static_cast<int>(plane - rule.inside));
      }
    }
  }
}

template <class Real>
void WallGhosts<Real>::fix_planes_below(const Ring& ring) {
  for (const Rule& rule : rules_) {
    if (rule.direction < 2 || rule.outward > 0) continue;
    for (int depth = 1; depth <= rule.depth_in(ring.tile); ++depth) fix(rule, ring, 0, depth);
  }
}

template <class Real>
void WallGhosts<Real>::mirror(const Rule& rule, const Ring& ring, Index plane) const {
  const auto [ghost, count, stride] = layer_at(ring, plane, rule.direction, rule.layer(1));
  const Real* image = layer_at(ring, plane, rule.direction, rule.inside).first;
  for (int slot = TermSet::kFirstOwnField; slot < field_count_; ++slot) {
    const Index begin = slot * detail::kFieldStride<Real>;
    for (Index i = begin; i < begin + count * stride; i += stride) ghost[i] = image[i];
  }
}

// The last axis's rules come last, so a plane behind its wall ends as a copy of the one inside.
template <class Real>
void WallGhosts<Real>::mirror_own_fields(const Ring& ring, Planes planes) const {
  for (Index plane = planes.first; plane < planes.end(); ++plane) {
    for (const Rule& rule : rules_) {
      if (rule.direction < 2 ? rule.depth_in(ring.tile) > 0 : plane == rule.layer(1))
        mirror(rule, ring, plane);
    }
  }
}

template class WallGhosts<double>;
template class WallGhosts<float>;

}  // namespace binodal::collocated
