#pragma once

#include "app/simulation.hpp"

namespace rankine {

/// Deals a run's mesh out anew when its ranks wait for each other. As a restart would, it moves the
/// state into a new Simulation, which takes the old one's place, and the bits stay. Every method is
/// collective.
class Balancer {
 public:
  /// `setup_seconds` is this rank's processor time for making the simulation.
  Balancer(std::optional<Simulation>& simulation, FileOrder& order, double setup_seconds);

  /// Call after each step, with the seconds that the job has left.
  bool is_due(double seconds_left);
  /// Returns whether the parts have changed.
  bool balance();

  double price() const { return price_; }  ///< in seconds

 private:
  std::vector<double> measured_work() const;
  void move_to(std::unique_ptr<Mesh> mesh);

  std::optional<Simulation>& simulation_;
  FileOrder& order_;
  double price_;
  double room_;  ///< the most cells that a rank has memory for, over its even share
  int steps_ = 0;
  double counted_ = 0, recent_ = 0;  ///< this rank's seconds in residuals: so far, and of late
  double waited_ = 0;                ///< by the mean rank, since the last balance
  double imbalance_ = 1;             ///< of late
  double to_beat_ = HUGE_VAL;        ///< the imbalance before the last balance, until the next look
  double patience_ = 1;              ///< grows while balances do not help
};

}  // namespace rankine
