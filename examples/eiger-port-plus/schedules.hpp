#pragma once

#include <cstdint>

#include "eiger-port-plus/cluster.hpp"

namespace example::eiger {

/// Runs this many random transactions, and delays each message by a random time, so that they overtake one
/// another. The seed decides everything.
void run_at_random(Cluster& cluster, std::uint64_t txns, std::uint64_t seed);

/// The run of the paper's Figure 2, on two keys and two clients. Under the Eiger-PORT rule, client 0 reads
/// the second key as 3 and then as 1, while client 1 reads it as 1 and then as 3.
void run_divergence(Cluster& cluster);

}  // namespace example::eiger
