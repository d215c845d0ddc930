#include "measure/blocks.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "measure/sampling.hpp"

namespace binodal {
namespace {
constexpr std::uint64_t kFewestBlocks = 16;
}

double Blocks::memory_needed(Index width) {
  return static_cast<double>(2 * kFewestBlocks * width * sizeof(double));
}

Index Blocks::length() const {
  return std::max<Index>(1, static_cast<Index>(std::bit_floor(samples_ / kFewestBlocks)));
}

void Blocks::add(const std::function<Values()>& running_sums) {
  const Index old_length = length();
  if (++samples_ % old_length != 0) return;
  const Values sums = running_sums();
  marks_.insert(marks_.end(), sums.begin(), sums.end());
  if (length() == old_length) return;
  // Neighbours merge when the mark between them goes.
  for (Index block = 0; block < count(); ++block) {
    std::copy_n(marks_.data() + (2 * block + 1) * width_, width_, marks_.data() + block * width_);
  }
  marks_.resize(count() * width_);
}

double Blocks::mean(Index block, std::size_t entry) const {
  const double before = block > 0 ? marks_[(block - 1) * width_ + entry] : 0;
  return (marks_[block * width_ + entry] - before) / static_cast<double>(length());
}

double Blocks::error(const std::function<double(Index)>& of_block) const {
  if (count() < 2) return kUndefined;
  const auto blocks = static_cast<double>(count());
  double centre = 0;
  for (Index block = 0; block < count(); ++block) centre += of_block(block) / blocks;
  double squares = 0;
  for (Index block = 0; block < count(); ++block) squares += std::pow(of_block(block) - centre, 2);
  // The samples after the last whole block count towards the average too.
  const double worth = static_cast<double>(samples_) / static_cast<double>(length());
  return std::sqrt(squares / (blocks - 1) / worth);
}

Blocks::Values Blocks::errors() const {
  Values result(width_);
  for (std::size_t entry = 0; entry < width_; ++entry) {
    result[entry] = error([&](Index block) { return mean(block, entry); });
  }
  return result;
}

void Blocks::describe(const DataGroup& group, const std::string& of) const {
  group.set_attribute("blocks", count(), of);
  group.set_attribute("block_samples", length(), of);
}

void Blocks::save(const DataGroup& state, const std::string& name) const {
  state.write(name, marks_);
  state.set_attribute("samples", samples_, name);
}

void Blocks::restore(const DataGroup& state, const std::string& name) {
  marks_ = state.read(name);
  samples_ = state.attribute<Index>("samples", name);
}

}  // namespace binodal
