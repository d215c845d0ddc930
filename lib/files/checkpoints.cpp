#include "files/checkpoints.hpp"

#include "files/checksum.hpp"
#include "files/disk.hpp"
#include "files/format.hpp"
#include "files/layout.hpp"

namespace binodal {

namespace fs = std::filesystem;

fs::path Checkpoints::path(Which which) const {
  return root_ / (which == Which::kLatest ? layout::kCheckpoint : layout::kPreviousCheckpoint);
}

bool Checkpoints::exists(Which which) const {
  return ask_first_rank(comm_, [&] { return fs::exists(path(which)); });
}

void Checkpoints::write(const std::function<void(const DataFile&)>& fill) const {
  const fs::path next = root_ / layout::kNextCheckpoint;
  DataFile file = DataFile::create(next, comm_);
  fill(file);
  file.commit();
  append_checksum(next, comm_);
  on_first_rank(comm_, [&] {
    const fs::path latest = path(Which::kLatest);
    const fs::path previous = path(Which::kPrevious);
    sync_directory(root_ / layout::kFields);  // no resume would write those snapshots again
    if (fs::exists(latest)) {
      // With a second link, the name checkpoint.h5 never goes missing.
      fs::remove(previous);
      std::error_code no_links;
      fs::create_hard_link(latest, previous, no_links);
      if (no_links) fs::rename(latest, previous);
    }
    fs::rename(next, latest);
    sync_directory(root_);
  });
}

std::optional<DataFile> Checkpoints::open(Which which) const {
  if (!exists(which)) return std::nullopt;
  if (checksum_holds(path(which), comm_)) return DataFile::open(path(which), comm_);
  // A later format may keep its checksum in another way, and must not be taken for damage.
  try {
    static_cast<void>(DataFile::open(path(which), comm_));
  } catch (const NewerFormatError&) {
    throw;
  } catch (const InputError&) {
    return std::nullopt;
  }
  return std::nullopt;
}

void Checkpoints::step_back(bool damaged) const {
  on_first_rank(comm_, [&] {
    const fs::path latest = path(Which::kLatest);
    if (damaged && fs::exists(latest)) fs::rename(latest, root_ / layout::kDamagedCheckpoint);
    fs::rename(path(Which::kPrevious), latest);
  });
}

}  // namespace binodal
