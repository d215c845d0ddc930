// Means and variances over time and over each layer of cells.
#include <algorithm>

#include "grid/surfaces.hpp"
#include "measure/blocks.hpp"
#include "measure/profile.hpp"
#include "measure/sampling.hpp"

namespace binodal {
namespace {

const Setting<Count> kLayersEvery(every_setting("layers", "the means and variances by layer"));
const Setting<Count> kLayersStart(start_setting("layers"));
const Setting<std::string> kLayersAxis(
    {.name = "layers.axis",
     .help = "The axis normal to the layers. Without it, the first "
             "with a wall, the first with an opening, or the last.",
     .words = {"x", "y", "z"},
     .passive = true});

int default_axis(const Grid& grid) {
  for (int side = 0; side < kSides; ++side) {
    if (is_wall(grid, side)) return axis_of(side);
  }
  int axis = 0;
  while (axis < grid.dimension - 1 && grid.periodic[axis]) ++axis;
  return axis;
}

/// The first two moments of one field. They are taken about the first sample's layer means, so that
/// a small variance is not lost in the rounding of a large mean.
class Moments {
 public:
  Moments(Field field, std::size_t layers)
      : field_(std::move(field)), layers_(layers), sums_(2 * layers), blocks_(2 * layers) {}

  void add(const Grid& grid, int axis, const FieldArrays<const double>& fields) {
    const double* values = field_.of(fields);
    const std::vector<double> means = layer_means_of(grid, axis, values);
    if (blocks_.samples() == 0) origin_ = means;
    const std::vector<double> squares = layer_means(grid, axis, [&](Index offset, Index layer) {
      const double departure = values[offset] - origin_[layer];
      return departure * departure;
    });
    for (std::size_t layer = 0; layer < layers_; ++layer) {
      sums_[layer] += means[layer] - origin_[layer];
      sums_[layers_ + layer] += squares[layer];
    }
    blocks_.add([this] { return sums_; });
  }

  /// The blocks; and the origin, the sums and what write() makes of them.
  static double memory_needed(Index layers) {
    return Blocks::memory_needed(2 * layers) + static_cast<double>(4 * layers * sizeof(double));
  }

  [[nodiscard]] const Field& field() const { return field_; }
  [[nodiscard]] const Blocks& blocks() const { return blocks_; }
  [[nodiscard]] double mean(std::size_t layer) const { return origin_[layer] + average(layer); }
  [[nodiscard]] std::string squared_unit() const { return "(" + field_.unit + ")^2"; }

  void write(const DataGroup& file) const {
    std::vector<double> means(layers_);
    std::vector<double> variances(layers_);
    std::vector<double> variance_errors(layers_);
    for (std::size_t layer = 0; layer < layers_; ++layer) {
      const double shift = average(layer);
      means[layer] = mean(layer);
      variances[layer] = std::max(average(layers_ + layer) - shift * shift, 0.0);
      variance_errors[layer] = blocks_.error([&](Index block) {
        return blocks_.mean(block, layers_ + layer) - 2 * shift * blocks_.mean(block, layer);
      });
    }
    const std::vector<double> errors = blocks_.errors();
    file.write(field_.name + "_mean", means, field_.unit);
    file.write(field_.name + "_mean_error", std::span(errors).first(layers_), field_.unit);
    file.write(field_.name + "_variance", variances, squared_unit());
    file.write(field_.name + "_variance_error", variance_errors, squared_unit());
  }

  void save(const DataGroup& state) const {
    state.write(field_.name + "_origin", origin_);
    state.write(field_.name + "_sums", sums_);
    blocks_.save(state, field_.name + "_blocks");
  }

  void restore(const DataGroup& state) {
    origin_ = state.read(field_.name + "_origin");
    sums_ = state.read(field_.name + "_sums");
    blocks_.restore(state, field_.name + "_blocks");
  }

 private:
  [[nodiscard]] double average(std::size_t entry) const {
    return sums_[entry] / static_cast<double>(blocks_.samples());
  }

  Field field_;
  std::size_t layers_;
  std::vector<double> origin_;
  std::vector<double> sums_;  // the first moment of each layer, then the second
  Blocks blocks_;
};

class Layers final : public Observer {
 public:
  explicit Layers(const Context& context)
      : grid_(context.grid),
        eos_(*context.fluid.eos),
        start_(context.settings[kLayersStart]),
        axis_(chosen_axis(context, kLayersAxis, default_axis(grid_))) {
    for (const Field& field : state_fields(grid_)) moments_.emplace_back(field, grid_.cells[axis_]);
    moments_.emplace_back(Field{Quantity::kPressure, 0, "pressure", "dyn/cm^2"},
                          grid_.cells[axis_]);
  }

  [[nodiscard]] double memory_needed() const override {
    return static_cast<double>(moments_.size()) * Moments::memory_needed(grid_.cells[axis_]) +
           layer_means_memory(grid_, axis_);
  }

  [[nodiscard]] bool due(const Clock& clock) const override { return clock.step >= start_; }

  void sample(const Clock& clock, const FieldArrays<const double>& fields) override {
    for (Moments& moments : moments_) moments.add(grid_, axis_, fields);
    samples_.add(clock);
  }

  void write(const Output& output) override {
    if (samples_.count() == 0) return;
    DataFile file = DataFile::create(output.path("layers.h5"), grid_.comm);
    file.describe(grid_);
    samples_.save(file);
    moments_[0].blocks().describe(file);
    file.set_attribute("axis", std::string(kAxisNames.at(axis_)));
    file.write("position", layer_centres(grid_, axis_), "cm");
    if (grid_.staggered) {
      std::vector<double> faces = layer_centres(grid_, axis_);
      for (double& position : faces) position += grid_.spacing[axis_] / 2;
      file.write("face_position", faces, "cm");
    }
    for (const Moments& moments : moments_) {
      moments.write(file);
      const Field& field = moments.field();
      if (field.quantity == Quantity::kDensity || field.quantity == Quantity::kPressure) continue;
      const std::vector<double> theory = variance_theory(field);
      file.write(field.name + "_variance_theory", theory, moments.squared_unit());
    }
    file.commit();
  }

  void save(const DataGroup& state) const override {
    state.set_attribute("axis", Count{axis_});
    samples_.save(state);
    for (const Moments& moments : moments_) moments.save(state);
  }

  bool restore(const DataGroup& state) override {
    if (state.attribute<Count>("axis") != axis_ || !samples_.restore(state, start_)) return false;
    for (Moments& moments : moments_) moments.restore(state);
    return true;
  }

  [[nodiscard]] std::map<std::string, double> results() const override {
    return {{"samples", static_cast<double>(samples_.count())}};
  }

 private:
  /// The fraction of each layer's cells whose high face along `normal` is open.
  [[nodiscard]] std::vector<double> open_fraction(int normal) const {
    const bool is_walled = !grid_.periodic[normal] && !grid_.open[normal][kHigh];
    return layer_means(grid_, axis_, [&](Index i, Index /*layer*/) {
      const bool closed = grid_.solids
                              ? (grid_.solids->closed[i] >> normal & 1) != 0
                              : is_walled && grid_.local.cell(i)[normal] == grid_.cells[normal] - 1;
      return closed ? 0.0 : 1.0;
    });
  }

  /// A face's velocity has the mean state of its two cells, and no variance on a wall.
  [[nodiscard]] std::vector<double> variance_theory(const Field& field) const {
    const bool on_faces = grid_.staggered && field.quantity == Quantity::kVelocity;
    const Index layers = grid_.cells[axis_];
    std::vector<double> theory =
        on_faces ? open_fraction(field.axis) : std::vector<double>(layers, 1);
    for (Index layer = 0; layer < layers; ++layer) {
      if (theory[layer] == 0) continue;
      Index next = on_faces && field.axis == axis_ ? layer + 1 : layer;
      if (next == layers) next = grid_.periodic[axis_] ? 0 : layer;
      const auto mean = [&](const Moments& moments) {
        return (moments.mean(layer) + moments.mean(next)) / 2;
      };
      theory[layer] *=
          white_spectrum(field, eos_, mean(moments_[0]), mean(moments_[1])) / grid_.cell_volume();
    }
    return theory;
  }

  const Grid& grid_;
  const EquationOfState& eos_;
  Count start_;
  int axis_;
  std::vector<Moments> moments_;
  SampleCount samples_;
};

const Registration<Observer, Layers> kLayers("layers", "means and variances by layer");

}  // namespace
}  // namespace binodal
