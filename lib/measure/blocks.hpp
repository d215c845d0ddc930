// Error bars for time averages of correlated samples.
#pragma once

#include <binodal/data_file.hpp>
#include <functional>
#include <vector>

namespace binodal {

/// Cuts a series of vectors into 16 to 31 consecutive blocks, which double in length as it grows
/// (after Flyvbjerg and Petersen). The caller keeps the running sums, and is asked for them only
/// when a block ends.
class Blocks {
 public:
  using Values = std::vector<double>;

  /// `width` is the length of the vectors.
  explicit Blocks(std::size_t width) : width_(width) {}
  static double memory_needed(Index width);

  /// Counts a sample that has been added to the sums.
  void add(const std::function<Values()>& running_sums);

  [[nodiscard]] Index samples() const { return samples_; }
  [[nodiscard]] Index count() const { return samples_ / length(); }
  /// The samples in a block.
  [[nodiscard]] Index length() const;
  /// The average of one entry over one block.
  [[nodiscard]] double mean(Index block, std::size_t entry) const;

  /// The standard error of a time average, given its value over each block. Undefined for fewer
  /// than two blocks.
  [[nodiscard]] double error(const std::function<double(Index block)>& of_block) const;
  /// The standard error of each average.
  [[nodiscard]] Values errors() const;

  /// Sets the attributes `blocks` and `block_samples`.
  void describe(const DataGroup& group, const std::string& of = ".") const;
  void save(const DataGroup& state, const std::string& name) const;
  void restore(const DataGroup& state, const std::string& name);

 private:
  std::size_t width_;
  Index samples_ = 0;
  Values marks_;  // the running sums at the end of each block
};

}  // namespace binodal
