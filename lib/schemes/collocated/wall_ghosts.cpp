#include "schemes/collocated/wall_ghosts.hpp"

#include "grid/walls.hpp"
#include "rhs/term_set.hpp"

namespace binodal::collocated {

using detail::kFieldStride;

WallGhosts::WallGhosts(const Model& model) : field_count_(model.terms().field_count()) {
  const Grid& grid = model.grid();
  for (int axis = 0; axis < grid.dimension; ++axis) {
    if (grid.periodic[axis]) continue;
    for (const Side side : {kLow, kHigh}) {
      Rule rule = {.direction = swept(std::array{0, 1, 2}, grid.dimension)[axis],
                   .inside = side == kLow ? 0 : grid.cells[axis] - 1,
                   .outward = side == kLow ? -1 : 1,
                   .spacing = grid.spacing[axis],
                   .odd_fields = {},
                   .density = model.wall_rules().density(side_number(axis, side))};
      for (int c = -1; c < grid.dimension; ++c) {
        const Field field = c < 0 ? kTemperature : kVelocity[c];
        if (const auto value = fixed_value(grid.walls[axis][side], axis, field)) {
          rule.odd_fields.push_back({field.slot * kFieldStride, 2 * *value});
        }
      }
      rules_.push_back(rule);
    }
  }
  for (auto& row : scratch_) row.assign(rules_.empty() ? 0 : kFieldStride, 0.0);
}

Index WallGhosts::Rule::depth_in(const Tile& tile) const {
  const Index edge = outward < 0 ? tile.cells.start[direction] : tile.end(direction) - 1;
  return tile.ghosts[direction] + outward * (edge - inside);
}

WallGhosts::Layer WallGhosts::layer_at(const PlaneAddresses& planes, Index plane, int direction,
                                       Index index) {
  const Tile& tile = planes.tile;
  if (direction == 2) return {planes(index), tile.plane_size(), 1};
  if (direction == 1) return {planes(plane) + tile.row_offset(index), tile.pitch, 1};
  return {planes(plane) + index - tile.cells.start[0] + tile.ghosts[0],
          tile.cells.size[1] + 2 * tile.ghosts[1], tile.pitch};
}

void WallGhosts::fix(const Rule& rule, const PlaneAddresses& planes, Index plane, int depth) {
  const auto [ghost, count, stride] = layer_at(planes, plane, rule.direction, rule.layer(depth));
  for (const auto [offset, twice_fixed_value] : rule.odd_fields) {
    double* values = ghost + offset;
    if (stride == 1) {
      for (Index i = 0; i < count; i += kLanes)
        store(values + i, twice_fixed_value - load(values + i));
    } else {
      for (Index i = 0; i < count * stride; i += stride) values[i] = twice_fixed_value - values[i];
    }
  }
  if (rule.density == nullptr) return;

  auto& [first, second, gradient] = scratch_;
  const double* nearest = layer_at(planes, plane, rule.direction, rule.layer(0)).first;
  const double* next = layer_at(planes, plane, rule.direction, rule.layer(-1)).first;
  for (Index i = 0; i < count; ++i) {
    first[i] = nearest[i * stride];
    second[i] = next[i * stride];
  }
  rule.density->normal_gradient(static_cast<int>(whole_packs(count)), first.data(), second.data(),
                                gradient.data());
  const double distance_from_image = (2 * depth - 1) * rule.spacing;
  for (Index i = 0; i < count; ++i) ghost[i * stride] += distance_from_image * gradient[i];
}

void WallGhosts::fix_plane(const PlaneAddresses& planes, Index plane) {
  for (const Rule& rule : rules_) {
    if (rule.direction < 2) {
      const Index layers = rule.depth_in(planes.tile);
      for (int depth = 1; depth <= layers; ++depth) fix(rule, planes, plane, depth);
    } else if (rule.outward > 0 && plane > rule.inside) {
      fix(rule, planes, plane, static_cast<int>(plane - rule.inside));
    }
  }
}

void WallGhosts::fix_planes_below(const PlaneAddresses& planes) {
  for (const Rule& rule : rules_) {
    if (rule.direction < 2 || rule.outward > 0) continue;
    for (int depth = 1; depth <= rule.depth_in(planes.tile); ++depth) fix(rule, planes, 0, depth);
  }
}

void WallGhosts::mirror_own_fields(const Rule& rule, const PlaneAddresses& planes,
                                   Index plane) const {
  const auto [ghost, count, stride] = layer_at(planes, plane, rule.direction, rule.layer(1));
  const double* image = layer_at(planes, plane, rule.direction, rule.inside).first;
  for (int slot = TermSet::kFirstOwnField; slot < field_count_; ++slot) {
    const Index begin = slot * kFieldStride;
    for (Index i = begin; i < begin + count * stride; i += stride) ghost[i] = image[i];
  }
}

bool WallGhosts::mirror_own_fields_into(const PlaneAddresses& planes, Index plane) const {
  const auto behind = std::find_if(rules_.begin(), rules_.end(), [&](const Rule& rule) {
    return rule.direction == 2 && plane == rule.layer(1);
  });
  if (behind != rules_.end()) mirror_own_fields(*behind, planes, plane);
  return behind != rules_.end();
}

void WallGhosts::mirror_own_fields_within(const PlaneAddresses& planes, Index plane) const {
  for (const Rule& rule : rules_) {
    if (rule.direction < 2 && rule.depth_in(planes.tile) > 0)
      mirror_own_fields(rule, planes, plane);
  }
}

}  // namespace binodal::collocated
