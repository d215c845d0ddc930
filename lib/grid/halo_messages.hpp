// The messages to and from the neighbouring ranks. Unlike with a PetscSF, whole rows are packed at
// once, and a rank can go on when its own cells have come, before the others have taken theirs.
//
// On one node a rank packs straight into its neighbour's inbox, and sends an empty message.
// Exchanges use the inbox's two halves in turn: a neighbour's last message shows that it has left
// the other.
#pragma once

#include <binodal/grid.hpp>
#include <memory>
#include <vector>

#include "base/shared_memory.hpp"

namespace binodal {

class HaloMessages {
 public:
  struct Stretch {
    Index first;
    Index count;
  };

  /// Collective. A state is `fields` arrays over Grid::local.
  HaloMessages(const Grid& grid, int fields);
  ~HaloMessages();
  HaloMessages(const HaloMessages&) = delete;
  HaloMessages& operator=(const HaloMessages&) = delete;

  /// Returns where its `incoming` cells start in received(), one field after the other.
  Index add_neighbour(int rank, std::vector<Stretch> outgoing, Index incoming);
  /// Collective, once all have been added.
  void connect();

  void start(const double* state);
  /// Returns at once.
  void poll() {
    if (under_way_) test();
  }
  /// Waits for them, if need be.
  const double* received() {
    if (awaited_) await();
    return inbox_ + half_ * inbox_size_;
  }
  void finish();

 private:
  struct Neighbour {
    int rank;
    std::vector<Stretch> outgoing;
    Stretch arriving;  ///< values, in a half of this rank's inbox
    Stretch leaving;   ///< likewise in `outbox_`, or in the neighbour's inbox
    std::unique_ptr<SharedMemory> inbox = {};  ///< the neighbour's, if it is on this node
  };
  struct Message {
    int rank;
    Stretch values;
  };

  static void append(int rank, Stretch values, std::vector<Message>& messages);
  template <class Value>
  std::vector<Value> trade(const std::vector<Value>& for_each_neighbour) const;
  void pack(const double* state, const std::vector<Stretch>& stretches, double* to) const;
  void test();
  void await();

  MPI_Comm comm_ = MPI_COMM_NULL;  ///< its own, so that no receive of the caller's takes a message
  int fields_;
  Index owned_;
  std::vector<Neighbour> neighbours_;
  std::vector<Message> receives_;
  std::vector<Message> sends_;

  std::unique_ptr<SharedMemory> shared_inbox_;
  std::vector<double> private_inbox_;
  double* inbox_ = nullptr;  ///< one of those
  Index inbox_size_ = 0;     ///< of a half
  Index half_ = 0;
  std::vector<double> outbox_;

  std::vector<MPI_Request> requests_;  ///< all the receives, and then the sends
  std::vector<MPI_Status> statuses_;   ///< one for each request
  bool awaited_ = false;               ///< a receive may be open
  bool under_way_ = false;             ///< any request may be
};

}  // namespace binodal
