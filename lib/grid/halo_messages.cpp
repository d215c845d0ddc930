#include "grid/halo_messages.hpp"

#include <algorithm>
#include <atomic>
#include <binodal/error.hpp>
#include <climits>
#include <span>
#include <utility>

#include "base/communicator.hpp"
#include "base/message_log.hpp"
#include "base/petsc.hpp"
#include "base/timed.hpp"

namespace binodal {
namespace {

// MPI sends a short message at once, and a longer one only after a handshake. Up to a few times
// that length, pieces are quicker. Both are in doubles.
constexpr Index kShortMessage = 500;
constexpr Index kMostInPieces = 8 * kShortMessage;

Index whole_cache_lines(Index doubles) { return (doubles + 7) / 8 * 8; }

/// -noshared is PETSc's name for treating each rank as a node of its own.
bool may_share_memory() {
  PetscBool apart = PETSC_FALSE;
  check_petsc(PetscOptionsGetBool(nullptr, nullptr, "-noshared", &apart, nullptr));
  return apart == PETSC_FALSE;
}

/// Collective. The ranks with which MPI says that this one can share memory, itself among them.
std::vector<int> ranks_on_this_node(MPI_Comm comm) {
  MPI_Comm split = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &split));
  const Communicator node(split);
  const int rank = rank_in(comm);
  std::vector<int> ranks(size_of(node));
  check_mpi(MPI_Allgather(&rank, 1, MPI_INT, ranks.data(), 1, MPI_INT, node));
  return ranks;
}

/// A call that completes several requests only says that one has failed. Its status says how.
void check_requests(int code, std::span<const MPI_Status> statuses) {
  if (code == MPI_ERR_IN_STATUS) {
    for (const MPI_Status& status : statuses) {
      if (status.MPI_ERROR != MPI_ERR_PENDING) check_mpi(status.MPI_ERROR);
    }
  }
  check_mpi(code);
}

void wait_for(std::vector<MPI_Request>& requests, std::span<MPI_Status> of_the_first) {
  const auto count = static_cast<int>(of_the_first.size());
  check_requests(MPI_Waitall(count, requests.data(), of_the_first.data()), of_the_first);
}

}  // namespace

HaloMessages::HaloMessages(const Grid& grid, int fields)
    : fields_(fields), owned_(grid.local.count()) {
  if (grid.ranks > 1) check_mpi(MPI_Comm_dup(grid.comm, &comm_));
}

// Only an error leaves requests open, and it must not wait for the other ranks. MPI may still use
// the buffers and the communicator, so they are left to it.
HaloMessages::~HaloMessages() {
  int finalized = 0;
  MPI_Finalized(&finalized);
  if (comm_ == MPI_COMM_NULL || finalized != 0) return;
  if (!under_way_) {
    MPI_Comm_free(&comm_);
    return;
  }
  for (std::size_t n = 0; n < requests_.size(); ++n) {
    if (requests_[n] == MPI_REQUEST_NULL) continue;
    if (n < receives_.size()) MPI_Cancel(&requests_[n]);
    MPI_Request_free(&requests_[n]);
  }
  static std::vector<std::vector<double>> abandoned;
  static std::vector<std::unique_ptr<SharedMemory>> abandoned_shared;
  abandoned.push_back(std::move(private_inbox_));
  abandoned.push_back(std::move(outbox_));
  abandoned_shared.push_back(std::move(shared_inbox_));
}

Index HaloMessages::add_neighbour(int rank, std::vector<Stretch> outgoing, Index incoming) {
  Index leaving = 0;
  for (const Stretch& stretch : outgoing) leaving += stretch.count;
  neighbours_.push_back(
      {rank, std::move(outgoing), {inbox_size_, fields_ * incoming}, {0, fields_ * leaving}});
  return std::exchange(inbox_size_, inbox_size_ + whole_cache_lines(fields_ * incoming));
}

template <class Value>
std::vector<Value> HaloMessages::trade(const std::vector<Value>& for_each_neighbour) const {
  std::vector<Value> answers(neighbours_.size());
  std::vector<MPI_Request> requests(2 * answers.size());
  for (std::size_t n = 0; n < answers.size(); ++n) {
    const int rank = neighbours_[n].rank;
    check_mpi(MPI_Irecv(&answers[n], sizeof(Value), MPI_BYTE, rank, 0, comm_, &requests[2 * n]));
    check_mpi(MPI_Isend(&for_each_neighbour[n], sizeof(Value), MPI_BYTE, rank, 0, comm_,
                        &requests[2 * n + 1]));
  }
  std::vector<MPI_Status> statuses(requests.size());
  wait_for(requests, statuses);
  return answers;
}

void HaloMessages::connect() {
  const bool shares = may_share_memory();
  if (comm_ == MPI_COMM_NULL) return;
  const std::vector<int> on_node = ranks_on_this_node(comm_);
  const auto is_near = [&](const Neighbour& neighbour) {
    return shares && std::ranges::find(on_node, neighbour.rank) != on_node.end();
  };
  SharedMemory::Address own = {.count = static_cast<std::size_t>(2 * inbox_size_)};
  if (std::ranges::any_of(neighbours_, is_near)) {
    shared_inbox_ = std::make_unique<SharedMemory>(own.count, rank_in(comm_));
  }
  if (shared_inbox_ && shared_inbox_->data() != nullptr) {
    own = shared_inbox_->address();
    inbox_ = shared_inbox_->data();
  } else {
    private_inbox_.resize(own.count);
    inbox_ = private_inbox_.data();
  }

  struct Offer {
    SharedMemory::Address inbox;
    Index place;
  };
  std::vector<Offer> offers;
  offers.reserve(neighbours_.size());
  for (const Neighbour& neighbour : neighbours_) offers.push_back({own, neighbour.arriving.first});
  offers = trade(offers);

  std::vector<int> writes_directly;
  for (std::size_t n = 0; n < neighbours_.size(); ++n) {
    Neighbour& neighbour = neighbours_[n];
    if (is_near(neighbour) && offers[n].inbox.name.front() != '\0') {
      neighbour.inbox = std::make_unique<SharedMemory>(offers[n].inbox);
    }
    if (neighbour.inbox && neighbour.inbox->data() == nullptr) neighbour.inbox.reset();
    neighbour.leaving.first = neighbour.inbox ? offers[n].place : std::ssize(outbox_);
    if (!neighbour.inbox) outbox_.resize(outbox_.size() + neighbour.leaving.count);
    append(neighbour.rank, neighbour.inbox ? Stretch{} : neighbour.leaving, sends_);
    writes_directly.push_back(neighbour.inbox ? 1 : 0);
  }
  writes_directly = trade(writes_directly);
  if (shared_inbox_) shared_inbox_->close_to_others();
  for (std::size_t n = 0; n < neighbours_.size(); ++n) {
    append(neighbours_[n].rank, writes_directly[n] != 0 ? Stretch{} : neighbours_[n].arriving,
           receives_);
  }
  requests_.assign(receives_.size() + sends_.size(), MPI_REQUEST_NULL);
  statuses_.resize(requests_.size());
}

void HaloMessages::append(int rank, Stretch values, std::vector<Message>& messages) {
  const Index most = values.count <= kMostInPieces ? kShortMessage : INT_MAX / sizeof(double);
  for (Index done = 0; done == 0 || done < values.count; done += most) {
    messages.push_back({rank, {values.first + done, std::min(most, values.count - done)}});
  }
}

void HaloMessages::pack(const double* state, const std::vector<Stretch>& stretches,
                        double* to) const {
  constexpr Index kFew = 8;  // a call would take longer than the cells across a cut in x
  for (const double* field = state; field < state + fields_ * owned_; field += owned_) {
    for (const auto [first, count] : stretches) {
      if (count > kFew) {
        std::copy_n(field + first, count, to);
      } else {
        for (Index i = 0; i < kFew && i < count; ++i) to[i] = field[first + i];
      }
      to += count;
    }
  }
}

void HaloMessages::start(const double* state) {
  if (requests_.empty()) return;
  finish();
  const Timed timed(Work::kHalo);
  awaited_ = under_way_ = true;
  half_ = 1 - half_;
  MPI_Request* request = requests_.data();
  for (const auto& [rank, values] : receives_) {
    check_mpi(MPI_Irecv(inbox_ + half_ * inbox_size_ + values.first, static_cast<int>(values.count),
                        MPI_DOUBLE, rank, 0, comm_, request++));
    log_received(values.count * sizeof(double));
  }
  for (const Neighbour& neighbour : neighbours_) {
    const SharedMemory* inbox = neighbour.inbox.get();
    double* box =
        inbox != nullptr ? inbox->data() + half_ * inbox->address().count / 2 : outbox_.data();
    pack(state, neighbour.outgoing, box + neighbour.leaving.first);
  }
  std::atomic_thread_fence(std::memory_order_seq_cst);  // the cells come before their message
  for (const auto& [rank, values] : sends_) {
    check_mpi(MPI_Isend(outbox_.data() + values.first, static_cast<int>(values.count), MPI_DOUBLE,
                        rank, 0, comm_, request++));
    log_sent(values.count * sizeof(double));
  }
}

void HaloMessages::test() {
  const Timed timed(Work::kHalo);
  int done = 0;
  const auto count = static_cast<int>(requests_.size());
  check_requests(MPI_Testall(count, requests_.data(), &done, statuses_.data()), statuses_);
  std::atomic_thread_fence(std::memory_order_acquire);
  if (done != 0) awaited_ = under_way_ = false;
}

void HaloMessages::await() {
  const Timed timed(Work::kHalo);
  wait_for(requests_, std::span(statuses_).first(receives_.size()));
  std::atomic_thread_fence(std::memory_order_acquire);
  awaited_ = false;
}

void HaloMessages::finish() {
  if (!under_way_) return;
  const Timed timed(Work::kHalo);
  wait_for(requests_, statuses_);
  std::atomic_thread_fence(std::memory_order_acquire);
  awaited_ = under_way_ = false;
}

}  // namespace binodal
