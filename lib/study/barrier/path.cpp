#include "study/barrier/path.hpp"

#include <algorithm>

#include "study/barrier/settings.hpp"

namespace binodal::barrier {
namespace {

constexpr int kMostSaddles = 40;  // on either side of the first
constexpr int kMostImages = 5000;

/// Drops densities where they lie closest, until at most `most` are left. Those at the ends and at
/// the arc length `kept` stay.
void thin(std::deque<Image>& images, Count most, double kept = NAN) {
  std::vector<Image*> stored;
  for (Image& image : images) {
    if (!image.density.empty()) stored.push_back(&image);
  }
  while (std::ssize(stored) > most) {
    const auto gap = [&](std::size_t n) {
      if (stored[n]->arc == kept) return std::numeric_limits<double>::infinity();
      const double length = stored[n + 1]->arc - stored[n - 1]->arc;
      return stored[n]->kind == Image::kSlope ? length : 3 * length;
    };
    std::size_t closest = 1;
    for (std::size_t n = 2; n + 1 < stored.size(); ++n)
      closest = gap(n) < gap(closest) ? n : closest;
    stored[closest]->density = Values();
    stored.erase(stored.begin() + static_cast<Index>(closest));
  }
}

class Tracer {
 public:
  Tracer(Minimiser& minimiser, const Metastable& metastable)
      : minimiser_(minimiser),
        landscape_(minimiser.landscape()),
        metastable_(metastable),
        most_stored_(landscape_.conditions().settings[kImages]) {}

  Path trace(Saddle first) {
    path_.images = {image(Image::kSaddle, 0, first.climb.state)};
    saddles_.push_back(std::move(first));
    const Saddle& start = saddles_.front();
    go_back(descend(start, -1));
    go_on(descend(start, 1, floor_after(start)));

    find_greatest_rise();
    const double origin = path_.images.front().arc;
    for (Image& one : path_.images) one.arc -= origin;
    Image& top = path_.images[path_.top];
    path_.saddle = std::move(*std::ranges::min_element(saddles_, {}, [&](const Saddle& one) {
      return std::abs(height(one.climb.state) - top.energy);
    }));
    top.density = path_.saddle.climb.state.density;
    thin(path_.images, most_stored_, top.arc);
    return std::move(path_);
  }

 private:
  struct Descent {
    std::deque<Image> images;  ///< after the saddle
    State end;
    double first_distance;
    bool rests = false;
    bool has_failed = false;
  };

  [[nodiscard]] double height(const State& state) const {
    return state.energy - metastable_.state.energy;
  }
  [[nodiscard]] Image image(Image::Kind kind, double arc, const State& state) const {
    return {kind, arc, height(state), metastable_.size(state.density), state.density};
  }

  // Each image is the lowest state on a small sphere. That is an implicit step of given length, so
  // the stiff modes do not limit it; and with this centre it is BDF2, of second order.
  Descent descend(const Saddle& saddle, int sense, double floor = -INFINITY) {
    constexpr double kLargestChange = 0.12;  // of ρ_l − ρ_v, in any cell
    const double size = metastable_.distance(saddle.climb.state.density);
    Descent descent = {{}, saddle.climb.state, size};
    State& state = descent.end;
    Values heading = saddle.modes[0].shape;
    scale(heading, sense);
    Values last_change = landscape_.zeros();
    double last_length = INFINITY;
    double arc = 0;
    for (double length = size / 100; length > size * (arc > 0 ? 2e-3 : 1e-5);) {
      length = std::min({length, std::max(size, metastable_.distance(state.density)) / 16,
                         kLargestChange * landscape_.jump() / landscape_.largest(heading)});
      const double ratio = length / last_length;
      const Values centre = plus(state.density, ratio * ratio / (1 + 2 * ratio), last_change);
      const double radius = length * (1 + ratio) / (1 + 2 * ratio);
      std::optional<State> next = minimiser_.moved(
          state, plus(plus(centre, radius, heading), -1, state.density), &centre, radius);
      const Restraint sphere = {.centre = &centre,
                                .origin = &metastable_.state.density,
                                .fixed_axes = saddle.climb.fixed_axes};
      if (next) minimiser_.minimise(*next, sphere, {.fraction_of_slope = 0.02, .most_steps = 20});
      Balance balance = next ? minimiser_.balance(*next, sphere) : Balance();
      const double turn = next ? landscape_.dot(balance.outward, heading) : -1;
      if (!next || balance.slope >= 0 || next->energy >= state.energy || turn < 0.8) {
        length /= 2;
        continue;
      }
      last_change = plus(next->density, -1, state.density);
      last_length = landscape_.norm(last_change);
      length *= turn > 0.99 ? 1.5 : turn > 0.96 ? 1 : 0.7;
      heading = std::move(balance.outward);
      landscape_.normalise(heading);
      state = std::move(*next);
      const bool was_below = !descent.images.empty() && descent.images.back().energy < floor;
      descent.images.push_back(image(Image::kSlope, arc += last_length, state));
      if (was_below) descent.images.back().density = Values();  // it only grows from here on
      thin(descent.images, most_stored_);
      descent.has_failed = std::ssize(descent.images) == kMostImages;
      if (descent.has_failed || (height(state) < floor && runs_away(state))) return descent;
      if (metastable_.distance(state.density) < size / 50) break;
    }
    come_to_rest(descent, arc, size);
    return descent;
  }

  void come_to_rest(Descent& descent, double arc, double size) {
    const Values before = descent.end.density;
    const double small = 1e-6 * landscape_.typical_stiffness() * size;
    descent.rests =
        minimiser_.minimise(descent.end, {}, {.residual = small, .longest_step = size / 20});
    descent.has_failed = !descent.rests;
    if (metastable_.distance(descent.end.density) < size / 100) descent.end = metastable_.state;
    arc += landscape_.distance(descent.end.density, before);
    descent.images.push_back(image(Image::kMinimum, arc, descent.end));
  }

  /// As far below the lowest state so far as the saddle is above it.
  [[nodiscard]] double floor_after(const Saddle& saddle) const {
    const double lowest = std::ranges::min_element(path_.images, {}, &Image::energy)->energy;
    return lowest - std::max(height(saddle.climb.state) - lowest, 0.0);
  }

  /// Whether nothing is left that could stop the nucleus. A solid can, at any size.
  [[nodiscard]] bool runs_away(const State& state) const {
    const Grid& grid = landscape_.grid();
    if (!landscape_.is_closed() && metastable_.is_transformed(state.density)) return true;
    const std::optional<Nucleus>& bulk = metastable_.bulk_nucleus;
    return !grid.solids && bulk && metastable_.size(state.density).radius > 1.5 * bulk->radius;
  }

  /// Adds images to an end of the path. Their arc lengths count from that end.
  void extend(std::deque<Image> images, int sense) {
    const double origin = (sense > 0 ? path_.images.back() : path_.images.front()).arc;
    for (Image& one : images) {
      one.arc = origin + sense * one.arc;
      sense > 0 ? path_.images.push_back(std::move(one)) : path_.images.push_front(std::move(one));
    }
    thin(path_.images, 2 * most_stored_);
  }

  /// Extends the path from a minimum at its end, up to the next saddle. Returns that.
  const Saddle* cross_from(const State& minimum, int sense) {
    Climb found = climb(minimiser_, metastable_, minimum,
                        {.keep_off = openings_of(landscape_.grid()), .leaves_minimum = sense});
    if (found.outcome != Climb::kSaddle) return nullptr;
    const auto is_known = [&](const Saddle& old) {
      return landscape_.distance(old.climb.state.density, found.state.density) <
             1e-3 * metastable_.distance(found.state.density);
    };
    if (std::ranges::any_of(saddles_, is_known)) return nullptr;
    Saddle& saddle = saddles_.emplace_back(
        examine(minimiser_, metastable_, std::move(found), openings_of(landscape_.grid())));
    saddle.climb.growth = Values();
    for (std::size_t n = 1; n < saddle.modes.size(); ++n) saddle.modes[n].shape = Values();

    Descent back = descend(saddle, -sense);
    const double gap = landscape_.distance(back.end.density, minimum.density);
    const double rise = saddle.climb.state.energy - minimum.energy;
    if (gap > metastable_.distance(minimum.density) / 100 &&
        std::abs(back.end.energy - minimum.energy) > 1e-3 * rise) {
      path_.is_whole = false;
    }
    const double length = back.images.back().arc;
    back.images.pop_back();
    std::ranges::reverse(back.images);
    back.images.push_back(image(Image::kSaddle, 0, saddle.climb.state));
    for (Image& one : back.images) one.arc = length - one.arc;
    extend(std::move(back.images), sense);
    return &saddle;
  }

  void go_back(Descent descent) {
    for (int saddles = 0;; ++saddles) {
      const double left = metastable_.distance(descent.end.density);
      const bool leads_back = descent.rests && left < descent.first_distance;
      if (leads_back) extend(std::move(descent.images), -1);
      if (left == 0) return;
      const Saddle* saddle =
          leads_back && saddles < kMostSaddles ? cross_from(descent.end, -1) : nullptr;
      if (saddle == nullptr) {
        path_.is_whole = false;
        const double gap = std::min(left, descent.first_distance);
        extend({image(Image::kMinimum, gap, metastable_.state)}, -1);
        return;
      }
      descent = descend(*saddle, -1);
    }
  }

  void go_on(Descent descent) {
    for (int saddles = 0;; ++saddles) {
      extend(std::move(descent.images), 1);
      path_.ends_in_minimum = descent.rests;
      if (descent.has_failed) path_.is_whole = false;
      if (!descent.rests || metastable_.is_transformed(descent.end.density)) return;
      const Saddle* saddle = saddles < kMostSaddles ? cross_from(descent.end, 1) : nullptr;
      if (saddle == nullptr) {
        path_.is_whole = false;
        return;
      }
      descent = descend(*saddle, 1, floor_after(*saddle));
    }
  }

  void find_greatest_rise() {
    std::size_t lowest = 0;
    for (std::size_t n = 0; n < path_.images.size(); ++n) {
      const Image& one = path_.images[n];
      if (one.energy < path_.images[lowest].energy) lowest = n;
      if (one.kind != Image::kSaddle) continue;
      if (path_.top > 0 && one.energy - path_.images[lowest].energy <= path_.barrier()) continue;
      path_.foot = lowest;
      path_.top = n;
    }
  }

  Minimiser& minimiser_;
  const Landscape& landscape_;
  const Metastable& metastable_;
  Count most_stored_;
  std::deque<Saddle> saddles_;
  Path path_ = {};
};

}  // namespace

Saddle examine(Minimiser& minimiser, const Metastable& metastable, Climb found, unsigned keep_off) {
  const Landscape& landscape = minimiser.landscape();
  for (int tries = 0;; ++tries) {
    std::vector<Mode> modes = modes_of_saddle(
        minimiser, found.state, metastable.nucleus(found.state.density), found.growth);
    if (tries < 3 && found.fixed_axes == 0 && modes.size() > 1 &&
        modes[1].eigenvalue < 0.02 * modes[0].eigenvalue) {
      Values push = modes[1].shape;
      scale(push, 0.1 * landscape.largest(metastable.nucleus(found.state.density)) /
                      landscape.largest(push));
      if (std::optional<State> start = minimiser.moved(found.state, push)) {
        Climb other = climb_along(minimiser, metastable, *start, modes[0].shape, keep_off);
        if (other.outcome == Climb::kSaddle && other.state.energy < found.state.energy) {
          found = std::move(other);
          continue;
        }
      }
    }
    return {std::move(found), std::move(modes)};
  }
}

Path path_through(Minimiser& minimiser, const Metastable& metastable, Saddle saddle) {
  return Tracer(minimiser, metastable).trace(std::move(saddle));
}

}  // namespace binodal::barrier
