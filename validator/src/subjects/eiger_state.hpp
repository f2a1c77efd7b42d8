#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "lockstep/eiger/protocol.hpp"
#include "lockstep/subject.hpp"
#include "subjects/eiger_refinement.hpp"

namespace lockstep::subjects {

enum class EigerPhase : std::uint8_t { idle, reading, preparing, committing };

/// The nodes of a bounded Eiger system, the messages between them, and the model's state.
template <class D>
struct EigerState {
  using Bool = typename D::Bool;
  using Int = typename D::Int;
  using Protocol = eiger::Protocol<D>;
  template <class T>
  using PerKey = std::array<T, EigerRoom::keys>;

  struct Server {
    Int clock{};
    Int lst{};
    std::array<typename Protocol::Pending, EigerRoom::clients> pending{};
    std::array<typename Protocol::Version, EigerRoom::txns> versions{};  ///< by the writer's slot
  };
  struct Client {
    Int clock{};
    Int gst{};
    PerKey<Int> known_lst{};

    typename D::template Choice<EigerPhase> phase{};
    Int first_slot{};  ///< its share of the transactions starts here,
    Int slot{};        ///< has got this far,
    Int end_slot{};    ///< and stops before this
    typename Protocol::Request request;
    PerKey<Bool> asked{};  ///< the request is on its way to this server
    PerKey<typename Protocol::Reply> replies{};
    PerKey<Int> reads{};  ///< as the model's fingerprint has them
  };

  PerKey<Server> servers{};
  std::array<Client, EigerRoom::clients> clients{};
  typename EigerRefinement<D>::State model;  ///< stays as it is without `--against`
};

struct EigerBounds {
  int keys = 0;
  int clients = 0;
  int txns = 0;
};

std::string describe_eiger_step(const Transition<EigerState<Plain>>& step);
/// The step as an event for the mapping `eiger-port-plus`.
std::string eiger_event(const Transition<EigerState<Plain>>& step);
void identify_eiger_state(const EigerState<Plain>& state, EigerBounds bounds, const Permutation& keys,
                          Identity& identity);

}  // namespace lockstep::subjects
