// A setting whose text is a formula of position, in CGS units.
#pragma once

#include <binodal/context.hpp>
#include <memory>
#include <span>

namespace binodal {

/// It knows x, y, z, the box's Lx, Ly, Lz, pi, the units nm, um, ps, ns and us, and liquid, vapour
/// and width at initial.temperature. Nothing here communicates.
class Formula {
 public:
  /// `variables` are further names. Refuses a text that is not one formula of all those.
  Formula(const ModuleContext& context, const std::string& setting,
          const std::vector<std::string>& variables = {});
  Formula(Formula&&) noexcept;
  Formula& operator=(Formula&&) noexcept;
  ~Formula();

  /// `values` are those of the further names.
  [[nodiscard]] double operator()(const Vector3& position,
                                  std::span<const double> values = {}) const;
  [[nodiscard]] bool uses(const std::string& name) const;

  /// Throws an InputError: the formula gives `value` at `position`, and `reason`.
  [[noreturn]] void refuse(double value, const Vector3& position, const std::string& reason) const;

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

/// Whether a formula's text has that name in it.
bool mentions(const std::string& text, const std::string& name);

}  // namespace binodal
