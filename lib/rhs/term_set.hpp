// The terms that physics.terms names, and what they need together.
#pragma once

#include <binodal/term.hpp>
#include <memory>
#include <string>
#include <vector>

#include "noise/channel.hpp"

namespace binodal {

class TermSet final : private Needs {
 public:
  struct Entry {
    std::string name;
    std::unique_ptr<Term> term;
    bool stored_energy_is_conserved = false;
  };
  static constexpr int kFirstOwnField = kHeatCapacity.slot + 1;

  explicit TermSet(const ModuleContext& context);

  [[nodiscard]] auto begin() const { return entries_.begin(); }
  [[nodiscard]] auto end() const { return entries_.end(); }

  [[nodiscard]] int width() const { return width_; }
  /// The built-in fields and the terms' own.
  [[nodiscard]] int field_count() const { return field_count_; }
  [[nodiscard]] const std::vector<NoiseChannel>& channels() const { return channels_; }
  [[nodiscard]] bool state_holds_stored_energy() const;

 private:
  void stencil_width(int cells) override;
  Field field() override;
  FaceNoise face_noise(Field variable) override;
  FaceVectorNoise face_noise(VelocityField variable) override;
  NodeNoise node_noise() override;
  void conserve_stored_energy() override;

  void add_channel(int axis, Field variable);
  [[nodiscard]] int next_channel() const { return static_cast<int>(channels_.size()); }

  int dimension_;
  std::vector<Entry> entries_;  ///< the last is the one being built
  int width_ = 1;
  int field_count_ = kFirstOwnField;
  std::vector<NoiseChannel> channels_;
};

}  // namespace binodal
